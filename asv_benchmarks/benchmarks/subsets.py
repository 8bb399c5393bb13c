"""The largest eigenpairs beside ARPACK, and interior ones beside LAPACK's subset."""

import time
from typing import Any

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import LinearOperator, eigsh

from scipy_toeplitz_eig import toeplitz_eigh, toeplitz_eigmax

from . import axis, common
from .accuracy import allowance
from .families import FAMILIES, NINE
from .peers import MAX_STEPS, fft_operator

# ARPACK is skipped where it has not finished in this many seconds.
PEER_SECONDS = 10.0
MAX_LAPACK_ORDER = 4096


def residual_error(c: np.ndarray, w: np.ndarray, v: np.ndarray) -> float:
    """Return the largest residual norm over δ."""
    norm = max(abs(toeplitz_eigmax(sign * c)[0].item()) for sign in (1, -1))
    residuals = np.linalg.norm(fft_operator(c) @ v - v * w, axis=0)
    return float(residuals.max() / allowance(len(c), norm))


class Largest(common.Benchmark):
    """The k largest pairs, set-up included."""

    param_names = ("n", "k", "family", "solver")
    params = (
        axis(2000, 30_000),
        axis(1, 10),
        axis(*NINE, "gaussian"),
        ["ours", "eigsh"],
    )
    timeout = 120

    def setup(self, n: int, k: int, family: str, solver: str) -> None:
        self.c, self.k, self.solver = FAMILIES[family](n), k, solver
        if solver == "eigsh":
            self._skip_unless_quick()

    def _run(self) -> Any:
        if self.solver == "ours":
            return toeplitz_eigmax(self.c, self.k)
        return eigsh(fft_operator(self.c), self.k, which="LA", maxiter=MAX_STEPS)

    def _skip_unless_quick(self) -> None:
        operator, deadline = fft_operator(self.c), time.process_time() + PEER_SECONDS

        def multiply(x: np.ndarray) -> np.ndarray:
            if time.process_time() > deadline:
                raise NotImplementedError("eigsh does not finish")
            return operator.matvec(x)

        timed = LinearOperator(operator.shape, multiply, dtype=operator.dtype)
        eigsh(timed, self.k, which="LA", maxiter=MAX_STEPS)

    def time_eigmax(self, *params: object) -> None:
        self._run()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return residual_error(self.c, *self._run())


class Interior(common.Benchmark):
    """Ten pairs by index, a third of the way up the spectrum, set-up included."""

    param_names = ("n", "family", "solver")
    params = (axis(4096, 10**4, 10**5), axis(*NINE, "gaussian"), ["ours", "eigh"])
    timeout = 300

    def setup(self, n: int, family: str, solver: str) -> None:
        if solver == "eigh" and n > MAX_LAPACK_ORDER:
            raise NotImplementedError("the dense matrix is too large")
        self.c, self.solver = FAMILIES[family](n), solver
        self.subset = n // 3, n // 3 + 9

    def _run(self) -> Any:
        if self.solver == "ours":
            return toeplitz_eigh(self.c, subset_by_index=self.subset)
        matrix = scipy.linalg.toeplitz(self.c)
        return scipy.linalg.eigh(matrix, subset_by_index=self.subset)

    def time_eigh(self, *params: object) -> None:
        self._run()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return residual_error(self.c, *self._run())
