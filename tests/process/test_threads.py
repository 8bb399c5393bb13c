"""Work that is shared with helper threads."""

import os
import sys
import sysconfig
import threading

import numpy as np
import processes
import pytest

from scipy_toeplitz_eig import ToeplitzOperator, gallery, methods, toeplitz_eigmin
from scipy_toeplitz_eig._threads import LOOKAHEAD, map_in_threads, run_together


def test_results_and_errors_come_in_order():
    def invert(i):
        return 1 / (i - 50) if i < 51 else int("later")

    results = map_in_threads(invert, range(99), 3)
    assert [next(results) for _ in range(50)] == [invert(i) for i in range(50)]
    with pytest.raises(ZeroDivisionError):
        next(results)


def test_a_map_takes_its_items_lazily():
    items = iter(range(1000))
    results = map_in_threads(abs, items, 2)
    assert next(results) == 0
    results.close()
    assert next(items) == 2 * LOOKAHEAD + 1


def test_the_threads_do_run_at_once():
    meeting = threading.Barrier(3, timeout=60)
    assert set(map_in_threads(lambda _: meeting.wait(), range(3), 3)) == {0, 1, 2}
    run_together([meeting.wait] * 3)
    assert not meeting.broken


def test_an_error_in_a_helper_reaches_the_caller():
    meeting = threading.Barrier(2, timeout=60)
    with pytest.raises(ZeroDivisionError):
        run_together([meeting.wait, lambda: meeting.wait() / 0])
    run_together([meeting.wait, meeting.wait])


def test_the_caller_does_the_work_if_no_thread_can_start(monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    x, many = np.ones(100_000), np.tile(gallery.kms(20), (64, 1))
    expected = toeplitz_eigmin(many, axis=1)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    np.testing.assert_equal(toeplitz_eigmin(many, axis=1, workers=2), expected)
    product = ToeplitzOperator(x, backend="scipy", workers=2) @ x
    np.testing.assert_allclose(product, len(x))


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="has a GIL")
def test_the_import_leaves_the_gil_off():
    processes.run("import scipy_toeplitz_eig; assert not sys._is_gil_enabled()")


def test_without_the_gil_every_batch_uses_its_workers(monkeypatch):
    monkeypatch.setattr(sys, "_is_gil_enabled", lambda: False, raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    meeting = threading.Barrier(2, timeout=60)

    class InPairs(methods.ShiftInvert):
        def _solve_column(self, *arguments, **options):
            meeting.wait()
            return super()._solve_column(*arguments, **options)

    c = np.tile(gallery.fgn(600), (2, 1))
    w, _ = toeplitz_eigmin(c, axis=1, method=InPairs(), workers=2)
    assert w[0] == w[1]
