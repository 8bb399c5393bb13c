"""Products, solves and determinants for any Toeplitz matrix, given by its edges."""

from scipy_toeplitz_eig._solve.cholesky import CholeskyFactor
from scipy_toeplitz_eig._solve.determinant import SlogdetResult
from scipy_toeplitz_eig._solve.solver import (
    MAX_REPEATED_ORDER,
    Solver,
    is_direct,
    solve_at_once,
    warn,
)

__all__ = [
    "MAX_REPEATED_ORDER",
    "CholeskyFactor",
    "SlogdetResult",
    "Solver",
    "is_direct",
    "solve_at_once",
    "warn",
]
