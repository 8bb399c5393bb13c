"""The functions that stand beside those of `scipy.linalg`."""

from scipy_toeplitz_eig._linalg.block_prediction import block_levinson
from scipy_toeplitz_eig._linalg.matmul import matmul_toeplitz
from scipy_toeplitz_eig._linalg.prediction import levinson
from scipy_toeplitz_eig._linalg.solve import solve_toeplitz

__all__ = ["block_levinson", "levinson", "matmul_toeplitz", "solve_toeplitz"]
