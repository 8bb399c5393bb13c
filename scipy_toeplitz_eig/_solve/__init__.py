"""Products, solves and determinants for any Toeplitz matrix, given by its edges."""

from scipy_toeplitz_eig._solve.cholesky import CholeskyFactor
from scipy_toeplitz_eig._solve.determinant import SlogdetResult
from scipy_toeplitz_eig._solve.solver import Solver, is_direct, warn

__all__ = ["CholeskyFactor", "SlogdetResult", "Solver", "is_direct", "warn"]
