"""Brackets hold for what was given, when double precision cannot hold that exactly."""

from fractions import Fraction

import numpy as np
import pytest
from precision import needs_long_double

from scipy_toeplitz_eig import (
    NoConvergence,
    ToeplitzOperator,
    methods,
    toeplitz_eigh,
    toeplitz_eigmax,
    toeplitz_eigmin,
)

UNIT = 5e-324


def all_brackets(function, c, *arguments, **options):
    """Return every bracket that a call shows: in callbacks, errors and results."""
    seen = []
    for maxiter in (None, 3):
        options |= {"maxiter": maxiter, "callback": seen.append, "return_info": True}
        try:
            seen.append(function(c, *arguments, **options)[-1])
        except NoConvergence as error:
            seen.append(error.info)
    return seen


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
@pytest.mark.parametrize(("n", "k"), [(100, 1), (100, 3), (1000, 1), (1000, 3)])
def test_an_operator_that_is_nearly_hermitian(n, k, dtype):
    c = (0.5 ** np.arange(n)).astype(dtype)
    T = ToeplitzOperator(c, c + dtype(1e-5))
    A = T.toarray().astype(complex)
    truth = np.linalg.eigvalsh((A + A.conj().T) / 2)[-k:]
    seen = all_brackets(toeplitz_eigmax, T, k)
    seen.append(toeplitz_eigh(T, subset_by_index=(n - k, n - 1), return_info=True)[2])
    for info in seen:
        assert np.all((info.lower <= truth) & (truth <= info.upper))


def test_a_matrix_is_bracketed_by_its_hermitian_part():
    A = np.eye(20) + 1e-8 * np.eye(20, k=-1)
    info, truth = toeplitz_eigmin(A, return_info=True)[2], 1 - 1e-8 * np.cos(np.pi / 21)
    assert info.lower[0] <= truth <= info.upper[0]


def lost_to_rounding(n, kind):
    """Return a column, and its least eigenvalue, which is that of a constant vector."""
    c = np.zeros(n, kind)
    # Each entry after the first is just short of halfway to the next double.
    c[:] = {np.longdouble: -1, np.int64: -(2**62)}.get(kind, Fraction(-1))
    c[1:] -= {np.longdouble: 2.0**-53 - 2.0**-62, np.int64: 511}.get(
        kind, Fraction(511, 2**62)
    )
    first, other = (Fraction(*x.as_integer_ratio()) for x in c[:2].tolist())
    return c, first + (n - 1) * other


@pytest.mark.parametrize(
    "kind", [pytest.param(np.longdouble, marks=needs_long_double), np.int64, object]
)
@pytest.mark.parametrize("n", [30, 600])
def test_entries_with_more_digits_than_a_double(n, kind):
    c, truth = lost_to_rounding(n, kind)
    rounded, lags = c.astype(complex).real, np.arange(n)
    lost = abs(truth - Fraction(rounded[0]) - (n - 1) * Fraction(rounded[1]))
    plain = toeplitz_eigmin(rounded, return_info=True)[2]
    pairs = [
        (info.lower.flat[0], info.upper.flat[0])
        for info in (
            toeplitz_eigmin(c, return_info=True)[2],
            toeplitz_eigmin(c[abs(lags - lags[:, None])], return_info=True)[2],
            toeplitz_eigmin([c, c], axis=1, return_info=True)[2],
        )
    ]
    for lower, upper in pairs:
        assert lower <= truth <= upper
        assert lower <= plain.lower[0] - lost
    lower, upper, _ = methods.Schur().interval(c)
    assert lower <= truth <= upper


@needs_long_double
def test_long_double_rounding_can_outweigh_the_allowance():
    """The signs of a chirp make the roundings add up, while the norm stays small."""
    n, lags = 2**17, np.arange(2**17)
    signs = np.where(np.cos(np.pi * (lags * lags % (2 * n)) / n) > 0, 1, -1)
    c = signs + np.longdouble(2.0**-54 - 2.0**-62)
    wide, plain = (
        toeplitz_eigmin(x, tol=1e-3, return_info=True)[2] for x in (c, c.astype(float))
    )
    assert wide.lower[0] <= plain.lower[0] - n * 2.0**-54
    assert wide.upper[0] >= plain.upper[0] + n * 2.0**-54


@pytest.mark.parametrize("method", ["auto", "shift-invert", "newton", "dense"])
@pytest.mark.parametrize("function", [toeplitz_eigmin, toeplitz_eigmax])
@pytest.mark.parametrize("entries", [(3000, 1000), (2, 1), (0, 1)])
def test_subnormal_bounds_are_rounded_outwards(entries, function, method):
    c, side = np.zeros(50), 1 if function is toeplitz_eigmax else -1
    c[:2] = np.multiply(entries, UNIT)
    truth = entries[0] + 2 * side * entries[1] * np.cos(np.pi / 51)
    seen = all_brackets(function, c, method=method)
    seen.append(function([c, c], axis=1, method=method, return_info=True)[2])
    for info in seen:
        assert Fraction(max(info.lower.max(), -1)) / Fraction(UNIT) <= truth
        assert Fraction(min(info.upper.min(), 1)) / Fraction(UNIT) >= truth


def test_the_zero_matrix_keeps_an_exact_bracket():
    info = toeplitz_eigmin(np.zeros((2, 5), int), axis=1, return_info=True)[2]
    assert not info.lower.any()
    assert not info.upper.any()
