"""FFTW's planner, which the whole process shares. Only this module imports pyFFTW.

pyFFTW makes and destroys every plan under one private lock. A thread that holds it
during a fork, or a daemon thread that holds it at exit, never gives it back.

Every plan is for one thread. FFTW's own threads are OpenMP's, which hang in a forked
child, end the process if they cannot start, and keep any floating-point mode.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._memory import has_room
from scipy_toeplitz_eig._threads import start_thread
from scipy_toeplitz_eig._types import Array

IS_INSTALLED = find_spec("pyfftw") is not None
# A planner that does not answer within this many seconds may be locked for good.
PATIENCE = 2.0
# Bytes for pyFFTW's libraries and the planner's first tables, without which it aborts.
IMPORT_ROOM = 1 << 26


def guard_against_fork(lock: "threading.Lock", in_child: Callable[[], None]) -> None:
    """Keep a child from inheriting `lock` while another thread holds it."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=lock.acquire,
            after_in_parent=lock.release,
            after_in_child=lock.release,
        )
        os.register_at_fork(after_in_child=in_child)


class Planner:
    """Access to pyFFTW that neither hangs on its lock nor disturbs a plan under way."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        # pyFFTW overwrites the time limit and the thread count of another thread's
        # plan, and only then waits for it. Destroying a spare plan just waits.
        self._spare: list[Any] = []
        core.keep_forever(self._spare)
        self.forget()

    def forget(self) -> None:
        """Know nothing of pyFFTW's lock, as after a fork."""
        self.has_answered = False
        self._probe: threading.Thread | None = None
        self._deadline = 0.0

    def is_available(self) -> bool:
        """Return whether pyFFTW can be imported, and its lock will come free."""
        if self.has_answered:
            return True
        if not has_room(IMPORT_ROOM):
            return False
        if "pyfftw" not in sys.modules:
            # Nobody can hold the lock of a module that was never imported.
            self._ask()
            return self.has_answered
        if self._probe is None:
            self._deadline = time.monotonic() + PATIENCE
            self._probe = start_thread(self._ask, daemon=True)
        if self._probe is not None:
            self._probe.join(max(self._deadline - time.monotonic(), 0))
        return self.has_answered

    def plan(self, pairs: Sequence[tuple[Array, Array]], effort: str) -> "PlanSet":
        """Plan FFTs along the last axis, from each source to its target and back."""
        import pyfftw

        plans, flags = PlanSet(self), (effort, "FFTW_DESTROY_INPUT")
        with self.lock:
            self._spare.clear()
            for source, target in pairs:
                plans.forward.append(pyfftw.FFTW(source, target, flags=flags))
                plans.backward.append(
                    pyfftw.FFTW(target, source, direction="FFTW_BACKWARD", flags=flags)
                )
            self._make_spare(pyfftw)
        return plans

    @standard_arithmetic
    def _ask(self) -> None:
        try:
            import pyfftw
        except ImportError:
            return
        self._spare.clear()
        self._make_spare(pyfftw)
        self.has_answered = True

    def _make_spare(self, pyfftw: Any) -> None:
        point = np.zeros(1, complex)
        self._spare.append(pyfftw.FFTW(point, point, flags=("FFTW_ESTIMATE",)))


class PlanSet:
    """pyFFTW's plans, which are leaked where destroying them could hang."""

    # An exiting interpreter may have cleared the module before it comes to an instance.
    _is_exiting, _leak = (
        staticmethod(sys.is_finalizing),
        staticmethod(core.keep_forever),
    )

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self.forward: list[Any] = []
        self.backward: list[Any] = []

    def __del__(self) -> None:
        if self._is_exiting() or not self._planner.has_answered:
            self._leak((self.forward, self.backward))


planner = Planner()
guard_against_fork(planner.lock, planner.forget)
# The first plan has no spare to wait with, so it comes before the program's threads do.
if "pyfftw" in sys.modules:
    planner.is_available()
