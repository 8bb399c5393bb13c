"""Subspace tools: symmetry classes, orthogonalisation and projected eigenproblems."""

from scipy_toeplitz_eig._krylov.parity import (
    ONE_CLASS,
    Classes,
    join,
    split,
    toeplitz_classes,
)
from scipy_toeplitz_eig._krylov.projected import (
    all_pairs,
    length,
    orthonormalise,
    solved,
)
from scipy_toeplitz_eig._krylov.tridiagonal import Tridiagonal

__all__ = [
    "ONE_CLASS",
    "Classes",
    "Tridiagonal",
    "all_pairs",
    "join",
    "length",
    "orthonormalise",
    "solved",
    "split",
    "toeplitz_classes",
]
