"""The sweep of linear calls: against the best peer, and against a tenth the order."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise, product
from typing import Any

import numpy as np
from benchmarks.accuracy import MAX_BACKWARD_ERROR
from benchmarks.sweep import Case, cases
from scipy.linalg import LinAlgWarning

from .rows import Row, figure, mean
from .timing import duel, race

PREFIX = "sweep: "
SMALL_ORDER = 1000
WELL_CONDITIONED = ("definite", "complex", "nonsymmetric", "banded", "general band")


def _error(case: Case, result: Any) -> float | None:
    """A fit's gradient may be ten times a solve's backward error."""
    error = case.error(result)
    return error and error / MAX_BACKWARD_ERROR / (10 if case.call == "lstsq" else 1)


def _contenders(case: Case) -> dict[str, Callable[[], Any]]:
    """Return the peers that work, and that are within reach of the fastest."""
    peers, sides = case.peers(), []
    if case.kind == "singular":
        # Its huge solutions have a small backward error, and fit nothing.
        peers.pop("Levinson", None)
    for name, peer in peers.items():
        try:
            (side,) = race({name: peer}, partial(_error, case), 0.01, rounds=1)
        except np.linalg.LinAlgError:
            continue
        if side.error is None or side.error <= 1:
            sides.append(side)
    limit = 2 * min((side.amount for side in sides), default=0) + 1e-3
    return {side.name: peers[side.name] for side in sides if side.amount < limit}


def races() -> Iterator[Row]:
    for case in cases():
        with warnings.catch_warnings(action="ignore", category=LinAlgWarning):
            peers = _contenders(case)
            sides = peers and duel(case.ours, peers, partial(_error, case), 0.04)
        if sides:
            yield Row(f"{PREFIX}{case.call} {case.sides}", case.kind, case.n, *sides)


def growth() -> Iterator[Row]:
    for call, kind in product(("solve", "slogdet"), WELL_CONDITIONED):
        sides = {}
        for n in (10**4, 10**5, 10**6):
            case = Case(call, kind, n, 1)
            (sides[n],) = race({f"n = {n:,}": case.ours}, partial(_error, case))
        for before, n in pairwise(sides):
            yield Row(f"{call}, growth", kind, n, sides[n], sides[before], is_cost=True)


def summary(rows: Sequence[Row]) -> list[str]:
    """Return what the sweep came to, in sentences."""
    small = [row for row in rows if row.n <= SMALL_ORDER]
    near, far = (sum(row.ratio < limit for row in rows) for limit in (0.8, 0.5))
    return [
        f"Up to order {SMALL_ORDER:,}, the geometric mean of the speed-ups is "
        f"{figure(mean(small))}×.",
        f"Of all {len(rows)} cases, {near} are under 0.8×, and {far} of those are "
        "under 0.5×.",
    ]
