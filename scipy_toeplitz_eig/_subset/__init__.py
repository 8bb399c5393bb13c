"""Any part of the spectrum, by Lanczos runs whose indices are settled by inertia."""

from scipy_toeplitz_eig._subset.interval import locate, nothing
from scipy_toeplitz_eig._subset.method import (
    SubsetShiftInvert,
    max_pairs,
    solve_if_separated,
)

__all__ = ["SubsetShiftInvert", "locate", "max_pairs", "nothing", "solve_if_separated"]
