"""The route of ``method="auto"`` for one eigenvalue: its stages, a file for each."""

from scipy_toeplitz_eig._auto.laguerre import (
    is_small,
    solve_small,
    solve_small_stack,
)
from scipy_toeplitz_eig._auto.stages import Auto

__all__ = ["Auto", "is_small", "solve_small", "solve_small_stack"]
