"""The whole spectrum, in O(n³) time. docs/dense.rst derives its bounds."""

from scipy_toeplitz_eig._dense.spectrum import (
    MAX_BLOCK_ORDER,
    NAME,
    Spectrum,
    max_order,
)

__all__ = ["MAX_BLOCK_ORDER", "NAME", "Spectrum", "max_order"]
