"""Subspace tools: symmetry classes, orthogonalisation and projected eigenproblems."""

from scipy_toeplitz_eig._krylov.parity import join, split
from scipy_toeplitz_eig._krylov.projected import all_pairs, lowest_pair, orthonormalise
from scipy_toeplitz_eig._krylov.tridiagonal import Tridiagonal

__all__ = ["Tridiagonal", "all_pairs", "join", "lowest_pair", "orthonormalise", "split"]
