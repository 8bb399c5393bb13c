"""The route of ``method="auto"`` for one eigenvalue: its stages, a file for each."""

from scipy_toeplitz_eig._auto.laguerre import (
    MAX_SMALL_ORDER,
    solve_small,
    solve_small_stack,
)
from scipy_toeplitz_eig._auto.stages import Auto

__all__ = ["MAX_SMALL_ORDER", "Auto", "solve_small", "solve_small_stack"]
