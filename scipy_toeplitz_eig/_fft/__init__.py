"""Polynomial products by FFT, with pooled plans."""

from scipy_toeplitz_eig._fft.grid import Grid
from scipy_toeplitz_eig._fft.plans import (
    DEFAULT_BACKEND,
    DEFAULT_OPTIONS,
    Backend,
    FFTOptions,
)
from scipy_toeplitz_eig._fft.transform import (
    Key,
    Transform,
    borrow,
    fast_length,
    filtered,
    transform_error,
)

__all__ = [
    "DEFAULT_BACKEND",
    "DEFAULT_OPTIONS",
    "Backend",
    "FFTOptions",
    "Grid",
    "Key",
    "Transform",
    "borrow",
    "fast_length",
    "filtered",
    "transform_error",
]
