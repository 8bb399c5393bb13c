"""Subspace iterations that know nothing of the matrix but its symmetry classes."""

from scipy_toeplitz_eig._krylov.bidiagonal import Bidiagonal, RitzTriplets, left_vectors
from scipy_toeplitz_eig._krylov.correction import corrected
from scipy_toeplitz_eig._krylov.davidson import Davidson
from scipy_toeplitz_eig._krylov.lanczos import Lanczos
from scipy_toeplitz_eig._krylov.projected import length, small_eigh, solved
from scipy_toeplitz_eig._krylov.symmetry import Action, Classes
from scipy_toeplitz_eig._krylov.tridiagonal import Tridiagonal

__all__ = [
    "Action",
    "Bidiagonal",
    "Classes",
    "Davidson",
    "Lanczos",
    "RitzTriplets",
    "Tridiagonal",
    "corrected",
    "left_vectors",
    "length",
    "small_eigh",
    "solved",
]
