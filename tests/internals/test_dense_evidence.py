"""The dense solver's evidence, its refinement, and its kernels."""

import numpy as np
import pytest
import scipy.linalg
from flint import acb_mat, ctx
from hard import HARD
from inertia import count_below
from numpy.testing import assert_allclose
from scipy.linalg import LinAlgWarning, lapack
from truth import EPS, FAMILIES, allowance, count_up_to, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigh, toeplitz_eigmin
from scipy_toeplitz_eig._dense import blocks
from scipy_toeplitz_eig._dense.evidence import accurate_residuals, examine
from scipy_toeplitz_eig._dense.refinement import refine
from scipy_toeplitz_eig._kernels import core


def exactly(array):
    return acb_mat(np.asarray(array, complex).tolist())


def rounded(matrix):
    return np.array(matrix.tolist(), complex)


@pytest.mark.parametrize("phase", [1, 1j])
@pytest.mark.parametrize("name", ["gaussian", "kms", "stagnating", "ones"])
def test_the_residuals_are_within_their_bound_of_the_exact_ones(name, phase):
    c = (FAMILIES | HARD)[name](40) * phase ** np.arange(40)
    matrix = scipy.linalg.toeplitz(c)
    w, x = np.linalg.eigh(matrix)
    (residuals,), (bound,) = accurate_residuals(matrix[None], w[None], x[None])
    with ctx.workprec(300):
        exact = exactly(matrix) * exactly(x) - exactly(x) * exactly(np.diag(w))
        error = np.linalg.norm(rounded(exact - exactly(residuals)))
    assert error <= bound <= 1e-3 * EPS * np.abs(w).max()


@pytest.mark.parametrize("n", [6, 40])
@pytest.mark.parametrize("fault", ["value", "vectors", "short", "repeated"])
def test_the_radius_covers_a_faulty_decomposition(fault, n):
    c = gallery.gaussian(n)
    matrix = scipy.linalg.toeplitz(c)
    w, x = np.linalg.eigh(matrix)
    if fault == "repeated":
        # Every residual is tiny, but an eigenvalue is missing.
        w[0], x[:, 0] = w[1], x[:, 1]
    else:
        w[0] += 1e-9
        x[:, 0] *= 0.995 if fault == "short" else 1
        x += 1e-8 * (fault == "vectors") * np.random.default_rng(0).random((n, n))
    (radius,) = examine(matrix[None], w[None], x[None]).radius
    assert count_below(c, w[0] - radius) == 0 < count_up_to(c, w[0] + radius)
    if fault != "repeated":
        assert radius < (1e-5 if fault == "vectors" else 1.01e-9)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("name", ["gaussian", "tones", "rbf", "quartic", "stagnating"])
def test_one_refinement_removes_a_thousand_roundings(name, is_complex):
    c = (FAMILIES | HARD)[name](60)
    matrix = scipy.linalg.toeplitz(modulated(c) if is_complex else c)
    unit, rng = EPS * np.linalg.norm(matrix, 2), np.random.default_rng(0)
    w, x = np.linalg.eigh(matrix + 100 * unit * rng.standard_normal((60, 60)))
    w, x = refine(matrix, w, x + 100 * EPS * rng.standard_normal((60, 60)))
    assert np.linalg.norm(matrix @ x - x * w, axis=0).max() < 25 * unit
    assert_allclose(x.conj().T @ x, np.eye(60), rtol=0, atol=25 * EPS)


@pytest.fixture
def careless_lapack(monkeypatch):
    """Make the solvers err by 2000 roundings, in one direction that is hard to hit."""
    eigh, dsytrd = np.linalg.eigh, lapack.dsytrd

    def spoiled(a):
        a = a.copy()
        a[..., 0, 0] += 2000 * EPS * np.linalg.norm(a, 2, axis=(-2, -1))
        return a

    monkeypatch.setattr(np.linalg, "eigh", lambda a: eigh(spoiled(a)))
    monkeypatch.setattr(lapack, "dsytrd", lambda a, **kw: dsytrd(spoiled(a), **kw))
    return monkeypatch


@pytest.mark.parametrize("return_info", [False, True])
@pytest.mark.parametrize("eigvals_only", [False, True])
def test_the_promise_outlasts_a_careless_lapack(
    careless_lapack, eigvals_only, return_info
):
    # The corner couples the first and last entries alone, with eigenvalues ±1.
    c = np.r_[np.zeros(529), 1.0]
    result = toeplitz_eigh(c, eigvals_only=eigvals_only, return_info=return_info)
    w = result if eigvals_only and not return_info else result[0]
    exact = np.r_[-1, np.zeros(528), 1]
    assert_allclose(w, exact, rtol=0, atol=allowance(530, 1))
    if return_info:
        assert np.all((result[-1].lower <= exact) & (exact <= result[-1].upper))


def test_wrong_values_of_a_right_tridiagonal_matrix_are_caught(monkeypatch):
    dsterf, c = lapack.dsterf, gallery.lap(530)
    error = 4000 * EPS * (np.arange(265) == 100)
    monkeypatch.setattr(lapack, "dsterf", lambda *a: (dsterf(*a)[0] + error, 0))
    exact = 4 * np.sin(np.arange(1, 531) * np.pi / 1062) ** 2
    w = toeplitz_eigh(c, eigvals_only=True)
    assert_allclose(w, exact, rtol=0, atol=allowance(530, 4))


def test_a_failed_refinement_warns_and_the_bracket_stays_true(careless_lapack):
    careless_lapack.setattr(blocks, "refine", lambda _, *pairs: pairs)
    c = np.stack([np.zeros(140), gallery.gaussian(140)])
    with pytest.warns(LinAlgWarning, match=r"matrix \[1\] of the batch"):
        _, _, info = toeplitz_eigmin(c, 2, axis=1, return_info=True)
    assert (
        count_below(c[1], info.lower[1, 0]) == 0 < count_up_to(c[1], info.upper[1, 0])
    )


def test_the_kernels_check_their_arrays():
    with pytest.raises(ValueError, match="first is out of range"):
        core.small_spectra(np.ones((1, 3)), 2, np.empty((1, 2)), None)
    with pytest.raises(ValueError, match="matrices has the wrong shape"):
        core.symmetric_eigen(np.ones((1, 3, 2)), np.empty((1, 3)), None)
    with pytest.raises(ValueError, match="turned has the wrong dtype"):
        core.fix_phases(np.ones((1, 3), complex), np.empty((1, 3)))


@pytest.mark.usefixtures("instruction_set")
def test_twin_blocks_that_are_coupled_by_a_rounding_converge():
    """No shift can tell the twins apart, so the coupling has to count as zero."""
    rng = np.random.default_rng(0)
    a, b, g = rng.uniform(0, 1, (3, 4000))
    matrices, index = np.zeros((len(a), 4, 4)), np.arange(4)
    matrices[:, index, index] = np.transpose([a, b, a, b])
    link = rng.uniform(0.25, 2, len(a)) * np.finfo(float).eps
    matrices[:, index[1:], index[:-1]] = np.transpose([g, link, g])
    values, truth = np.empty((len(a), 4)), np.linalg.eigvalsh(matrices)
    assert core.symmetric_eigen(matrices, values, None)
    np.testing.assert_allclose(np.sort(values), truth, rtol=0, atol=4e-15)
