"""The last touches to a solution: its vectors' phase, its range, and its form."""

import math
import warnings
from typing import Any

import numpy as np
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._bracket import Solution
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import entry_name


def as_result(solution: Solution, return_info: Any, stacklevel: int) -> Any:
    """Return what the user asked for, and warn as the caller would at `stacklevel`."""
    check_range(solution.values)
    if solution.shortfall is not None:
        advice = "pass return_info=True to see it, or loosen tol"
        message = f"{solution.shortfall}; {advice}"
        warnings.warn(message, LinAlgWarning, stacklevel=stacklevel + 1)
    values, vectors, info, _ = solution
    if vectors is None:
        return (values, info) if return_info else values
    return (values, vectors, info) if return_info else (values, vectors)


def with_fixed_phases(solution: Solution) -> Solution:
    """Return the solution with `fix_phases` applied to any vectors that it has."""
    values, vectors, info, shortfall = solution
    if vectors is None:
        return solution
    return Solution(values, fix_phases(vectors), info, shortfall)


def fix_phases(vectors: Array) -> Array:
    """Turn each column of a matrix or a stack so that its leading entry is positive.

    `vectors` may be overwritten.
    """
    rows = np.ascontiguousarray(vectors.mT)
    # A lone vector may belong to a cache. Several are new, and costly to copy.
    turned = rows if rows.shape[-2] > 1 else np.empty(rows.shape, rows.dtype)
    core.fix_phases(rows, turned)
    return turned.mT


def check_range(values: Array) -> None:
    """Refuse an eigenvalue that overflowed."""
    if values.size == 1 and abs(values.item()) < math.inf:
        return
    if core.largest(np.ascontiguousarray(values)) == math.inf:
        index = np.unravel_index(np.abs(values).argmax(), values.shape)
        raise OverflowError(
            f"the eigenvalue {entry_name('w', index)} is beyond the range of float64; "
            "divide c by a constant first"
        )
