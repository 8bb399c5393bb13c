"""How far the given matrix is from the one that is solved, and the widening for that.

By Weyl's inequality, no eigenvalue of the given matrix's Hermitian part lies further
from the solved one's than the 2-norm of their difference.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from scipy_toeplitz_eig._bracket.result import (
    EigenInfo,
    NoConvergence,
    Request,
    Solution,
)
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# This covers the rounding of the sums that measured the departure.
ROUNDED_UP = 1.001
# Under this size, the rounding of a subnormal bound can pass the bound's own cushion.
TINY = 2.0**-900
# Written as a power, this would be zero if it were compiled under flush-to-zero.
SMALLEST_SUBNORMAL = float(np.finfo(float).smallest_subnormal)


def has_objects(c: Any) -> bool:
    """Return whether the entries are Python objects, which `as_numbers` rounds."""
    return not scipy.sparse.issparse(c) and np.asarray(c).dtype.kind == "O"


def lost_in_rounding(
    given: Array, columns: Array, were_objects: bool
) -> FloatArray | None:
    """Bound what double precision loses of each row's matrix, or None if nothing.

    That is the rounding of the `given` entries to `columns`, and that of tiny bounds.
    Entries that `were_objects`, such as fractions, have been rounded once already.
    """
    is_wider = given.dtype.char in "gG" or given.dtype.kind in "iu"
    if not (is_wider or were_objects or np.abs(columns[:, 0].real).min() < TINY):
        return None
    with np.errstate(all="ignore"):
        sizes = np.abs(columns)
        if given.dtype.char in "gG":
            gaps = np.abs(given - columns)
        else:
            is_rounded = were_objects | (is_wider & (sizes >= 2.0**53))
            gaps = EPS * sizes * is_rounded
        is_tiny = (sizes.max(axis=1) < TINY) & given.any(axis=1)
        lost = (2 * gaps.sum(axis=1)).astype(float) + SMALLEST_SUBNORMAL * is_tiny
    return lost if lost.any() else None


def widened(info: EigenInfo, departure: float | FloatArray) -> EigenInfo:
    """Move the bounds outwards, wherever the departure is not zero."""
    with np.errstate(over="ignore"):
        lower = np.nextafter(info.lower - ROUNDED_UP * departure, -np.inf)
        upper = np.nextafter(info.upper + ROUNDED_UP * departure, np.inf)
    return replace(
        info,
        lower=np.where(departure, lower, info.lower),
        upper=np.where(departure, upper, info.upper),
    )


def allowing_for(
    departure: float, solve: Callable[[Request], Solution], request: Request
) -> Solution:
    """Return ``solve(request)``, with every bracket that a user can see widened."""
    if not departure:
        return solve(request)
    if (report := request.callback) is not None:
        request = request._replace(callback=lambda x: report(widened(x, departure)))
    try:
        solution = solve(request)
    except NoConvergence as error:
        error.info = widened(error.info, departure)
        raise
    return solution._replace(info=widened(solution.info, departure))
