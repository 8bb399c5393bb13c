"""Factor a shifted Hermitian Toeplitz matrix by the Schur or Durbin recurrence."""

import numpy as np

from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.superfast import Superfast
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

# The plain recurrence is about as fast up to this order, and up to this bandwidth when
# the predictor can be spared.
MAX_PLAIN_ORDER = 512
MAX_PLAIN_BANDWIDTH = 256


def factor(
    column: Array,
    shift: float = 0.0,
    *,
    definite: bool = True,
    plain: bool = False,
    spare: float = -1.0,
    options: FFTOptions = DEFAULT_OPTIONS,
) -> Factorization | None:
    """Factor T − shift·I, or return None if a pivot is not positive.

    `column` is contiguous, in double precision and scaled to order one. Without
    `definite`, any nonzero pivots are accepted, and the result may be inaccurate.
    `plain` insists on the O(n²) recurrence, which runs in double-double and so can be
    believed. The superfast one can misjudge a matrix that is nearly singular. If the
    coherence looks to be at most `spare`, the predictor is left empty, to save time.
    """
    pivots = np.empty(len(column))
    pivots[0] = column[0].real - shift
    if pivots[0] == 0 or (definite and not pivots[0] > 0):
        return None
    steps = len(column) - 1
    generator = np.empty((2, steps), column.dtype)
    generator[0], generator[1] = column[1:], column[:-1]
    generator[1, :1] = pivots[0]
    banded = spare >= 0 and not column[MAX_PLAIN_BANDWIDTH + 1 :].any()
    if steps and not (plain or banded or len(column) <= MAX_PLAIN_ORDER):
        return Superfast(column.dtype, definite, options).factor(
            generator, pivots, spare
        )

    reflections = np.empty(steps, column.dtype)
    if core.schur(generator, reflections, pivots[1:], definite, None) < steps:
        return None
    if spare >= 0:
        return Factorization(pivots, column[:0])
    predictor = np.empty_like(column)
    core.step_up(reflections, predictor)
    return Factorization(pivots, predictor)


def durbin(column: Array, shift: float) -> Factorization | None:
    """Factor T − shift·I by Durbin's recurrence, with pivots of either sign.

    The last pivot may be zero. Returns None if an earlier one is.
    """
    pivots, predictor = np.empty(len(column)), np.empty_like(column)
    if core.durbin(column, shift, predictor, pivots) < len(column):
        return None
    return Factorization(pivots, predictor)
