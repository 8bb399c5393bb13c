"""The route of ``method="auto"`` for one eigenvalue: its stages, a file for each."""

from scipy_toeplitz_eig._auto.laguerre import Laguerre, is_small
from scipy_toeplitz_eig._auto.stages import Auto

__all__ = ["Auto", "Laguerre", "is_small"]
