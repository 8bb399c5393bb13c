"""Fast Toeplitz operators, and extreme eigenvalues with a true bracket."""

from scipy_toeplitz_eig import _stored, gallery, methods
from scipy_toeplitz_eig._bracket import EigenInfo, NoConvergence
from scipy_toeplitz_eig._eigen import *  # noqa: F403
from scipy_toeplitz_eig._linalg import *  # noqa: F403
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._pisarenko import pisarenko

__all__ = [
    "EigenInfo",
    "NoConvergence",
    "ToeplitzOperator",
    "gallery",
    "methods",
    "pisarenko",
    "toeplitz_eigmax",  # noqa: F405
    "toeplitz_eigmin",  # noqa: F405
]

# Pickles name these public paths, which leaves the private ones free to change.
EigenInfo.__module__ = NoConvergence.__module__ = __name__
_stored.keep_loadable()
