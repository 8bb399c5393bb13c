"""The eigensolver's front door: input forms, routing and batches."""

from scipy_toeplitz_eig._eigen.api import toeplitz_eigmax, toeplitz_eigmin

__all__ = ["toeplitz_eigmax", "toeplitz_eigmin"]
