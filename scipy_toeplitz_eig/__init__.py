"""Fast Toeplitz operators and solves, and eigenvalues with a true bracket."""

from scipy_toeplitz_eig import _stored, gallery, methods
from scipy_toeplitz_eig._bracket import EigenInfo, NoConvergence
from scipy_toeplitz_eig._eigen import toeplitz_eigh, toeplitz_eigmax, toeplitz_eigmin
from scipy_toeplitz_eig._linalg import (
    block_levinson,
    levinson,
    matmul_toeplitz,
    solve_toeplitz,
)
from scipy_toeplitz_eig._operators.block import BlockToeplitzOperator
from scipy_toeplitz_eig._operators.hankel import HankelOperator
from scipy_toeplitz_eig._operators.multilevel import MultilevelToeplitzOperator
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._pisarenko import pisarenko

__version__ = "0.2.0"

__all__ = [
    "BlockToeplitzOperator",
    "EigenInfo",
    "HankelOperator",
    "MultilevelToeplitzOperator",
    "NoConvergence",
    "ToeplitzOperator",
    "block_levinson",
    "gallery",
    "levinson",
    "matmul_toeplitz",
    "methods",
    "pisarenko",
    "solve_toeplitz",
    "toeplitz_eigh",
    "toeplitz_eigmax",
    "toeplitz_eigmin",
]

# Pickles name these public paths, which leaves the private ones free to change.
EigenInfo.__module__ = NoConvergence.__module__ = __name__
BlockToeplitzOperator.__module__ = HankelOperator.__module__ = __name__
MultilevelToeplitzOperator.__module__ = __name__
_stored.keep_loadable()
