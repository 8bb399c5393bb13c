"""Singular triplets against SciPy's solvers, and the growth of least squares."""

from collections.abc import Iterator
from functools import partial

from benchmarks import singular

from .rows import Row
from .timing import race

JOBS = {"ours": "svds", "bracket": "svds with bracket", "gram": "eigmax of Gram"}
# A series, its length, and the numbers of triplets.
CASES = [
    *((name, n, (2, 6, 12, 50)) for n in (1000, 10_000) for name in singular.SERIES),
    ("pulse", 68_000, (2, 12)),
    ("ecg", 100_000, (2, 12, 50)),
    ("tones", 100_000, (2, 12, 50)),
    ("tones", 1_000_000, (2, 12)),
]


def triplets() -> Iterator[Row]:
    """SciPy's third solver, LOBPCG, is left out as far slower than the others."""
    for name, n, counts in CASES:
        x = singular.SERIES[name](n)
        for k in counts:
            jobs = {key: partial(f, x, k) for key, f in singular.SOLVERS.items()}
            if n > 1000:
                del jobs["svd"]
            sides = race(jobs, partial(singular.error, x), 0.15)
            best = min(sides[len(JOBS) :], key=lambda side: side.amount)
            for side in sides[: len(JOBS)]:
                yield Row(JOBS[side.name], f"{name} k={k}", n, side, best)


def growth() -> Iterator[Row]:
    jobs = {f"n = {n:,}": singular.deconvolution(n) for n in (150_000, 15_000)}
    long, short = race(jobs, lambda x: None, 2)
    yield Row("lstsq growth", "blur", 150_000, long, short, is_cost=True)
