"""Interleaved best-of-several timing."""

import time
from collections.abc import Callable, Mapping
from typing import Any

from benchmarks.screening import TIME_LIMIT

from .rows import Side

ROUNDS = 9
# A sample repeats a short job until it lasts this many seconds.
MIN_SAMPLE = 0.003
# A first call may make plans, so one that takes fewer seconds than this is repeated.
MAX_COLD = 1.0


def race(
    jobs: Mapping[str, Callable[[], Any]],
    error: Callable[[Any], float | None],
    budget: float = 0.3,
    rounds: int = ROUNDS,
) -> list[Side]:
    """Time the jobs in turns, so that a noisy spell hits them all alike.

    A job leaves the race once it has used `budget` seconds. `error` judges its result.
    """
    best, spent = dict.fromkeys(jobs, float("inf")), dict.fromkeys(jobs, 0.0)
    results = {}
    for turn in range(rounds):
        for name, job in jobs.items():
            if spent[name] >= (max(budget, MAX_COLD) if turn == 1 else budget):
                continue
            number = 1 + int(MIN_SAMPLE / best[name])
            start = time.perf_counter()
            for _ in range(number):
                results[name] = job()
            elapsed = time.perf_counter() - start
            spent[name] += elapsed
            best[name] = min(best[name], elapsed / number)
    return [Side(name, best[name], error(results[name])) for name in jobs]


def duel(
    ours: Callable[[], Any],
    peers: Mapping[str, Callable[[], Any]],
    error: Callable[[Any], float | None],
    budget: float = 0.3,
) -> tuple[Side, Side]:
    """Return our side, and the fastest peer's."""
    first, *others = race({"ours": ours, **peers}, error, budget)
    return first, min(others, key=lambda side: side.amount)


def duel_or_limit(
    ours: Callable[[], Any],
    peers: Mapping[str, Callable[[], Any]],
    error: Callable[[Any], float],
) -> tuple[Side, Side, bool]:
    """Return both sides, and whether the time limit had to stand in for a peer."""
    if peers:
        return *duel(ours, peers, error), False
    return *race({"ours": ours}, error), Side("none finished", TIME_LIMIT), True
