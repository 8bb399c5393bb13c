"""Widen a bracket for a matrix that is Toeplitz only up to a known departure."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from scipy_toeplitz_eig._bracket import EigenInfo, NoConvergence, Request, Solution

# This covers the rounding of the sums that measured the departure.
ROUNDED_UP = 1.001


def allowing_for(
    departure: float, solve: Callable[[Request], Solution], request: Request
) -> Solution:
    """Return ``solve(request)``, with every bracket that a user can see widened.

    By Weyl's inequality, no eigenvalue moves by more than the departure's 2-norm.
    """
    if not departure:
        return solve(request)

    def widened(info: EigenInfo) -> EigenInfo:
        return replace(
            info,
            lower=np.nextafter(info.lower - ROUNDED_UP * departure, -np.inf),
            upper=np.nextafter(info.upper + ROUNDED_UP * departure, np.inf),
        )

    if (callback := request.callback) is not None:
        request = request._replace(callback=lambda info: callback(widened(info)))
    try:
        solution = solve(request)
    except NoConvergence as error:
        error.info = widened(error.info)
        raise
    return solution._replace(info=widened(solution.info))
