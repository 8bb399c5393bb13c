"""How a batch is cut into chunks, and which route and thread solves each."""

import os
import threading

import numpy as np
import pytest
from batches import assert_batch, columns
from numpy.testing import assert_array_equal
from scipy.linalg import LinAlgWarning
from truth import assert_true_bracket

from scipy_toeplitz_eig import (
    NoConvergence,
    gallery,
    methods,
    toeplitz_eigmax,
    toeplitz_eigmin,
)
from scipy_toeplitz_eig._auto import Auto, Laguerre
from scipy_toeplitz_eig._bracket import Method
from scipy_toeplitz_eig._eigen import batch


@pytest.mark.parametrize(
    ("method", "n", "threads"),
    [("shift-invert", 600, 1), ("shift-invert", 8192, 2), ("trench", 1024, 2)],
)
def test_threads_are_used_only_where_they_can_overlap(method, n, threads, monkeypatch):
    seen, solve = set(), Method._solve_column
    # Without this, the caller could finish both matrices before its helper starts.
    meeting = threading.Barrier(min(threads, os.cpu_count()), timeout=60)

    def record(*arguments, **options):
        seen.add(threading.get_ident())
        meeting.wait()
        return solve(*arguments, **options)

    monkeypatch.setattr(batch, "has_gil", lambda: True)
    monkeypatch.setattr(Method, "_solve_column", record)
    toeplitz_eigmin([gallery.lap(n)] * 2, method=method, axis=1, workers=2)
    assert len(seen) == min(threads, os.cpu_count())


@pytest.mark.parametrize(
    ("n", "count", "workers", "is_compiled"),
    [(400, 2, 1, False), (400, 2, 2, True), (400, 1, 2, False), (513, 4, 4, False)],
)
def test_threads_extend_the_compiled_route(n, count, workers, is_compiled, monkeypatch):
    if is_compiled:
        monkeypatch.setattr(Auto, "_solve_column", None)
    else:
        monkeypatch.setattr(Laguerre, "_solve_stack", None)
    c = columns((count, n))
    assert_batch(c, *toeplitz_eigmin(c, axis=1, return_info=True, workers=workers))


@pytest.mark.parametrize("method", methods._BY_NAME)
def test_named_methods(method):
    c = np.stack([gallery.kms(24, rho) for rho in (0.3, 0.6, -0.5)])
    w, v, info = toeplitz_eigmin(c, method=method, axis=1, return_info=True)
    assert_batch(c, w, v, info)
    assert info.method == method
    alone = [toeplitz_eigmin(row, method=method, return_info=True)[2] for row in c]
    for name in ("n_matvecs", "n_solves", "n_factorizations"):
        assert getattr(info, name) == sum(getattr(one, name) for one in alone)


def test_a_shortfall_and_an_overflow_are_named(monkeypatch):
    with pytest.raises(OverflowError, match=r"w\[1, 0\]"):
        toeplitz_eigmax([[2, 1], [1e308, 1e308]], axis=1)
    solve = Method._solve_column

    def falls_short(method, column, *arguments, **options):
        shortfall = "wide" if column[0] == 5 else None
        return solve(method, column, *arguments, **options)._replace(
            shortfall=shortfall
        )

    monkeypatch.setattr(Method, "_solve_column", falls_short)
    with pytest.warns(LinAlgWarning, match=r"matrix \[1\] of the batch: wide"):
        toeplitz_eigmin([[2, 1], [5, 1], [3, 1]], method="shift-invert", axis=1)


def test_a_matrix_solved_again_alone_keeps_its_warning_and_work(monkeypatch):
    c = [[2, 1], [5, 1], [3, 1]]
    before = toeplitz_eigmin(c, axis=1, return_info=True)[2].n_factorizations
    alone = toeplitz_eigmin(c[1], return_info=True)[2].n_factorizations
    stack, solve = Laguerre._solve_stack, Laguerre._solve_column
    monkeypatch.setattr(
        Laguerre, "_solve_stack", lambda *a: (stack(*a)[0], np.arange(3) == 1)
    )
    monkeypatch.setattr(
        Laguerre,
        "_solve_column",
        lambda *a, **k: solve(*a, **k)._replace(shortfall="wide"),
    )
    with pytest.warns(LinAlgWarning, match=r"matrix \[1\] of the batch: wide"):
        info = toeplitz_eigmin(c, axis=1, return_info=True)[2]
    assert info.n_factorizations == before + alone


def assert_same(first, second):
    for x, y in zip(first[:2], second[:2], strict=True):
        assert_array_equal(x, y, strict=True)
    for name in ("lower", "upper", "residual_norm", "iterations"):
        assert_array_equal(getattr(first[2], name), getattr(second[2], name))


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(batch, "MAX_CHUNK_ROWS", 8)


@pytest.fixture
def threads_at_any_order(monkeypatch):
    monkeypatch.setattr(batch, "MIN_THREADED_ORDER", 0)


def unaligned(c):
    copy = np.zeros(c.nbytes + 1, np.uint8)[1:].view(c.dtype).reshape(c.shape)
    copy[...] = c
    return copy


LAYOUTS = {
    "c-order": np.ascontiguousarray,
    "fortran": np.asfortranarray,
    "strided": lambda c: np.repeat(c[::-1], 2, axis=-1)[::-1, ..., ::2],
    "read-only": lambda c: np.broadcast_to(c, c.shape),
    "swapped": lambda c: c.astype(c.dtype.newbyteorder()),
    "single": lambda c: c.astype(np.complex64 if np.iscomplexobj(c) else np.float32),
    "unaligned": unaligned,
    "lists": np.ndarray.tolist,
}


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("shape", [(19, 6), (3, 7, 6)])
@pytest.mark.parametrize(("k", "is_complex"), [(1, False), (1, True), (2, True)])
def test_axis_and_layout_change_nothing(k, is_complex, shape, layout):
    c = np.round(64 * columns(shape, is_complex))
    expected = toeplitz_eigmin(c, k, axis=-1, return_info=True)
    for axis in range(-c.ndim, c.ndim):
        given = LAYOUTS[layout](np.moveaxis(c, -1, axis).copy())
        assert_same(toeplitz_eigmin(given, k, axis=axis, return_info=True), expected)
        assert_array_equal(given, np.moveaxis(c, -1, axis))


@pytest.mark.usefixtures("threads_at_any_order")
@pytest.mark.parametrize("rng", [None, 3])
@pytest.mark.parametrize(
    ("method", "shape", "k"),
    [
        ("auto", (1003, 7), 1),
        ("auto", (3, 7), 1),
        ("auto", (101, 7), 3),
        ("shift-invert", (7, 60), 1),
        ("shift-invert", (5, 60), 2),
    ],
)
def test_workers_give_the_serial_result(method, shape, k, rng):
    c = columns(shape, is_complex=True)
    options = {"method": method, "axis": 1, "rng": rng, "return_info": True}
    serial = toeplitz_eigmin(c, k, **options)
    for workers in (2, -1):
        assert_same(toeplitz_eigmin(c, k, workers=workers, **options), serial)


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.usefixtures("threads_at_any_order")
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("method", ["auto", "dense", "shift-invert"])
@pytest.mark.parametrize(
    ("lag", "value", "message"),
    [
        (3, np.nan, "must be finite"),
        (1, np.inf, "must be finite"),
        (0, 1j, "Hermitian"),
    ],
)
def test_the_first_bad_entry_is_named(lag, value, message, method, workers):
    c = columns((5, 9, 4), is_complex=True)
    c[3, 7, lag] = c[4, 8, lag] = value
    with pytest.raises(ValueError, match=rf"c\[3, {lag}, 7\] is .*{message}"):
        toeplitz_eigmin(c.swapaxes(1, 2), method=method, axis=1, workers=workers)


@pytest.mark.usefixtures("threads_at_any_order")
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    ("method", "k"), [("auto", 1), ("shift-invert", 1), ("shift-invert", 2)]
)
def test_a_matrix_out_of_steps_is_named(method, k, workers):
    c = np.zeros((2, 5, 80))
    c[1, 3] = gallery.gaussian(80)
    with pytest.raises(NoConvergence, match=r"matrix \[1, 3\] of the batch") as caught:
        toeplitz_eigmin(c, k, method=method, maxiter=1, axis=2, workers=workers)
    assert_true_bracket(c[1, 3], caught.value.info)


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.usefixtures("threads_at_any_order")
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("method", ["auto", "dense", "shift-invert"])
def test_callback_counts_the_matrices_done(method, workers):
    c, seen = columns((45, 6)), []

    def callback(info):
        assert threading.current_thread() is threading.main_thread()
        assert np.all(np.isfinite(info.lower[: info.iterations]))
        seen.append(info.iterations)

    toeplitz_eigmin(c, method=method, axis=1, callback=callback, workers=workers)
    assert len(seen) >= 6
    assert seen == sorted(set(seen))
    assert seen[-1] == 45


@pytest.mark.usefixtures("small_chunks")
def test_a_callback_that_raises_leaves_no_thread_running():
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError) as caught:
        toeplitz_eigmin(columns((999, 6)), axis=1, workers=2, callback=lambda _: 1 / 0)
    # The traceback keeps the call's frames alive, so no finalizer has helped.
    assert caught.tb is not None
    assert set(threading.enumerate()) <= before
