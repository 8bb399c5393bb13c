"""Bound the error of every computed eigenvalue by the residuals of all the vectors.

If AX − X·diag(w) = R with X square, the eigenvalues of a Hermitian A, in order, are
within ‖R‖₂/σₘᵢₙ(X) of w, in order. docs/internals/dense.rst proves it, and derives the
bounds on rounding that are used here. Every array is a stack, and X has the vectors as
columns.
"""

from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._scaling import NEGLIGIBLE, norms
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

ROUNDOFF = EPS / 2
# A leading part keeps this many bits under the length of its row or column. By Cauchy
# and Schwarz, every partial sum in a product of two of them then fits in 53 bits.
LEADING_BITS = 26
# The rows may be this much longer than their power of two, and the columns of X may
# have squared lengths up to 1 + MAX_DEFECT.
HEADROOM = 1.5
MAX_DEFECT = 2.0**-6
# This covers the relative rounding errors in the bound itself, which are under 2⁻²⁴.
INFLATION = 1 + 2.0**-16
# The Frobenius norm can be √m times the 2-norm. Past each of these orders, the matrix
# is squared once more, which takes a square root of that factor.
SQUARING_ORDERS = (32, 1024)


class Evidence(NamedTuple):
    """What the residuals show.

    `radius` bounds the error of each matrix's eigenvalues, and `defect` is the largest
    entry of XᴴX − I.
    """

    radius: FloatArray
    defect: FloatArray
    residual_norms: FloatArray


def examine(matrices: Array, values: FloatArray, vectors: Array) -> Evidence:
    """Return the evidence for computed eigenpairs, however they were found."""
    order = values.shape[1]
    # Any X will do, and tiny entries would make the products slow.
    vectors = np.where(np.abs(vectors) < NEGLIGIBLE, 0, vectors)
    residuals, rounding = accurate_residuals(matrices, values, vectors)
    gram = vectors.conj().mT @ vectors - np.eye(order)
    shrinkage = frobenius(gram) + 2 * order * _sum_error(vectors)
    radius = (_norm_bound(residuals) + rounding) * INFLATION
    radius /= np.sqrt(1 - np.minimum(shrinkage, MAX_DEFECT))
    return Evidence(
        np.where(shrinkage < MAX_DEFECT, radius, np.inf),
        np.abs(gram).max(axis=(1, 2)),
        norms(residuals.mT),
    )


def accurate_residuals(
    matrices: Array, values: FloatArray, vectors: Array
) -> tuple[Array, FloatArray]:
    """Return AX − X·diag(w), and a bound on the Frobenius norm of its rounding error.

    A plain product could be wrong by more than the residual itself. So each factor is
    split into a leading part, whose products BLAS computes exactly, and a small rest.
    """
    row_length = norms(matrices).max(axis=1)[:, None, None]
    a, a_rest = split(matrices, np.ldexp(1.0, np.frexp(row_length / HEADROOM)[1]))
    x, x_rest = split(vectors, 1.0)
    values = values[:, None]
    w, w_rest = split(values, np.ldexp(1.0, np.frexp(values)[1]))

    leading = a @ x
    leading -= x * w
    rest = a @ x_rest
    rest += a_rest @ vectors
    scaled_rest = x_rest * w
    scaled_rest += vectors * w_rest
    rest -= scaled_rest

    x_size, rest_size = frobenius(vectors), frobenius(x_rest)
    products = frobenius(a) * rest_size + frobenius(a_rest) * x_size
    scalings = np.abs(w).max(axis=(1, 2)) * (rest_size + 2.0**-LEADING_BITS * x_size)
    rounding = _sum_error(vectors) * (products + scalings) + EPS * frobenius(leading)
    leading += rest
    return leading, rounding


def split(array: Array, size: Array | float) -> tuple[Array, Array]:
    """Return the nearest multiples of size·2⁻²⁶, for a power of two, and the rest."""
    unit = size * 2.0**-LEADING_BITS
    leading = np.rint(array * (1 / unit))
    leading *= unit
    return leading, array - leading


def frobenius(matrices: Array) -> FloatArray:
    """Return each matrix's Frobenius norm."""
    return norms(matrices.reshape(len(matrices), -1))


def _sum_error(factor: Array) -> float:
    """Bound an inner product's error, with a few more sums, relative to |x|ᵀ|y|."""
    order = factor.shape[1]
    return ROUNDOFF * (3 * order + 8 if factor.dtype.kind == "c" else order + 4)


def _norm_bound(matrices: Array) -> FloatArray:
    """Return an upper bound on each 2-norm, by ‖R‖₂² = ‖RᴴR‖₂."""
    root = 1.0
    for order in SQUARING_ORDERS:
        if matrices.shape[1] > order:
            matrices, root = matrices.conj().mT @ matrices, root / 2
    return frobenius(matrices) ** root
