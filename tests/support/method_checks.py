"""Checks that every named method has to pass, and a short way to call one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import FAMILIES, assert_promise, assert_true_bracket, modulated

from scipy_toeplitz_eig import NoConvergence, gallery, toeplitz_eigmax, toeplitz_eigmin

AWKWARD = {
    "odd-eigenvector": [2, 1],
    "path": [2, 1, 0, 0],
    "zero-odd-lags": [2, 0, 1, 0, 0, 0],
    "diagonal": [3, 0, 0],
    "zero": [0, 0, 0],
    "negative-scalar": [-2],
    "zero-diagonal": [0, 1, 0, 0, 0],
    "corner": [1, 0, 0, 0, 0, 0, 1],
    "hermitian": [2, 1j],
    "tiny": 1e-200 * gallery.cvl(9),
    "huge": 1e200 * gallery.cvl(9),
}


def check(c, tol=0, vectors=True, largest=False, method="auto", **options):
    """Do as `checked`, with the defaults of a user's call."""
    return checked(c, method, tol, vectors, largest, **options)


def checked(c, method, tol=0, vectors=False, largest=False, matrix=None, **options):
    """Solve, assert the promise for `matrix` or else `c`, and return the info."""
    solve = toeplitz_eigmax if largest else toeplitz_eigmin
    w, *v, info = solve(
        c,
        method=method,
        tol=tol,
        return_eigenvectors=vectors,
        return_info=True,
        **options,
    )
    truth = c if matrix is None else matrix
    assert_promise(truth, w, v[0] if v else None, info, tol, largest)
    return info


class MethodChecks:
    """A subclass supplies the fixture `method`."""

    @pytest.mark.parametrize("family", FAMILIES)
    def test_families(self, method, family):
        c = FAMILIES[family](33)
        assert checked(c, method, vectors=True).method == method.name
        checked(c[:-1], method, tol=1e-6)

    @pytest.mark.parametrize("name", AWKWARD)
    def test_awkward_columns(self, method, name):
        checked(AWKWARD[name], method, vectors=True)

    @pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 60])
    def test_both_ends_real_and_complex(self, method, n):
        c = gallery.cvl(n, n)
        checked(c, method, tol=1e-3, vectors=True)
        checked(c, method, largest=True)
        checked(modulated(c), method, vectors=True)

    def test_small_integer_columns(self, method):
        @settings(max_examples=25, derandomize=True, deadline=None, database=None)
        @given(st.lists(st.integers(-2, 2), min_size=1, max_size=10))
        def check(c):
            checked(c, method, vectors=True)

        check()

    def test_second_eigenvector_as_start(self, method):
        v0 = np.sin(2 * np.pi * np.arange(1, 21) / 21)
        checked(gallery.lap(20), method, v0=v0)

    def test_steps_are_reported_and_limited(self, method):
        c, seen = gallery.cvl(40), []
        info = checked(c, method, callback=lambda info: seen.append(info.iterations))
        assert seen == list(range(1, info.iterations + 1))
        assert info.history[-1] == pytest.approx(info.upper[0], rel=1e-6)
        with pytest.raises(NoConvergence, match="auto") as caught:
            toeplitz_eigmin(c, method=method, maxiter=2)
        assert caught.value.info.iterations == 2
        assert caught.value.info.lower <= info.lower
        assert info.lower <= caught.value.info.upper

    def test_progress_survives_running_out_of_steps(self, method):
        c = gallery.cvl(40)
        info = checked(c, method)
        with pytest.raises(NoConvergence) as caught:
            toeplitz_eigmin(c, method=method, maxiter=info.iterations - 1)
        assert_true_bracket(c, caught.value.info)
        assert caught.value.info.upper == pytest.approx(info.upper, rel=1e-4)

    def test_refuses_several_eigenvalues(self, method):
        with pytest.raises(ValueError, match="method='auto'"):
            toeplitz_eigmin([2, 1, 0], 2, method=method)


def assert_order_limit(name, limit):
    with pytest.raises(ValueError, match=f"limited to order {limit}.*auto"):
        toeplitz_eigmin(gallery.lap(limit + 1), method=name)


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
