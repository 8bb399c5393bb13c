"""The whole spectrum, in O(n³) time. docs/internals/dense.rst derives its bounds."""

from scipy_toeplitz_eig._dense.small import small_spectrum
from scipy_toeplitz_eig._dense.spectrum import NAME, Spectrum

__all__ = ["NAME", "Spectrum", "small_spectrum"]
