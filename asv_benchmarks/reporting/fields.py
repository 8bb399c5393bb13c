"""Gaps, samples and grids, against dense Cholesky and plain FFTs."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from benchmarks import fields

from scipy_toeplitz_eig import gallery

from .rows import Row
from .timing import race

# The relative difference from the peer's result that counts as an error of one.
AGREEMENT = 1e-11


def _difference(expected: np.ndarray | float, found: np.ndarray | float) -> float:
    return float(
        np.linalg.norm(found - expected) / np.linalg.norm(expected) / AGREEMENT
    )


def gaps() -> Iterator[Row]:
    for n, missing in product((64, 256, 1000, 4000), (0.01, 0.05, 0.3, 0.5, 0.95)):
        jobs = fields.likelihoods(gallery.fgn(n), fields.observed(n, missing))
        del jobs["no gaps"]
        sides = race(jobs, partial(_difference, jobs["cholesky"]()))
        yield Row("likelihood with gaps", f"{missing:.0%} missing", n, *sides)
    jobs = fields.likelihoods(gallery.fgn(20_000), fields.observed(20_000, 0.05))
    del jobs["cholesky"]
    sides = race(jobs, lambda _: None, 1)
    yield Row("cost of gaps", "5% missing", 20_000, *sides, is_cost=True)


def samples() -> Iterator[Row]:
    for n, count in (2**20, 1), (1024, 2000), (100_000, 10), (64, 10_000):
        sides = race(fields.samplers(n, count), lambda _: None, 1)
        yield Row("sample", f"{count:,} of fgn", n, *sides)


def grids() -> Iterator[Row]:
    for grid in (512, 512), (64, 64, 64), (32, 32), (1000, 300), (16, 16, 16):
        jobs = fields.products(grid)
        sides = race(jobs, partial(_difference, jobs["scipy.fft"]()))
        yield Row("grid product", "×".join(map(str, grid)), math.prod(grid), *sides)
