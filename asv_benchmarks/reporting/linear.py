"""Products, solves, factors and least squares, against SciPy and NumPy."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import scipy.linalg
from benchmarks.accuracy import MAX_BACKWARD_ERROR, product_error, solve_error
from benchmarks.families import FAMILIES, cvl_batch, operand, stacked

from scipy_toeplitz_eig import (
    ToeplitzOperator,
    levinson,
    matmul_toeplitz,
    solve_toeplitz,
)

from .rows import Row
from .timing import duel, race

# Neither decays into subnormal numbers, which would slow SciPy's recurrence down.
REAL_AND_COMPLEX = ("fgn", "ecg-complex")
# What `lstsq` promises of the minimised norm, relatively.
MAX_EXCESS = 1e-8


def products() -> Iterator[Row]:
    for n in (64, 1024, 16_384, 10**6):
        c, x = FAMILIES["fgn"](n), operand(n)
        jobs = {
            "repeated product": partial(ToeplitzOperator(c).matvec, x),
            "one product": partial(matmul_toeplitz, c, x),
            "scipy": partial(scipy.linalg.matmul_toeplitz, c, x),
        }
        *ours, theirs = race(jobs, partial(product_error, c, x))
        yield from (Row(side.name, "fgn", n, side, theirs) for side in ours)


def solves() -> Iterator[Row]:
    for n, family in product((8, 128, 2048, 16_384), REAL_AND_COMPLEX):
        c, b = FAMILIES[family](n), operand(n)
        ours = partial(solve_toeplitz, c, b)
        peers = {"scipy": partial(scipy.linalg.solve_toeplitz, c, b)}
        yield Row("solve", family, n, *duel(ours, peers, partial(solve_error, c, b)))


def batched_solves() -> Iterator[Row]:
    count, n = 10_000, 16
    columns = cvl_batch(count, n)
    matrices, b = stacked(columns), operand(count * n).reshape(count, n, 1)
    ours = partial(solve_toeplitz, columns, b)
    peers = {"stacked solve": partial(np.linalg.solve, matrices, b)}
    error = partial(_stack_error, matrices, b)
    yield Row("batched solves", "cvl", n, *duel(ours, peers, error))

    # The predictor is the solution for the first unit vector, scaled.
    unit = np.zeros_like(b)
    unit[:, 0] = 1

    def predictor_error(x: Any) -> float:
        if isinstance(x, tuple):
            x = (x.predictor / x.errors[:, -1:])[..., None]
        return _stack_error(matrices, unit, x)

    ours = partial(levinson, columns, axis=1)
    peers = {"stacked solve": partial(np.linalg.solve, matrices, unit)}
    yield Row("levinson", "cvl", n, *duel(ours, peers, predictor_error))


def _stack_error(matrices: np.ndarray, b: np.ndarray, x: np.ndarray) -> float:
    norm = partial(np.linalg.norm, axis=(1, 2))
    scale = np.linalg.eigvalsh(matrices)[:, -1] * norm(x) + norm(b)
    return float(np.max(norm(matrices @ x - b) / scale) / MAX_BACKWARD_ERROR)


def likelihoods() -> Iterator[Row]:
    def structured(c: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, float]:
        covariance = ToeplitzOperator(c)
        return covariance.solve(y), covariance.slogdet()[1]

    def dense(c: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, float]:
        matrix = scipy.linalg.toeplitz(c).T
        factor = scipy.linalg.cho_factor(matrix, overwrite_a=True, check_finite=False)
        x = scipy.linalg.cho_solve(factor, y, check_finite=False)
        return x, 2 * np.log(factor[0].diagonal()).sum()

    def error(c: np.ndarray, y: np.ndarray, result: tuple) -> float:
        return solve_error(c, y, result[0])

    for n in (128, 2048):
        data = FAMILIES["fgn"](n), operand(n)
        peers = {"dense Cholesky": partial(dense, *data)}
        sides = duel(partial(structured, *data), peers, partial(error, *data))
        yield Row("likelihood", "fgn", n, *sides)


def least_squares() -> Iterator[Row]:
    m, n, damp = 200_000, 400, 1.0
    c, r, b = np.split(operand(2 * m + n), [m, m + n])
    matrix = np.zeros((m + n, n), order="F")
    matrix[:m], matrix[m:] = scipy.linalg.toeplitz(c, r), damp * np.eye(n)
    padded = np.pad(b, (0, n))

    def error(x: np.ndarray) -> float:
        # No singular value is under `damp`, so the gradient bounds the norm's excess.
        residual = matrix @ x - padded
        slope = np.linalg.norm(residual @ matrix) / damp / np.linalg.norm(residual)
        return float(slope**2 / 2 / MAX_EXCESS)

    def ours() -> np.ndarray:
        return ToeplitzOperator(c, r).lstsq(b, damp=damp)

    def lapack() -> np.ndarray:
        return scipy.linalg.lstsq(matrix, padded, check_finite=False)[0]

    yield Row("lstsq", "gaussian", m, *duel(ours, {"scipy lstsq": lapack}, error, 1))
