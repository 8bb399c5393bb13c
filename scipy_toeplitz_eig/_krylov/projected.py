"""Helpers for a small basis and its projected eigenproblem."""

import math
from typing import TypeVar

import numpy as np
from scipy.linalg import LinAlgError

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array, FloatArray

# Up to this order, the compiled QL iteration ends sooner than a call of LAPACK.
MAX_COMPILED_ORDER = 24

_T = TypeVar("_T")


def length(x: Array) -> float:
    """Return the 2-norm of a vector whose squares are within range."""
    # The method spares NumPy's dispatch, which is most of the time for a short vector.
    is_plain = x.ndim == 1 and x.dtype.kind == "f"
    return math.sqrt(x.dot(x) if is_plain else np.vdot(x, x).real)


def solved(outcome: _T | None) -> _T:
    """Return the outcome of a projected eigenproblem, which is None after a failure."""
    if outcome is None:
        raise LinAlgError("a projected eigenproblem did not converge")
    return outcome


def small_eigh(matrices: FloatArray, size: float) -> tuple[FloatArray, FloatArray]:
    """Return the eigenvalues, in no order, and rows of eigenvectors of a real stack.

    `size` is about that of its largest entry.
    """
    values, vectors = np.empty(matrices.shape[:2]), np.empty(matrices.shape)
    is_small = matrices.shape[1] <= MAX_COMPILED_ORDER and 2.0**-200 < size < 2.0**200
    if is_small and core.symmetric_eigen(matrices, values, vectors):
        return values, vectors
    values, columns = np.linalg.eigh(matrices)
    return values, columns.mT
