"""`toeplitz_eigh`: the whole spectrum, its subsets and its interface."""

import numpy as np
import pytest
import scipy.linalg
from hard import HARD
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from truth import EPS, FAMILIES, allowance, assert_promise, modulated

from scipy_toeplitz_eig import ToeplitzOperator, gallery, toeplitz_eigh, toeplitz_eigmin

COLUMNS = FAMILIES | HARD


def assert_symmetric_or_skew(v):
    symmetric, skew = ((v == sign * v[::-1]).all(axis=0) for sign in (1, -1))
    assert np.all(symmetric ^ skew)
    assert skew.sum() == len(v) // 2


@pytest.mark.parametrize("name", COLUMNS)
@pytest.mark.parametrize(("n", "is_complex"), [(12, False), (27, False), (14, True)])
def test_the_whole_spectrum(name, n, is_complex):
    c = modulated(COLUMNS[name](n)) if is_complex else COLUMNS[name](n).real
    w, v, info = toeplitz_eigh(c, return_info=True)
    assert_promise(c, w, v, info)
    assert np.all(np.diff(w) >= 0)
    if not is_complex:
        assert_symmetric_or_skew(v)
    w, info = toeplitz_eigh(c, eigvals_only=True, return_info=True)
    assert_promise(c, w, None, info)


@pytest.mark.parametrize("name", ["cvl", "tones", "lap", "ones", "stagnating-midway"])
@pytest.mark.parametrize(("n", "phase"), [(71, 1), (301, 1), (150, 1j)])
def test_calls_without_info_are_as_accurate(name, n, phase):
    c = COLUMNS[name](n) * phase ** (np.arange(n) % 4)
    matrix, (_, _, info) = scipy.linalg.toeplitz(c), toeplitz_eigh(c, return_info=True)
    w, v = toeplitz_eigh(c)
    permitted = allowance(n, np.abs(w).max())
    for values in (w, toeplitz_eigh(c, eigvals_only=True)):
        assert np.maximum(values - info.lower, info.upper - values).max() <= permitted
    assert np.linalg.norm(matrix @ v - v * w, axis=0).max() <= permitted
    assert_allclose(v.conj().T @ v, np.eye(n), rtol=0, atol=1e-13)


@given(
    st.lists(st.integers(-3, 3), min_size=1, max_size=9),
    st.sampled_from([1, 1j]),
    st.sampled_from([1, 0.1, 1e-200, 1e300]),
)
def test_small_integers_at_any_scale(entries, phase, scale):
    c = np.array(entries) * phase ** np.arange(len(entries)) * float(scale)
    assert_promise(c, *toeplitz_eigh(c, return_info=True))


def test_subnormal_bounds_are_rounded_outwards():
    # The eigenvalues are 2 and 2 ± √2 of the smallest step, and then 0 and ±√2.
    for diagonal in (2, 0):
        c = np.ldexp([diagonal, 1, 0], -1074)
        _, info = toeplitz_eigh(c, eigvals_only=True, return_info=True)
        truth = diagonal + np.sqrt(2) * np.array([-1, 0, 1])
        assert np.all(np.ldexp(info.lower, 1074) <= truth)
        assert np.all(np.ldexp(info.upper, 1074) >= truth)


def test_overflow_is_refused():
    with pytest.raises(OverflowError, match="divide c"):
        toeplitz_eigh([1e308, 1e308])


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(
    "subset",
    [
        {"subset_by_index": (0, 0)},
        {"subset_by_index": [3, 11]},
        {"subset_by_index": (np.int64(19), 20)},
        {"subset_by_value": (-1, 2.5)},
        {"subset_by_value": (-np.inf, 0)},
        {"subset_by_value": [100, np.inf]},
    ],
)
def test_subsets_are_scipys(subset, is_complex):
    c = modulated(gallery.gaussian(21)) if is_complex else gallery.gaussian(21)
    values, vectors = scipy.linalg.eigh(scipy.linalg.toeplitz(c), **subset)
    w, v, info = toeplitz_eigh(c, return_info=True, **subset)
    assert (w.shape, v.shape, v.dtype) == (values.shape, vectors.shape, vectors.dtype)
    assert info.lower.shape == info.residual_norm.shape == w.shape
    assert_allclose(w, values, rtol=0, atol=1e-12)
    assert_allclose(np.abs(np.vecdot(v.T, vectors.T)), 1)
    assert_allclose(toeplitz_eigh(c, eigvals_only=True, **subset), values, atol=1e-12)


def test_the_interval_is_half_open():
    assert toeplitz_eigh([2, 1], subset_by_value=(1, 3))[0].tolist() == [3]


def test_the_phase_is_that_of_the_other_calls():
    for c in (gallery.gaussian(9), modulated(gallery.gaussian(9))):
        assert_allclose(toeplitz_eigh(c)[1][:, :1], toeplitz_eigmin(c)[1], atol=1e-12)


def test_every_form_of_the_matrix():
    c = gallery.acf(10)
    c.flags.writeable = False
    for form in (c.tolist(), c[:, None], scipy.linalg.toeplitz(c), ToeplitzOperator(c)):
        assert_array_equal(toeplitz_eigh(form)[1], toeplitz_eigh(c)[1])


@pytest.mark.parametrize("phase", [1, 1j])
@pytest.mark.parametrize("shape", [(40, 9), (5, 9)])
def test_a_gram_operator(shape, phase):
    x = ToeplitzOperator(*(phase * gallery.gaussian(n, n) + 1 for n in shape))
    dense = x.toarray()
    assert_promise(dense.conj().T @ dense, *toeplitz_eigh(x.gram(), return_info=True))


@pytest.mark.parametrize("subset", [None, (2, 4)])
@pytest.mark.parametrize("shape", [(3, 7, 4), (0, 7, 2)])
def test_a_batch(shape, subset):
    c = np.random.default_rng(0).standard_normal(shape)
    options = {"subset_by_index": subset, "return_info": True}
    w, v, info = toeplitz_eigh(c, axis=1, workers=2, **options)
    k = 3 if subset else 7
    assert (w.shape, v.shape) == ((*shape[::2], k), (*shape[::2], 7, k))
    for i, j in np.ndindex(shape[::2]):
        values, vectors, alone = toeplitz_eigh(c[i, :, j], **options)
        assert_allclose(w[i, j], values, rtol=0, atol=100 * EPS)
        assert_allclose(v[i, j], vectors, rtol=0, atol=1e-12)
        assert np.all(info.lower[i, j] <= alone.upper)
        assert np.all(alone.lower <= info.upper[i, j])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"subset_by_index": (0, 1), "subset_by_value": (0, 1)}, ValueError, "both"),
        ({"subset_by_index": (0, 3)}, ValueError, "last <= 2"),
        ({"subset_by_index": (-1, 1)}, ValueError, "0 <= first"),
        ({"subset_by_index": (2, 1)}, ValueError, "first <= last"),
        ({"subset_by_index": (0, 1.5)}, TypeError, "pass an integer"),
        ({"subset_by_index": 1}, TypeError, "two ends"),
        ({"subset_by_value": (0, 1, 2)}, ValueError, "two ends"),
        ({"subset_by_value": (1, 1)}, ValueError, "a < b"),
        ({"subset_by_value": (np.nan, 1)}, ValueError, "a < b"),
        ({"subset_by_value": (0, 1j)}, TypeError, "real numbers"),
        ({"subset_by_value": (0, 1), "axis": 0}, ValueError, "no batch"),
        ({"workers": 0}, ValueError, "workers"),
    ],
)
def test_bad_calls(options, error, message):
    with pytest.raises(error, match=message):
        toeplitz_eigh([2, 1, 0], **options)


@pytest.mark.parametrize(("dtype", "limit"), [(float, 16384), (complex, 8192)])
@pytest.mark.parametrize("axis", [None, 0])
def test_too_large_a_spectrum_is_refused(dtype, limit, axis):
    with pytest.raises(ValueError, match=f"order {limit}"):
        toeplitz_eigh(np.ones(limit + 1, dtype), axis=axis)
