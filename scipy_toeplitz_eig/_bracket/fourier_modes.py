"""An embedding's Fourier vectors, cut to the order of its corner.

The wave of the odd angle m is g[k] = exp(−iπm(k − (n − 1)/2)/N)/√N for k < n. The
corner is Σ μ g gᴴ over the N angles, where μ is the embedding's eigenvalue. Phases are
counted from the centre so that inner products are real.
"""

import math

import numpy as np

from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._fft.phasors import turned
from scipy_toeplitz_eig._types import Array, FloatArray


def inner_products(differences: Array, order: int, length: int) -> FloatArray:
    """Return those of waves whose angles differ by so much: Dirichlet's kernel."""
    # The sines' arguments are folded into ±π/2, where small ones keep their digits.
    folded = (np.multiply.outer((order, 1), differences) + length) % (4 * length)
    folded = length - np.abs(folded - 2 * length)
    above, below = np.sin(folded * (0.5 * math.pi / length))
    result = np.full(differences.shape, order / length)
    return np.divide(above, length * below, out=result, where=differences != 0)


def combine(
    embedding: HermitianEmbedding, order: int, angles: Array, amplitudes: Array
) -> Array:
    """Return a multiple of the waves' sum, or for a real matrix of its real part."""
    amplitudes = amplitudes * turned((order - 1) * angles, 2 * embedding.length)
    with embedding.transform() as transform:
        points, mirrored = transform.grid.points(angles)
        np.conjugate(amplitudes, out=amplitudes, where=mirrored)
        transform.spectrum[:] = 0
        np.add.at(transform.spectrum, points, amplitudes)
        return transform.backward(0, order)
