"""The generalized Schur algorithm, its products and its counts."""

from fractions import Fraction

import numpy as np
import pytest
from block_matrices import HERMITIAN, formed, random, sampled
from inertia import count_below
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose
from operators import noise
from precision import needs_long_double
from truth import EPS, count_up_to

from scipy_toeplitz_eig._factor import generalized_schur
from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_inertia import _CheckedRun, signs
from scipy_toeplitz_eig._factor.generalized_schur import (
    DisplacementInverse,
    GeneralizedSchur,
)
from scipy_toeplitz_eig._factor.matrix_products import MatrixTransform
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._problems import BlockProblem

both_types = pytest.mark.parametrize("dtype", [float, complex])


@pytest.fixture(params=[3, 1000], ids=["recursive", "direct"])
def leaves(request, monkeypatch):
    monkeypatch.setattr(
        generalized_schur.GeneralizedSchur,
        "_is_leaf",
        lambda _, n, __: n <= request.param,
    )


@pytest.mark.usefixtures("instruction_set", "leaves")
@both_types
@pytest.mark.parametrize("slices", [1, 3])
@pytest.mark.parametrize(
    ("n", "p"), [(1, 1), (1, 9), (2, 5), (45, 1), (23, 2), (9, 11)]
)
def test_pivots_and_inverse(n, p, slices, dtype):
    c, x = sampled(n, p, dtype), noise(n * p, dtype)
    A = formed(c) + 0.1 * np.eye(n * p)
    run = GeneralizedSchur(Displacement.of_toeplitz(c), -0.1, slices, DEFAULT_OPTIONS)
    generator = run.inverse_generator()
    blocks = np.linalg.cholesky(A).reshape(n, p, n, p)[range(n), :, range(n)]
    assert_allclose(run.pivots, blocks, atol=1e-12)
    inverse = DisplacementInverse(generator, generator, slices, DEFAULT_OPTIONS)
    assert_allclose(inverse.solve(A @ x), x, atol=1e-11)
    assert inverse.size() >= 0.999 / np.linalg.eigvalsh(A)[0]


@pytest.mark.usefixtures("leaves")
@both_types
@pytest.mark.parametrize("name", HERMITIAN)
def test_counts_are_true_beside_eigenvalues(name, dtype):
    c = HERMITIAN[name](11, 2, dtype)
    A, counted = formed(c), 0
    values = np.linalg.eigvalsh(A)
    rounding = EPS * np.abs(values).max()
    for shift in np.add.outer(
        values[::5], [-1e6 * rounding, -rounding, 9 * rounding]
    ).flat:
        for margin in rounding, np.inf:
            found = signs(
                Displacement.of_toeplitz(c), shift, margin, True, 1, DEFAULT_OPTIONS
            )
            if found:
                low, high = (
                    Fraction(shift) + s * Fraction(found.error) for s in (-1, 1)
                )
                assert count_below(A, low) <= found.negatives <= count_up_to(A, high)
                counted += found.error <= rounding
    assert counted >= 12


@pytest.mark.usefixtures("instruction_set")
@both_types
def test_a_leaf_bounds_its_defect(dtype):
    generator = Displacement.of_toeplitz(random(12, 3, dtype)).generator(0, 1)[0]
    transfer, pivots = np.empty((1, 36, 13), dtype), np.empty((12, 3, 3), dtype)
    arguments = np.eye(6, dtype=dtype), False, True, transfer, pivots, None, None, None
    _, bound = core.generalized_schur(generator.reshape(1, 18, 12), *arguments)
    points = np.fft.fft(transfer.astype(np.clongdouble).reshape(6, 6, 13), 256).T.mT
    J = np.diag([1, 1, 1, -1, -1, -1])
    assert 0 < np.abs(points @ J @ points.conj().mT - J).max() <= bound < 1e-4


@pytest.mark.parametrize("size", [1e-3, 3])
def test_a_spoilt_transfer_shows_in_the_bound_or_is_refused(size):
    run = _CheckedRun(
        Displacement.of_toeplitz(sampled(20, 2)), 0, 1, DEFAULT_OPTIONS, False
    )
    transfer = run.transfer()
    assert run.error(transfer, 1e-20) < 1e-20
    transfer[0, 0, 3, 5] += size
    if size > 1:
        with pytest.raises(LinAlgError):
            run.error(transfer, 1e-20)
    else:
        assert run.error(transfer, 1e-20) > size**2


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("slices", [1, 2, 3, 6])
@pytest.mark.parametrize("adjoint", [False, True])
def test_matrix_products_stay_within_their_bound(slices, adjoint):
    x, y = np.random.default_rng(0).integers(-(2**45), 2**45, (2, 3, 3, 37))
    transform = MatrixTransform(80, np.dtype(float), 3, slices, DEFAULT_OPTIONS)
    left, right = (transform.prepare(part[None].astype(float)) for part in (x, y))
    words = transform.multiply(left, right, 0, 37, adjoint)
    x, y = x.astype(object), y.astype(object)
    errors = np.vectorize(Fraction, otypes="O")(words).sum(axis=0)
    for i, j, k in np.ndindex(3, 3, 3):
        factor = x[j, i, ::-1] if adjoint else x[i, j]
        errors[i, k] -= np.convolve(factor, y[j, k])[36 * adjoint :][:37]
    bound = transform.error(left, right)
    assert np.linalg.norm(np.float64(errors)) <= bound
    assert bound <= max(1e-12 * 1e-4 ** (slices - 1), 1e-27) * np.linalg.norm(words)


@both_types
@pytest.mark.parametrize("name", HERMITIAN)
@needs_long_double
def test_the_bounds_of_a_block_problem(name, dtype):
    problem = BlockProblem(c := HERMITIAN[name](40, 3, dtype), -1, DEFAULT_OPTIONS)
    A, x = formed(c) / problem.scale, noise(120, dtype)
    x /= np.linalg.norm(x)
    values, exact = np.linalg.eigvalsh(A), A.astype(np.clongdouble) @ x
    assert problem.floor <= values[0] <= values[-1] <= problem.ceiling
    assert problem.norm <= np.abs(values).max() <= 2 * problem.norm
    assert np.linalg.norm(problem.multiply(x) - exact) <= problem.product_error
    residual, error = problem.accurate_residual(x, 0.5)
    assert (
        np.linalg.norm(residual - (exact - 0.5 * x)) <= error <= problem.allowance / 64
    )
    mean, scatter = problem.scatter()
    assert scatter == pytest.approx(np.square(values - mean).sum(), rel=1e-12)


def test_the_kernels_check_their_arrays():
    generator, transfer, pivots = (
        np.ones((1, 2, 3)),
        np.empty((1, 2, 4)),
        np.empty((3, 1, 1)),
    )
    rest = False, False, transfer, pivots, None, None, None
    with pytest.raises(ValueError, match="generator has the wrong shape"):
        core.generalized_schur(generator[..., :2], np.ones((1, 2)), *rest)
    with pytest.raises(ValueError, match="even rank"):
        core.generalized_schur(generator, np.ones((1, 3)), *rest)
    x = np.ones((1, 2, 3, 4), complex)
    with pytest.raises(ValueError, match="right has the wrong shape"):
        core.multiply_matrices(x, x, x.copy(), False, False)
