"""Mastronardi, Van Barel and Vandebril's method, and the recurrence under it."""

import numpy as np
import pytest
import scipy.linalg
from inertia import count_below
from method_checks import AWKWARD, MethodChecks, assert_order_limit
from truth import FAMILIES, count_up_to, modulated

from scipy_toeplitz_eig._factor.generalized_schur import Displacement, invert, summarise
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig.methods import Schur
from scipy_toeplitz_eig.methods._schur import fassino


class TestSchur(MethodChecks):
    @pytest.fixture(params=[(1e-4, "newton"), (0, "secular")], ids=str)
    def method(self, request):
        return Schur(*request.param)


@pytest.fixture(params=core.instruction_sets())
def _each_build(request):
    core.select_instruction_set(request.param)
    yield
    core.select_instruction_set(core.instruction_sets()[-1])


def dense_bounds(r):
    """Return the bounds of Algorithms 1 and 3, each step as a 2-by-2 SVD."""
    inverse = np.linalg.inv(r)
    delta, image = abs(r[0, 0]), inverse[:, 0]
    for k in range(1, len(r)):
        x = np.linalg.norm(np.linalg.solve(r[:k, :k], r[:k, k]))
        delta = np.linalg.svdvals([[delta, delta * x], [0, r[k, k]]])[-1]
        u, s, _ = np.linalg.svd(np.c_[image, inverse[:, k]])
        image = s[0] * u[:, 0]
    return delta, 1 / np.linalg.norm(image)


@pytest.mark.usefixtures("_each_build")
@pytest.mark.parametrize("unit", [0, 1j])
@pytest.mark.parametrize("n", [1, 2, 3, 7, 8, 9, 17, 40])
def test_recurrence_matches_dense_factors(n, unit):
    rng = np.random.default_rng(n)
    edges = (rng.normal(size=k) + unit * rng.normal(size=k) for k in (2 * n, n))
    x = scipy.linalg.toeplitz(*edges)
    gram = x.conj().T @ x
    displacement = Displacement.of_gram(gram[:, 0], x[0], x[-1])
    summary, r = summarise(displacement), scipy.linalg.cholesky(gram)

    np.testing.assert_allclose(summary.diagonal, r.diagonal().real, rtol=1e-12)
    bounds = fassino(summary), 1 / np.linalg.norm(summary.image)
    np.testing.assert_allclose(bounds, dense_bounds(r), rtol=1e-10)
    assert bounds[0] - 1e-13 <= np.linalg.svdvals(x)[-1] <= bounds[1] + 1e-13
    solution = invert(displacement, -0.5, DEFAULT_OPTIONS).solve(x[0].copy())
    np.testing.assert_allclose(gram @ solution + 0.5 * solution, x[0], atol=1e-12)


@pytest.mark.parametrize("threshold", [1e-4, 0])
@pytest.mark.parametrize("name", [*FAMILIES, *AWKWARD])
def test_the_interval_is_true(name, threshold):
    c = FAMILIES[name](40) if name in FAMILIES else np.array(AWKWARD[name]) * 1.0
    for column in (c, modulated(c)):
        lower, upper, history = Schur(threshold).interval(column)
        assert count_below(column, lower) == 0 < count_up_to(column, upper)
        assert np.isfinite([lower, upper]).all()
        assert lower == pytest.approx(history[-1], abs=1e-5 * np.abs(c).max())


def test_options_and_columns_are_checked():
    with pytest.raises(ValueError, match=r"finish is 'trench'.*'secular'"):
        Schur(finish="trench")
    for threshold, error in [(-1, ValueError), (np.nan, ValueError), ("1", TypeError)]:
        with pytest.raises(error, match="threshold is"):
            Schur(threshold)
    for c, message in [
        ([], "first column"),
        ([1j, 0], "real entry"),
        ([1, np.inf], "finite"),
        (np.eye(3), "1-D"),
        (np.ones(16385), "limited to order"),
    ]:
        with pytest.raises(ValueError, match=message):
            Schur().interval(c)


def test_kernel_checks_its_arrays():
    generator, diagonal = np.ones((4, 3)), np.empty(3)
    with pytest.raises(ValueError, match="generator has the wrong shape"):
        core.generalized_schur(generator[:3], diagonal, None, None, None)
    with pytest.raises(ValueError, match="need inverse"):
        core.generalized_schur(generator, diagonal, None, np.empty(3), np.empty(3))


def test_order_limit():
    assert_order_limit("schur", 16384)
