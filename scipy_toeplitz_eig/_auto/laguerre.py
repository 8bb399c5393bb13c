"""The compiled form of shift-invert, for one small matrix or a stack of them.

The iteration is in ``_kernels/src/eigen/laguerre.hpp``.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from scipy_toeplitz_eig._bracket import (
    UNSEEN,
    EigenInfo,
    Request,
    Solution,
    out_of_steps,
)
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array, FloatArray
from scipy_toeplitz_eig.methods._shift_invert import ShiftInvert

# Up to these orders, O(n²) compiled steps beat O(n log² n) steps driven from Python.
MAX_REAL_ORDER, MAX_COMPLEX_ORDER = 384, 256
# Only the compiled steps gain from a batch's threads, which extend their lead to here.
MAX_THREADED_ORDER = 512
# The kernel bisects after 48 guided steps, and 64 halvings close any bracket.
MAX_STEPS = 128

# The numbers of steps, products, solves and factorizations.
Work: TypeAlias = tuple[int, int, int, int]


def is_small(order: int, is_complex: bool, threads: int) -> bool:
    """Return whether this route is the faster, if `threads` matrices run at once."""
    limit = MAX_COMPLEX_ORDER if is_complex else MAX_REAL_ORDER
    return order <= MAX_THREADED_ORDER and order**2 <= threads * limit**2


@dataclass(frozen=True)
class Laguerre(ShiftInvert):
    """What ``method="auto"`` runs for one eigenvalue of a small matrix."""

    _takes_stacks = True

    def _solve_column(
        self, column: Array, sign: int, request: Request, options: FFTOptions
    ) -> Solution:
        trace = np.empty((_step_limit(request), 3))
        results, converged, vectors, work = _run(column[None], sign, request, trace)
        steps, info = work[0], UNSEEN
        if request.want_info or not converged:
            history = _signed(trace[:steps, 0].copy(), sign)
            info = _info(results, sign, request, work, history)
        if request.callback is not None:
            for step in range(1, steps + 1):
                state, so_far = trace[step - 1, :, None], (step, 1, 0, step)
                request.callback(_info(state, sign, request, so_far, history[:step]))
        if converged:
            vectors = None if vectors is None else vectors.T
            return Solution(_signed(results[0], sign), vectors, info)
        if steps == len(trace):
            raise out_of_steps(info)
        # Inverse iteration stalled, which the general route has remedies for.
        request = request._replace(callback=None)
        return super()._solve_column(column, sign, request, options)

    def _solve_stack(
        self, columns: Array, sign: int, request: Request
    ) -> tuple[Solution, Array]:
        results, converged, vectors, work = _run(columns, sign, request, None)
        results = results[:, :, None]
        info = _info(results, sign, request, work, np.empty(0))
        vectors = None if vectors is None else vectors[:, :, None]
        return Solution(results[0] * sign, vectors, info), ~converged


def _signed(array: Array, sign: int) -> Array:
    return array if sign > 0 else -array


def _step_limit(request: Request) -> int:
    return min(request.maxiter or MAX_STEPS, MAX_STEPS)


def _run(
    columns: Array, sign: int, request: Request, trace: FloatArray | None
) -> tuple[FloatArray, Array, Array | None, Work]:
    results, converged = np.empty((4, len(columns))), np.empty(len(columns), bool)
    vectors = np.empty(columns.shape, columns.dtype) if request.want_vectors else None
    work = core.laguerre(
        _signed(columns, sign),
        request.tol,
        _step_limit(request),
        results,
        converged,
        vectors,
        trace,
    )
    return results, converged, vectors, work


def _info(
    results: FloatArray, sign: int, request: Request, work: Work, history: FloatArray
) -> EigenInfo:
    lower, upper = (results[1], results[2]) if sign > 0 else (-results[2], -results[1])
    residual_norm = results[3] if request.want_vectors and len(results) > 3 else None
    return EigenInfo(lower, upper, residual_norm, ShiftInvert.name, *work, history)
