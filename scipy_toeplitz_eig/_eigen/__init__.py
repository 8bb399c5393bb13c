"""The eigensolver's front door: input forms, routing and batches."""

from scipy_toeplitz_eig._eigen.api import toeplitz_eigmax, toeplitz_eigmin
from scipy_toeplitz_eig._eigen.eigh import toeplitz_eigh

__all__ = ["toeplitz_eigh", "toeplitz_eigmax", "toeplitz_eigmin"]
