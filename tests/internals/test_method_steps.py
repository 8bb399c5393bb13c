"""The steps inside the named methods."""

import numpy as np
import pytest
import scipy.fft
import scipy.linalg
from method_checks import checked, dense_bounds

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig._bracket import Search
from scipy_toeplitz_eig._bracket.secular_function import Knot, Side
from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_schur import summarise
from scipy_toeplitz_eig.methods import _preconditioned_lanczos
from scipy_toeplitz_eig.methods._schur import fassino
from scipy_toeplitz_eig.methods._secular import (
    fixed_pole_root,
    hermite_root,
    pole_bound,
    quadratic_root,
)


def test_a_class_left_in_error_is_taken_up_again(monkeypatch):
    # The test for a wrong class then always fails, at the first chance.
    monkeypatch.setattr(_preconditioned_lanczos, "MIN_WARY_STEPS", 0)
    monkeypatch.setattr(_preconditioned_lanczos, "MAX_RANDOM_STARTS", 0)
    c = gallery.cvl(60, 3)
    monkeypatch.setattr(Search, "is_definite", lambda *_: False)
    checked(c, "preconditioned-lanczos", vectors=True)


@pytest.mark.usefixtures("instruction_set")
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


def dense_knot(c, shift):
    minor = scipy.linalg.toeplitz(c[:-1]) - shift * np.eye(len(c) - 1)
    w = np.linalg.solve(minor, c[1:])
    value = shift - c[0] + c[1:] @ w
    return Knot(shift, Side.BELOW_ROOT, value, 1 + w @ w, np.linalg.slogdet(minor)[1])


@pytest.mark.parametrize("seed", range(5))
def test_theorems_2_and_4_enclose_the_eigenvalue(seed):
    c = gallery.cvl(12, seed)
    root, pole = (np.linalg.eigvalsh(scipy.linalg.toeplitz(x))[0] for x in (c, c[:-1]))
    below, above = dense_knot(c, root / 2), dense_knot(c, (root + pole) / 2)
    p = pole_bound(below, above)
    assert above.shift < p < pole
    assert below.shift < fixed_pole_root(above, below, p) < root
    assert below.shift < quadratic_root(below, above) < root
    assert root < hermite_root(above, below) < above.newton
    # A knot past the pole gives an upper bound too.
    assert root < hermite_root(below, dense_knot(c, 1.01 * pole)) < below.newton


@pytest.mark.parametrize("kind", ["sine", "boman-koltracht", None])
def test_a_full_basis_restarts_preconditioned_lanczos(kind, monkeypatch):
    monkeypatch.setattr(_preconditioned_lanczos, "MAX_BASIS_ENTRIES", 0)
    method = _preconditioned_lanczos.PreconditionedLanczos(kind)
    assert checked(gallery.cvl(80, 2), method).iterations > 32
