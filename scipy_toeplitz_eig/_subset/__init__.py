"""Several eigenpairs by subspace iteration, with their indices checked by inertia."""

from scipy_toeplitz_eig._subset.method import SeveralShiftInvert

__all__ = ["SeveralShiftInvert"]
