"""Determinants as a sign and a logarithm."""

from typing import Any, NamedTuple

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array


class SlogdetResult(NamedTuple):
    """A determinant, which is ``sign * exp(logabsdet)``."""

    sign: Any
    logabsdet: Any


def determinant_of(pivots: Array, sign: complex = 1) -> SlogdetResult:
    """Return `sign` times the product of `pivots`."""
    phase, logarithm = core.slogdet(pivots)
    return SlogdetResult(sign * phase, logarithm)


def signed_pivots(pivots: Array, interchanges: Array) -> Array:
    """Return the pivots of LAPACK's LU, negated wherever it exchanged two rows."""
    return np.where(interchanges == np.arange(len(pivots)), pivots, -pivots)
