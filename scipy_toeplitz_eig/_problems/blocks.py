"""Reduce Hermitian Toeplitz matrices to real symmetric blocks, and map vectors back.

With J the reversal, JTJ is the conjugate of T. So a real T maps the symmetric vectors
(x, Jx)/√2 to themselves, and the skew ones (x, −Jx)/√2 too. On them it is the leading
quarter of T + TJ and of T − TJ. A complex T maps the vectors (x + iJx)/√2, for real x,
to themselves, and on them it is Re T − Im TJ.
"""

import numpy as np

from scipy_toeplitz_eig._problems.base import DenseForm
from scipy_toeplitz_eig._scaling import scale_rows
from scipy_toeplitz_eig._types import Array, FloatArray

ROOT_HALF = 0.5**0.5
# A block of this order takes minutes, and a few gigabytes with its evidence.
MAX_BLOCK_ORDER = 8192


def max_order(is_complex: bool) -> int:
    """Return the largest order of a Toeplitz matrix whose blocks are within reach."""
    return MAX_BLOCK_ORDER if is_complex else 2 * MAX_BLOCK_ORDER


def toeplitz_form(columns: Array) -> DenseForm:
    """Return the Toeplitz matrix of each row of `columns`, finite and contiguous."""
    scaled, exponents = scale_rows(columns)
    assemble = complex_vectors if columns.dtype.kind == "c" else real_vectors
    return DenseForm(real_blocks(scaled), exponents, assemble)


def real_blocks(columns: Array) -> list[FloatArray]:
    """Return one stack of blocks for each class of vectors, the symmetric class first.

    The spectrum of a row's Toeplitz matrix is the union of its blocks' spectra.
    """
    order = columns.shape[1]
    diagonals = np.concatenate([columns[:, :0:-1].conj(), columns], axis=1)
    if columns.dtype.kind == "c":
        real, imag = diagonals.real.copy(), diagonals.imag.copy()
        imag[:, order - 1] = 0
        return [_hankel(real, order)[:, :, ::-1] - _hankel(imag, order)]

    half, size = order // 2, (order + 1) // 2
    hankel = _hankel(diagonals, order)
    toeplitz = hankel[:, :, ::-1]
    symmetric = np.add(toeplitz[:, :size, :size], hankel[:, :size, :size], order="C")
    if order % 2:
        # The middle entry of a symmetric vector has no mirror image.
        symmetric[:, half, :half] *= ROOT_HALF
        symmetric[:, :half, half] *= ROOT_HALF
        symmetric[:, half, half] = columns[:, 0]
    skew = np.subtract(toeplitz[:, :half, :half], hankel[:, :half, :half], order="C")
    return [symmetric, skew] if half else [symmetric]


def _hankel(diagonals: FloatArray, order: int) -> FloatArray:
    """Return a view of each matrix whose entry (i, j) is ``diagonals[i + j]``."""
    size = diagonals.itemsize
    shape, strides = (
        (len(diagonals), order, order),
        (size * (2 * order - 1), size, size),
    )
    return np.ndarray(shape, float, np.ascontiguousarray(diagonals), strides=strides)


def real_vectors(bases: list[Array], chosen: Array) -> Array:
    """Return, as rows, the vectors of real matrices from those of their blocks.

    The bases hold vectors as rows, which `chosen` numbers through both classes.
    """
    order, first = sum(basis.shape[1] for basis in bases), 0
    half, vectors = order // 2, np.empty((*chosen.shape, order))
    # At an odd order this is the middle entry, which is zero in a skew vector.
    vectors[:, :, half] = 0
    for basis, parity in zip(bases, (1, -1), strict=False):
        size = basis.shape[1]
        rows, places = np.nonzero((first <= chosen) & (chosen < first + size))
        x = basis[rows, chosen[rows, places] - first]
        x[:, :half] *= ROOT_HALF
        vectors[rows, places, :size] = x
        if parity < 0:
            np.negative(x, out=x)
        vectors[rows, places, order - half :] = x[:, :half][:, ::-1]
        first += size
    return vectors


def complex_vectors(bases: list[Array], chosen: Array) -> Array:
    """Return, as rows, the vectors of complex matrices from those of their blocks."""
    x = own_vectors(bases, chosen)
    vectors = np.empty(x.shape, complex)
    np.multiply(x, ROOT_HALF, out=vectors.real)
    np.multiply(x[:, :, ::-1], ROOT_HALF, out=vectors.imag)
    return vectors


def own_vectors(bases: list[Array], chosen: Array) -> Array:
    """Return, as rows, the vectors of matrices that are their own single block."""
    return bases[0][np.arange(len(chosen))[:, None], chosen]
