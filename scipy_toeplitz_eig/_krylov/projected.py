"""Helpers for a small basis and its projected eigenproblem."""

import math
from typing import TypeVar

import numpy as np
from scipy.linalg import LinAlgError

from scipy_toeplitz_eig._types import Array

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
