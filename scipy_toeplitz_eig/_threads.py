"""Work that the calling thread shares with helpers.

The caller runs every task that no helper has begun. So the work gets done, and nothing
hangs, when helpers are busy, cannot be started or were left behind by a fork.
"""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._memory import has_room

_In = TypeVar("_In")
_Out = TypeVar("_Out")

# A helper ends after this many seconds without a task.
IDLE_SECONDS = 0.1
# A helper that was told to stop is awaited this long. Only a long call of LAPACK or of
# an FFT takes more, and the helper then stops by itself afterwards.
STOP_SECONDS = 1.0
# Bytes for a new thread's stack and first allocations, whose failure would be fatal.
THREAD_ROOM = 1 << 25
# A map keeps this many items for each thread under way or finished, and no more.
LOOKAHEAD = 2


def has_gil() -> bool:
    """Return whether threads take turns in the interpreter."""
    return bool(getattr(sys, "_is_gil_enabled", lambda: True)())


def start_thread(target: Callable[[], object], daemon: bool) -> threading.Thread | None:
    """Return a running thread, or None if the process cannot have another."""
    if not has_room(THREAD_ROOM):
        return None
    thread = threading.Thread(target=target, name=__package__, daemon=daemon)
    try:
        thread.start()
    except RuntimeError:
        return None
    return thread


class _Task(Generic[_Out]):
    """A call and its outcome. `running` is held until it has one."""

    def __init__(self, call: Callable[[], _Out]) -> None:
        self._call = call
        self._error: BaseException | None = None
        self.running = threading.Lock()
        self.running.acquire()

    def run(self, kept: type[BaseException]) -> None:
        """Make the call, and keep an error of this type for `result` to raise."""
        try:
            self._value = self._call()
        except kept as error:
            self._error = error
        finally:
            del self._call
            self.running.release()

    def result(self) -> _Out:
        with self.running:
            if self._error is None:
                return self._value
        try:
            raise self._error
        finally:
            # Otherwise the traceback's arrays would wait for the garbage collector.
            self._error = None


class _Team:
    """A queue of tasks, and the helpers that serve it for one calling thread."""

    def __init__(self, daemon: bool) -> None:
        self._daemon = daemon
        self._queue: SimpleQueue[_Task | None] = SimpleQueue()
        self._helpers: list[threading.Thread] = []
        self._stop = core.StopFlag()

    def offer(self, call: Callable[[], _Out], helpers: int) -> _Task[_Out]:
        """Queue a call, and start a helper unless there are enough."""
        task = _Task(call)
        self._queue.put(task)
        self._helpers = [helper for helper in self._helpers if helper.is_alive()]
        if len(self._helpers) < helpers and (
            helper := start_thread(self._serve, self._daemon)
        ):
            self._helpers.append(helper)
        return task

    def finish(self, task: _Task[_Out]) -> _Out:
        """Return a task's result, and run queued tasks until it has one."""
        while task.running.locked() and (queued := self._take(0)):
            queued.run(Exception)
        return task.result()

    def stop(self) -> None:
        """Drop the queued tasks, and interrupt the running ones."""
        self._stop.set()
        while self._take(0):
            pass
        for _ in self._helpers:
            self._queue.put(None)
        for helper in self._helpers:
            helper.join(STOP_SECONDS / len(self._helpers))

    def _take(self, seconds: float) -> _Task | None:
        try:
            return self._queue.get(seconds > 0, seconds)
        except Empty:
            return None

    @standard_arithmetic
    def _serve(self) -> None:
        self._stop.obey()
        while task := self._take(IDLE_SECONDS):
            task.run(BaseException)


def map_in_threads(
    function: Callable[[_In], _Out], items: Iterable[_In], workers: int
) -> Iterator[_Out]:
    """Yield results, and raise errors, in the order of `items`.

    Only a few items are under way at once. Closing the iterator, like any error or
    interrupt, stops the other threads at their next kernel.
    """
    if workers == 1:
        yield from map(function, items)
        return
    team = _Team(threading.current_thread().daemon)
    pending: deque[_Task[_Out]] = deque()
    try:
        for item in items:
            # A helper for each task but the one that the caller will take.
            helpers = min(len(pending), workers - 1)
            pending.append(team.offer(partial(function, item), helpers))
            if len(pending) > LOOKAHEAD * workers:
                yield team.finish(pending.popleft())
        while pending:
            yield team.finish(pending.popleft())
    finally:
        team.stop()


# Each calling thread keeps its team, since a start takes as long as a short task.
_standing = threading.local()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: vars(_standing).clear())


def run_together(calls: Sequence[Callable[[], object]]) -> None:
    """Make some short calls at the same time, each on a thread if one is to be had.

    After an error or an interrupt, a call may still be writing to its arrays.
    """
    if len(calls) == 1:
        calls[0]()
        return
    team = vars(_standing).pop("team", None) or _Team(daemon=True)
    try:
        tasks = [team.offer(call, len(calls) - 1) for call in calls[1:]]
        calls[0]()
        for task in tasks:
            team.finish(task)
    except BaseException:
        team.stop()
        raise
    _standing.team = team
