"""The algorithms that ``method=`` selects, as frozen objects with their options."""

from scipy_toeplitz_eig._bracket import Method as _Method
from scipy_toeplitz_eig.methods._dense import Dense
from scipy_toeplitz_eig.methods._inverted_lanczos import InvertedLanczos
from scipy_toeplitz_eig.methods._newton import Newton
from scipy_toeplitz_eig.methods._preconditioned_lanczos import PreconditionedLanczos
from scipy_toeplitz_eig.methods._schur import Schur
from scipy_toeplitz_eig.methods._secular import Secular
from scipy_toeplitz_eig.methods._shift_invert import ShiftInvert
from scipy_toeplitz_eig.methods._trench import Trench

__all__ = [
    "Dense",
    "InvertedLanczos",
    "Newton",
    "PreconditionedLanczos",
    "Schur",
    "Secular",
    "ShiftInvert",
    "Trench",
]

_BY_NAME: dict[str, _Method] = {
    method.name: method
    for method in (
        Dense(),
        ShiftInvert(),
        Secular(),
        InvertedLanczos(),
        PreconditionedLanczos(),
        Schur(),
        Newton(),
        Trench(),
    )
}

# Pickles name these public paths, which leaves the private ones free to change.
for _method in _BY_NAME.values():
    type(_method).__module__ = __name__
