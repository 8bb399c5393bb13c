"""Results, progress reports and limits on steps."""

import dataclasses
import pickle
from importlib import metadata

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import ArpackNoConvergence, eigsh
from truth import modulated

import scipy_toeplitz_eig
from scipy_toeplitz_eig import NoConvergence, gallery, toeplitz_eigmax, toeplitz_eigmin

both_routes = pytest.mark.parametrize("n", [50, 600])
both_ends = pytest.mark.parametrize("solve", [toeplitz_eigmin, toeplitz_eigmax])


def test_only_the_documented_names_are_public():
    public = {name for name in vars(scipy_toeplitz_eig) if not name.startswith("_")}
    assert public == set(scipy_toeplitz_eig.__all__)
    assert public == {
        "BlockToeplitzOperator",
        "EigenInfo",
        "HankelOperator",
        "MultilevelToeplitzOperator",
        "NoConvergence",
        "ToeplitzOperator",
        "block_levinson",
        "gallery",
        "levinson",
        "matmul_toeplitz",
        "methods",
        "pisarenko",
        "solve_toeplitz",
        "toeplitz_eigh",
        "toeplitz_eigmax",
        "toeplitz_eigmin",
    }


@pytest.mark.parametrize(
    ("solve", "which"), [(toeplitz_eigmin, "SA"), (toeplitz_eigmax, "LA")]
)
def test_replaces_eigsh(solve, which):
    matrix = scipy.linalg.toeplitz(gallery.gaussian(30))
    w, v = solve(matrix, k=3)
    expected_w, expected_v = eigsh(matrix, k=3, which=which, v0=np.arange(30.0) ** 2)
    assert_allclose(w, expected_w, strict=True)
    assert_allclose(np.abs(v), np.abs(expected_v), atol=1e-10, strict=True)


@both_routes
@both_ends
def test_callback_history_and_counts(solve, n):
    seen = []
    w, _, info = solve(gallery.acf(n), callback=seen.append, return_info=True)
    assert [state.iterations for state in seen] == list(range(1, info.iterations + 1))
    assert info.history.shape == (info.iterations,)
    assert_allclose(info.history[-1], w, rtol=1e-9)
    for state in seen:
        assert state.lower[0] <= w[0] <= state.upper[0]
        assert_array_equal(state.history, info.history[: state.iterations])
    assert info.method == "shift-invert"
    assert min(info.n_matvecs, info.n_solves, info.n_factorizations) >= 1
    assert "lower=" in repr(info)
    with pytest.raises(dataclasses.FrozenInstanceError):
        info.lower = 0


@both_routes
@both_ends
def test_running_out_of_steps(solve, n):
    c = gallery.acf(n)
    with pytest.raises(ArpackNoConvergence, match="raise maxiter") as caught:
        solve(c, maxiter=2)
    error = pickle.loads(pickle.dumps(caught.value))
    assert type(error) is NoConvergence
    assert str(error) == str(caught.value)
    assert error.info.iterations == 2
    w, _, info = solve(c, return_info=True)
    assert error.info.lower[0] <= w[0] <= error.info.upper[0]
    assert_array_equal(solve(c, maxiter=info.iterations)[0], w)


@both_routes
@pytest.mark.parametrize("is_complex", [False, True])
def test_calls_repeat_exactly_and_leave_their_input(n, is_complex):
    c = modulated(gallery.acf(n)) if is_complex else gallery.acf(n)
    v0 = np.arange(n, dtype=c.dtype)
    c.flags.writeable = v0.flags.writeable = False
    for options in ({}, {"rng": 3}, {"v0": v0}):
        first, second = toeplitz_eigmin(c, **options), toeplitz_eigmin(c, **options)
        assert_array_equal(first[0], second[0])
        assert_array_equal(first[1], second[1])


@both_routes
def test_the_phase_is_the_documented_one(n):
    c = modulated(gallery.acf(n))
    v = toeplitz_eigmin(c)[1][:, 0]
    leading = v[np.abs(v) >= 0.9 * np.abs(v).max()][0]
    assert leading.imag == 0 < leading.real
    assert_allclose(toeplitz_eigmin(c, method="dense")[1][:, 0], v, atol=1e-7)


def test_bounds_that_close_at_once_are_one_step():
    seen = []
    w, _, info = toeplitz_eigmin(
        gallery.lap(600), callback=seen.append, return_info=True
    )
    assert (info.iterations, len(seen), info.n_factorizations) == (1, 1, 0)
    assert_array_equal(info.history, w)


def test_a_good_start_saves_work():
    c = gallery.acf(2000)
    _, v, cold = toeplitz_eigmin(c, tol=1e-8, return_info=True)
    warm = toeplitz_eigmin(c, tol=1e-8, v0=v, return_info=True)[2]
    assert warm.n_factorizations == 1 <= cold.n_factorizations
    assert warm.n_solves == 0 < cold.n_solves


def test_the_version_is_that_of_the_distribution():
    assert scipy_toeplitz_eig.__version__ == metadata.version("scipy-toeplitz-eig")
