"""The last touches to a solution: its vectors' phase, its range, and its form."""

import warnings
from typing import Any

import numpy as np
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._bracket import Solution
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import entry_name

SMALLEST_NORMAL = 2.0**-1022
# Written as a power, this would be zero if it were compiled under flush-to-zero.
SMALLEST_SUBNORMAL = np.finfo(float).smallest_subnormal


def as_result(solution: Solution, return_info: Any, stacklevel: int) -> Any:
    """Return what the user asked for, and warn as the caller would at `stacklevel`."""
    check_range(solution)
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


def check_range(solution: Solution) -> None:
    """Refuse an eigenvalue that overflowed, and round subnormal bounds outwards."""
    values = solution.values
    if values.size == 1 and SMALLEST_NORMAL <= abs(values.item()) < np.inf:
        return
    sizes = np.abs(values)
    smallest, largest = sizes.min(initial=1), sizes.max(initial=1)
    if largest == np.inf:
        index = np.unravel_index(sizes.argmax(), sizes.shape)
        raise OverflowError(
            f"the eigenvalue {entry_name('w', index)} is beyond the range of float64; "
            "divide c by a constant first"
        )
    if 0 < smallest < SMALLEST_NORMAL:
        tiny = (sizes > 0) & (sizes < SMALLEST_NORMAL)
        solution.info.lower[tiny] -= SMALLEST_SUBNORMAL
        solution.info.upper[tiny] += SMALLEST_SUBNORMAL
