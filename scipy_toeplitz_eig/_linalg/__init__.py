"""The functions that stand beside those of `scipy.linalg`."""

from scipy_toeplitz_eig._linalg.matmul import matmul_toeplitz
from scipy_toeplitz_eig._linalg.prediction import levinson
from scipy_toeplitz_eig._linalg.solve import solve_toeplitz

__all__ = ["levinson", "matmul_toeplitz", "solve_toeplitz"]
