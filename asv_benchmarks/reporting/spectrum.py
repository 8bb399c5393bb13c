"""The rest of the spectrum: its top, all of it, and its interior."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
import scipy.linalg
from benchmarks.accuracy import eigenpairs_error
from benchmarks.families import FAMILIES, NINE
from benchmarks.peers import LADDER, MAX_STEPS, fft_operator
from benchmarks.screening import loosest, screened
from scipy.sparse.linalg import eigsh

from scipy_toeplitz_eig import toeplitz_eigh, toeplitz_eigmax

from .rows import Row
from .timing import duel, duel_or_limit

# ARPACK often overshoots its tolerance, but not by more than six digits.
TOP_LADDER = LADDER[3:]


def largest() -> Iterator[Row]:
    for k, n, family in product((1, 10), (2000, 30_000), (*NINE, "gaussian")):
        c = FAMILIES[family](n)
        ours, peer = partial(toeplitz_eigmax, c, k), partial(_arpack_top, c, k)
        values, _ = ours()
        error = partial(eigenpairs_error, c, values)
        finisher = screened(f"eigmax{k}", c, partial(loosest, peer, TOP_LADDER, error))
        peers = {"eigsh-LA": partial(peer, finisher[0])} if finisher else {}
        yield Row(f"eigmax, k = {k}", family, n, *duel_or_limit(ours, peers, error))


def _arpack_top(c: np.ndarray, k: int, stop: float) -> tuple:
    start = np.random.default_rng(0).standard_normal(len(c))
    return eigsh(fft_operator(c), k, which="LA", v0=start, tol=stop, maxiter=MAX_STEPS)


def whole() -> Iterator[Row]:
    for n, family in product((16, 1000), ("cvl", "doppler")):
        c = FAMILIES[family](n)
        matrix = scipy.linalg.toeplitz(c)
        peers = {
            "numpy eigh": partial(np.linalg.eigh, matrix),
            "scipy eigh": partial(scipy.linalg.eigh, matrix, check_finite=False),
        }
        error = partial(eigenpairs_error, c, np.linalg.eigvalsh(matrix))
        sides = duel(partial(toeplitz_eigh, c), peers, error, budget=1)
        yield Row("whole spectrum", family, n, *sides)


def interior() -> Iterator[Row]:
    n = 4096
    c, subset = FAMILIES["acf"](n), (n // 2, n // 2 + 9)
    ours = partial(toeplitz_eigh, c, subset_by_index=subset)
    peer = partial(scipy.linalg.eigh, scipy.linalg.toeplitz(c), subset_by_index=subset)
    error = partial(eigenpairs_error, c, ours()[0])
    yield Row("interior", "acf", n, *duel(ours, {"scipy eigh": peer}, error, budget=1))
