"""Block Toeplitz matrices, against SLICOT, LAPACK and SciPy's eigensolvers."""

import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from benchmarks import blocks, slicot
from benchmarks.peers import LADDER
from benchmarks.screening import loosest, screened

from scipy_toeplitz_eig import BlockToeplitzOperator, toeplitz_eigmin

from .rows import Row
from .timing import duel

SHAPES = [(256, 2), (256, 3), (256, 4), (1024, 2), (1024, 4), (4096, 4)]
SHAPES += [(64, 8), (64, 16), (64, 32), (64, 64), (256, 8), (256, 16)]
DENSE_SHAPES = [
    (4, 2),
    (16, 3),
    (50, 4),
    (80, 3),
    (20, 16),
    (128, 4),
    (4, 128),
    (300, 4),
]


def _solve(job: str, kind: str, n: int, p: int, sides: int, peer: str) -> Row:
    edges = blocks.KINDS[kind](n, p)
    b = np.random.default_rng(2).standard_normal((n * p, sides)[: 1 + (sides > 1)])
    solvers, error = blocks.solvers(edges, b), partial(blocks.solve_error, edges, b)
    sides_ = duel(solvers["ours"], {peer: solvers[peer]}, error)
    return Row(job, f"{kind[:9]} p={p}", n * p, *sides_)


def definite_solves() -> Iterator[Row]:
    for n, p in SHAPES * slicot.IS_INSTALLED:
        yield _solve("block solve", "definite", n, p, 1, "slicot")


def any_solves() -> Iterator[Row]:
    for sides, (n, p), kind in product((1, 300), DENSE_SHAPES, blocks.KINDS):
        yield _solve(f"any block solve, {sides}", kind, n, p, sides, "dense")


def eigenpairs() -> Iterator[Row]:
    for make in (blocks.covariance, blocks.kernel):
        c = make(512, 4)
        error = partial(blocks.eigenpair_error, c, np.linalg.eigvalsh(blocks.formed(c)))
        peers = {}
        for name, solve in blocks.EIGEN_PEERS.items():
            trial = partial(loosest, partial(solve, c), LADDER[-3:], error)
            # lobpcg warns wherever its own rounding keeps it from the tolerance.
            with warnings.catch_warnings(action="ignore"):
                if finisher := screened(f"block-{name}", c, trial):
                    peers[name] = partial(solve, c, finisher[0])
        ours = partial(lambda c: toeplitz_eigmin(BlockToeplitzOperator(c)), c)
        yield Row(
            "block eigmin", make.__name__, c[:, 0].size, *duel(ours, peers, error, 1)
        )
