"""The default call of `toeplitz_eigmin` against the best other way."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from benchmarks.accuracy import CALLS, Reference, batch_error
from benchmarks.batches import stacked_lapack
from benchmarks.eigenvalues import PEER_ORDERS
from benchmarks.families import FAMILIES, NINE, SECOND_SET, cvl_batch, stacked
from benchmarks.peers import DENSE
from benchmarks.screening import best_peers

from scipy_toeplitz_eig import toeplitz_eigmin

from .rows import Row
from .timing import duel, duel_or_limit

DEFAULT = CALLS["default"]
PLOTTED = ("acf", "fgn", "cvl")


def against_best_peer(job: str, family: str, n: int) -> Row:
    c = FAMILIES[family](n)
    reference = Reference(c)
    error = partial(reference.error, call=DEFAULT)
    peers = best_peers(c, reference)
    return Row(job, family, n, *duel_or_limit(partial(DEFAULT.run, c), peers, error))


def nine_families() -> Iterator[Row]:
    for n, family in product(PEER_ORDERS, NINE):
        yield against_best_peer("eigmin, nine families", family, n)


def second_set() -> Iterator[Row]:
    for n, family in product(PEER_ORDERS, SECOND_SET):
        yield against_best_peer("eigmin, second set", family, n)


def small_matrices() -> Iterator[Row]:
    for n, family in product((8, 32, 256), NINE):
        c = FAMILIES[family](n)
        peers = {name: partial(solve, c) for name, solve in DENSE.items()}
        error = partial(Reference(c).error, call=DEFAULT)
        yield Row(
            "eigmin, small", family, n, *duel(partial(DEFAULT.run, c), peers, error)
        )


def batches() -> Iterator[Row]:
    for n in (8, 32):
        columns = cvl_batch(10_000, n)
        matrices = stacked(columns)
        error = partial(
            batch_error, matrices, np.linalg.eigvalsh(matrices), call=DEFAULT
        )
        ours = partial(toeplitz_eigmin, columns, axis=1)
        peers = {"stacked eigh": partial(stacked_lapack, matrices, DEFAULT)}
        yield Row("eigmin, batch", "cvl", n, *duel(ours, peers, error))
