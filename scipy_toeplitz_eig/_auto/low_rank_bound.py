"""Bounds on the two smallest eigenvalues from the lowest points of an embedding.

Lower every eigenvalue μ of the embedding to at most a cap β. Its corner T then lies
above βI − Σ (β − μ) g gᴴ, where the sum is over the few points under the cap, and g is
a point's Fourier vector cut to the order n. For the odd angle m that is the tone
g[k] = exp(−iπm(k − (n − 1)/2)/N)/√N, centred so that inner products are real.
"""

import math

import numpy as np

from scipy_toeplitz_eig._auto.state import State
from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._fft.phasors import turned
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length
from scipy_toeplitz_eig._types import EPS, Array

# Deep points are weighed in a bracket of up to this many tolerances, if they reach this
# share of it under the rest of the spectrum.
MAX_WIDTH = 16
MIN_DEPTH = 1 / 4
# A simple minimum of the symbol has few points under the eigenvalue, and twice as many
# give nearly the best bound on the second eigenvalue that this embedding has.
TEMPLE_POINTS = 8
# An entry of the tones' Gram matrix is off by at most this, times the largest depth.
ENTRY_ERROR = 10 * EPS


def weigh_deepest_points(state: State) -> None:
    """Narrow a bracket that a few deep points of the embedding keep just open.

    Only half of a point's Fourier vector lies in the matrix, so a lone point counts
    for half its depth.
    """
    search, embedding, order = state.search, state.embedding, state.problem.order
    # With this many points, the small eigenproblem costs about one FFT.
    count, width = math.isqrt(order) // 2, search.upper - search.lower
    if search.closed or count < 4 or width > MAX_WIDTH * search.tolerance:
        return
    level = embedding.least + MIN_DEPTH * width
    if np.count_nonzero(embedding.eigenvalues < level) > count:
        return
    bound = LowRankBound(embedding, order, count)
    search.bound_below(bound.first, embedding.error)
    is_rough = not state.problem.tones.shape().is_smooth
    if is_rough and search.vector is None and not search.closed:
        search.offer(bound.vector())


def may_stand_alone(state: State, value: float) -> bool:
    """Return whether the embedding could show that one eigenvalue lies near `value`."""
    embedding = state.embedding
    if state.problem.tones.is_paired or embedding.grid.size <= TEMPLE_POINTS:
        return False
    middle = embedding.lowest_points(TEMPLE_POINTS + 1)[TEMPLE_POINTS // 2]
    return value <= embedding.eigenvalues.item(middle)


def apply_temple(state: State) -> None:
    """Raise the lower bound to the best vector's quotient, if that stands alone.

    Let x have the quotient ρ and the residual r, let β ≤ λ₂, and let e = ρ − λ₁.
    Expanding x in eigenvectors gives e/(β − λ₁) ≤ rᴴ(T − s)⁻¹r (β − s)/(β − ρ)² for any
    s < λ₁. As s → −∞ this is Temple's inequality. A near s discounts the part of r that
    belongs to large eigenvalues, and an embedding's inverse bounds that of its corner.
    """
    search, embedding = state.search, state.embedding
    x, product, quotient = search.vector, search.product, search.quotient
    eigenvalues, margin = embedding.eigenvalues, embedding.error
    if search.closed or x is None or not may_stand_alone(state, quotient):
        return
    assert product is not None
    second = LowRankBound(embedding, len(x), TEMPLE_POINTS).second - margin
    gap = second - quotient - search.quotient_error
    if gap <= 0:
        return
    floor = min(embedding.least, quotient) - margin
    clearance = max(quotient - floor, 4 * margin)
    shift, residual = floor - clearance, product - quotient * x
    with embedding.transform() as transform:
        spectrum = transform.forward(residual)
        energy = np.vdot(spectrum, spectrum / (eigenvalues - (shift + margin))).real
    # The residual is only known to within the error of a product and of this transform.
    error = state.problem.product_error + search.quotient_error + search.cushion
    error += embedding.rounding * search.residual_norm()
    size = 1.01 * math.sqrt(energy / len(eigenvalues)) + error / math.sqrt(clearance)
    share = (size / gap) ** 2 * (second - shift)
    if share < 1:
        search.bound_by_quotient(
            share / (1 - share) * (gap + 2 * search.quotient_error)
        )


class LowRankBound:
    """A matrix under the corner of `embedding`, exact at its `count` lowest points.

    Attributes
    ----------
    first, second
        Lower bounds on the two smallest eigenvalues, but for `embedding.error`.
    """

    def __init__(self, embedding: HermitianEmbedding, order: int, count: int) -> None:
        self._embedding, self._order = embedding, order
        eigenvalues = embedding.eigenvalues
        lowest = embedding.lowest_points(count + 1)
        cap, points = eigenvalues.item(lowest[count]), lowest[:count]
        self._angles = angles = embedding.grid.angles(points)
        self._weights = np.sqrt(cap - eigenvalues[points])

        # A real matrix's point stands for a cosine, which is even, and an odd sine.
        grams = np.empty((1 if embedding.dtype.kind == "c" else 2, count, count))
        core.tone_grams(angles, self._weights, order, embedding.length, grams)
        depths, self._vectors = np.linalg.eigh(grams)
        self._class = int(depths.argmax()) // count
        ranked = sorted(depths.ravel().tolist())
        second, first = ranked[-2:]

        # By Weyl's and Ostrowski's theorems, the depths are as good as their vectors.
        v, deepest = self._vectors, max(first, -ranked[0], cap - embedding.least)
        grams -= (v * depths[:, None]) @ v.mT
        overlaps = v.mT @ v
        overlaps.reshape(len(v), -1)[:, :: count + 1] -= 1
        error = length(grams) + deepest * length(overlaps)
        error += deepest * count * (ENTRY_ERROR + 2 * (count + 2) * EPS)
        top = cap - 1.01 * error
        self.first, self.second = top - first, top - second

    def vector(self) -> Array:
        """Return a multiple of the eigenvector of `first`, a guess at the matrix's."""
        embedding, angles = self._embedding, self._angles
        amplitudes = self._vectors[self._class, :, -1] * self._weights * 1j**self._class
        amplitudes = amplitudes * turned(
            (self._order - 1) * angles, 2 * embedding.length
        )
        with embedding.transform() as transform:
            transform.spectrum[:] = 0
            transform.spectrum[transform.grid.points(angles)[0]] = amplitudes
            return transform.backward(0, self._order)
