"""Batches of first columns, against LAPACK and against one call per matrix."""

import tracemalloc

import numpy as np
import pytest
from batches import assert_batch, columns
from numpy.testing import assert_allclose
from truth import FAMILIES

from scipy_toeplitz_eig import gallery, toeplitz_eigmax, toeplitz_eigmin


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("largest", [False, True])
@pytest.mark.parametrize(
    ("method", "n", "k"),
    [
        ("auto", 1, 1),
        ("auto", 2, 2),
        ("auto", 16, 1),
        ("auto", 16, 3),
        ("dense", 9, 1),
        ("shift-invert", 70, 1),
        ("shift-invert", 70, 3),
    ],
)
def test_promise(method, n, k, largest, is_complex):
    c = columns((2, 3, n), is_complex)
    function = toeplitz_eigmax if largest else toeplitz_eigmin
    options = {"method": method, "axis": -1, "return_info": True}
    w, v, info = function(c, k, **options)
    assert (w.shape, v.shape) == ((2, 3, k), (2, 3, n, k))
    assert_batch(c, w, v, info, largest=largest)
    assert info.method != "auto"
    alone = function(c[1, 2], k, method=method)
    assert_allclose(v[1, 2], alone[1], rtol=0, atol=1e-9)
    w, info = function(c, k, return_eigenvectors=False, **options)
    assert_batch(c, w, None, info, largest=largest)


@pytest.mark.parametrize("k", [1, 2])
def test_large_matrices(k):
    c = np.stack([gallery.kms(600), gallery.gaussian(600)])
    assert_batch(c, *toeplitz_eigmin(c, k, axis=1, return_info=True, workers=2))


@pytest.mark.parametrize("tol", [0, 1e-4])
@pytest.mark.parametrize("k", [1, 2])
def test_neighbours_of_any_kind_and_scale(k, tol):
    rows = [family(20) for family in FAMILIES.values()] + [np.zeros(20)]
    c = np.multiply.outer(rows, [1, 1e-200, 1e200]).swapaxes(1, 2)
    assert_batch(c, *toeplitz_eigmin(c, k, tol=tol, axis=2, return_info=True), tol=tol)


@pytest.mark.parametrize("method", ["auto", "dense", "shift-invert"])
@pytest.mark.parametrize("shape", [(), (1,), (0,), (2, 0, 3), (1, 2, 1, 2)])
@pytest.mark.parametrize("k", [1, 2])
def test_leading_shapes(k, shape, method):
    c = columns((*shape, 5), is_complex=True)
    w, v, info = toeplitz_eigmin(c, k, method=method, axis=-1, return_info=True)
    assert w.shape == info.lower.shape == info.residual_norm.shape == (*shape, k)
    assert (v.shape, v.dtype) == ((*shape, 5, k), np.complex128)
    assert info.iterations == np.prod(shape)
    assert_batch(c, w, v, info)


def test_a_late_bad_row_is_reported_before_any_work():
    c, seen = columns((600, 100)), []
    c[-1, 5] = np.nan
    with pytest.raises(ValueError, match=r"c\[599, 5\]"):
        toeplitz_eigmin(c, axis=1, callback=seen.append)
    assert not seen


@pytest.mark.parametrize(
    ("c", "options", "error", "message"),
    [
        (np.ones((2, 3)), {"axis": 2}, np.exceptions.AxisError, "axis is 2"),
        (1.0, {"axis": 0}, np.exceptions.AxisError, "axis is 0"),
        (np.ones((2, 3)), {"axis": 1.0}, TypeError, "axis is 1.0"),
        (np.ones((2, 0)), {"axis": 1}, ValueError, "empty along axis"),
        (np.ones((2, 3)), {"axis": 0, "k": 3}, ValueError, "k is 3"),
        ([[1, 2], [3]], {"axis": 1}, ValueError, "rectangular"),
        (np.ma.masked_equal(np.eye(2), 0), {"axis": 1}, ValueError, "masked"),
    ],
)
def test_bad_calls(c, options, error, message):
    with pytest.raises(error, match=message):
        toeplitz_eigmin(c, **options)


def working_memory(count, k, workers):
    """Return the peak beyond the results, for an input that takes no memory itself."""
    c = np.broadcast_to(columns((16, 2, 1)) + 0j, (16, 2, count // 2))
    tracemalloc.start()
    try:
        w = toeplitz_eigmin(c, k, axis=0, workers=workers, return_eigenvectors=False)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    # The bounds and a range check each take as much as the values.
    return peak - 4 * w.nbytes


@pytest.mark.parametrize(("count", "k", "workers"), [(200_000, 1, 2), (20_000, 2, 1)])
def test_working_memory_is_bounded(count, k, workers):
    # A copy of the first input would take 51 MB, and the second's matrices 82 MB.
    assert working_memory(count, k, workers) < 16e6
