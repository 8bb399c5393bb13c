"""Find the peers that reach the accuracy in time, and their loosest tolerances.

Each trial runs in a forked process under an alarm, since LAPACK and Levinson's
recurrence cannot be interrupted otherwise. The alarm counts processor time, so a busy
machine will do. The winners are timed afresh by the caller.
"""

import json
import multiprocessing
import signal
import time
import zlib
from collections.abc import Callable, Iterable
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy
from scipy.sparse.linalg import ArpackError

from .accuracy import CALLS, MAX_LAPACK_ORDER, Call, Reference
from .peers import INSTALLED, PEERS

# Git ignores this folder. Delete it after changing a peer.
CACHE = Path(__file__).parents[1] / ".cache"
# A peer that needs more seconds than this counts as needing this many.
TIME_LIMIT = 4.0
# It gets this many in its trial, since even processor time grows on a busy machine.
TRIAL_LIMIT = 5.0
# A trial is cold and timed once, so a peer stays in the running until it takes this
# many times the leader's time, plus this many seconds.
LENIENCE, GRACE = 1.5, 0.03


class Finisher(NamedTuple):
    """The loosest tolerance at which a peer is accurate, and that trial's time."""

    stop: float
    seconds: float


def loosest(
    solve: Callable[[float], Any],
    ladder: Iterable[float],
    error: Callable[[Any], float],
    limit: float = TRIAL_LIMIT,
) -> Finisher | None:
    """Go down a ladder. Return None if `solve` is never accurate within `limit`."""
    for stop in ladder:
        outcome = _trial(partial(solve, stop), limit)
        if outcome is None:
            # A tighter tolerance would only take longer.
            return None
        seconds, result = outcome
        if error(result) <= 1:
            return Finisher(stop, seconds)
    return None


def qualify(
    name: str,
    c: np.ndarray,
    call: Call,
    reference: Reference,
    limit: float = TRIAL_LIMIT,
) -> Finisher | None:
    """Try one peer for the smallest eigenvalue."""
    peer = PEERS[name]
    if len(c) > peer.max_order:
        return None
    return loosest(
        lambda stop: peer.solve(c, stop, call.vector),
        peer.vector_ladder if call.vector else peer.ladder,
        partial(reference.error, call=call),
        limit,
    )


def finalists(c: np.ndarray, call: Call, reference: Reference) -> dict[str, float]:
    """Return the tolerance of each peer that may be the fastest, likeliest first."""
    names, found, limit = INSTALLED, {}, TRIAL_LIMIT
    if len(c) <= MAX_LAPACK_ORDER:
        # LAPACK is sure to finish soon, and then cuts off the peers that stall.
        names = sorted(names, key=lambda name: name != "eigh")
    for name in names:
        if finisher := qualify(name, c, call, reference, limit):
            found[name] = finisher
            limit = min(limit, LENIENCE * finisher.seconds + GRACE)
    ranking = sorted(found, key=lambda name: found[name].seconds)
    return {name: found[name].stop for name in ranking if found[name].seconds <= limit}


def screened(job: str, c: np.ndarray, screen: Callable[[], Any]) -> Any:
    """Return the result of `screen`, which runs once for a job, matrix and peers."""
    key = zlib.crc32(c.tobytes() + repr((scipy.__version__, INSTALLED)).encode())
    path = CACHE / "peers" / f"{job}-{len(c)}-{key:08x}.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(screen()), encoding="utf-8")
    return json.loads(path.read_text(encoding="utf-8"))


def best_peers(c: np.ndarray, reference: Reference) -> dict[str, Callable[[], Any]]:
    """Return the default call's two likeliest rivals, or as many as finish."""
    stops = screened("eigmin", c, partial(finalists, c, CALLS["default"], reference))
    return {
        name: partial(PEERS[name].solve, c, stop, True)
        for name, stop in list(stops.items())[:2]
    }


def _trial(run: Callable[[], Any], limit: float) -> tuple[float, Any] | None:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_run_under_alarm, args=(run, limit, sender))
    child.start()
    sender.close()
    with receiver:
        try:
            outcome = receiver.recv()
        except EOFError:
            outcome = None
    child.join()
    if child.exitcode not in (0, -signal.SIGPROF):
        # Counting a crash as a defeat would flatter this package.
        raise RuntimeError(f"a peer crashed with exit code {child.exitcode}")
    return outcome


def _run_under_alarm(run: Callable[[], Any], limit: float, sender: Connection) -> None:
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = time.process_time()
    try:
        result = run()
    except (ArpackError, np.linalg.LinAlgError):
        return
    seconds = time.process_time() - start
    signal.setitimer(signal.ITIMER_PROF, 0)
    sender.send((seconds, result))
