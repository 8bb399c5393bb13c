"""The promise and the spectrum's invariances, on generated columns."""

import mpmath
import numpy as np
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from truth import allowance, assert_promise, modulated

from scipy_toeplitz_eig import toeplitz_eigmax, toeplitz_eigmin

methods = st.sampled_from(["auto", "shift-invert", "dense"])
tolerances = st.sampled_from([0, 1e-12, 1e-6, 1e-2, 10.0])


@st.composite
def columns(draw, max_order=40):
    """Repeated and zero entries are likely, and so are multiple eigenvalues."""
    n = draw(st.integers(1, max_order))
    entries = st.integers(-3, 3) | st.floats(-4, 4).map(lambda x: x + 1e-9 - 1e-9)
    c = draw(arrays(float, n, elements=entries))
    if draw(st.booleans()):
        c = c + 1j * draw(arrays(float, n, elements=entries))
        c[0] = c[0].real
    return c


def bracket(c, method):
    info = toeplitz_eigmin(
        c, method=method, return_eigenvectors=False, return_info=True
    )[1]
    return np.array([info.lower[0], info.upper[0]])


def assert_overlap(first, second, slack=0.0):
    assert max(first[0], second[0]) <= min(first[1], second[1]) + slack


def rounding(c):
    """Bound the effect on an eigenvalue of rounding each entry a few times."""
    return allowance(len(c), np.abs(c).sum()) / 8


@settings(max_examples=250)
@given(columns(), methods, tolerances, st.integers(-250, 250), st.booleans())
def test_promise_at_any_scale(c, method, tol, exponent, largest):
    c = c * 10.0**exponent
    solve = toeplitz_eigmax if largest else toeplitz_eigmin
    assert_promise(c, *solve(c, method=method, tol=tol, return_info=True), tol, largest)


@given(columns(), methods)
def test_promise_in_single_precision(c, method):
    single = c.astype(np.complex64 if np.iscomplexobj(c) else np.float32)
    result = toeplitz_eigmin(single, method=method, return_info=True)
    assert_promise(single.astype(c.dtype), *result)


@given(columns(max_order=7), methods)
def test_bracket_holds_the_exact_eigenvalue(c, method):
    with mpmath.workdps(50):
        matrix = mpmath.matrix(scipy.linalg.toeplitz(c).tolist())
        exact = min(mpmath.eigh(matrix, eigvals_only=True))
        lower, upper = bracket(c, method)
        assert mpmath.mpf(lower) <= exact <= mpmath.mpf(upper)


@given(columns(), methods, st.integers(-100, 100))
def test_shifting_the_diagonal_shifts_the_eigenvalue(c, method, shift):
    moved = c.copy()
    moved[0] += shift
    assert_overlap(bracket(c, method) + shift, bracket(moved, method), rounding(moved))


@given(columns(), methods, st.integers(-900, 900))
def test_scaling_by_a_power_of_two_is_exact(c, method, exponent):
    scale = 2.0**exponent
    assert list(bracket(c * scale, method)) == list(bracket(c, method) * scale)


@given(columns(), methods, st.floats(-0.5, 0.5))
def test_modulation_keeps_the_eigenvalue(c, method, omega):
    assert_overlap(
        bracket(c, method), bracket(modulated(c, omega), method), rounding(c)
    )


@given(columns(), methods)
def test_the_eigenvalue_falls_as_the_order_grows(c, method):
    assert bracket(c, method)[0] <= bracket(c[: max(1, len(c) - 1)], method)[1]
