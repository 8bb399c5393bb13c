"""Shift and invert, with shifts that rise towards the eigenvalue."""

from scipy_toeplitz_eig.methods._shift_invert.method import ShiftInvert
from scipy_toeplitz_eig.methods._shift_invert.shifts import ShiftInvertIteration

__all__ = ["ShiftInvert", "ShiftInvertIteration"]
