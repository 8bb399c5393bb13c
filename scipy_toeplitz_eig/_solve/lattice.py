"""The matrix U of backward predictors, applied by a tree in O(n log² n).

Column k of U holds the backward predictor bₖ of order k, so U is unit upper triangular
and Uᴴ T U is the diagonal of pivots. With the forward predictor aₖ and gₖ = z bₖ, a
step is (a, g) ← (a + κg, z(κ̄a + g)). A node of the tree covers m steps. Its transfer
(A, B) maps the (a, g) that enter it by [[A, B], [B̃, Ã]], where X̃ = zᵐ X̄(1/z), and its
share of Σ wₖ gₖ is Pa + Qg. Both pairs come from its halves' by the same product.
"""

import numpy as np

from scipy_toeplitz_eig._fft import fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.sliced import SlicedTransform, Spectra, exact_sum
from scipy_toeplitz_eig._types import Array

# Up to this many steps, the compiled recurrence beats one more level of FFTs.
MAX_LEAF = 128


class Lattice:
    """U, from reflection coefficients of shape (words, n − 1).

    Operands and results have the shape (words, rows, n).
    """

    def __init__(self, reflections: Array, slices: int, workers: int) -> None:
        words, self._order = len(reflections), reflections.shape[1] + 1
        depth = ((self._order - 1) // MAX_LEAF).bit_length()
        leaf = fast_length(-(-self._order >> depth))
        self._length = leaf << depth
        self._reflections = self._padded(reflections).reshape(words, -1, leaf)
        transfers = np.empty((words, 1 << depth, 2, leaf), reflections.dtype)
        core.lattice_leaves(self._reflections, None, transfers, False)
        # From the leaves up, each level's transform and its first halves' transfers.
        self._levels: list[tuple[SlicedTransform, Spectra]] = []
        for level in range(1, depth + 1):
            length, real = leaf << level, reflections.dtype.kind == "f"
            transform = SlicedTransform(length, real, slices, workers)
            first = transform.forward(transfers[:, ::2])
            self._levels.append((transform, first))
            if level < depth:
                transfers = transform.multiply(_join, first, transfers[:, 1::2], length)

    def multiply(self, weights: Array) -> Array:
        """Return U w."""
        (words, rows, n), leaf = weights.shape, self._reflections.shape[2]
        leaves = self._padded(weights).reshape(words, -1, leaf)
        pairs = np.empty((*leaves.shape[:2], 2, leaf), weights.dtype)
        core.lattice_leaves(self._reflections, leaves, pairs, False)
        pairs = pairs.reshape(words, rows, -1, 2, leaf)
        for transform, first in self._levels:
            early, late = pairs[:, :, ::2], pairs[:, :, 1::2]
            pairs = transform.multiply(_join, first, late, transform.length)
            start = pairs[..., : early.shape[-1]]
            start[...] = exact_sum(start, early)
        # At the root, a = 1 and g = z.
        p, q = pairs[:, :, 0, 0], pairs[:, :, 0, 1]
        q[..., :-1] = exact_sum(q[..., :-1], p[..., 1:])
        return q[..., :n]

    def multiply_adjoint(self, x: Array) -> Array:
        """Return Uᴴ x."""
        (words, rows, n), leaf = x.shape, self._reflections.shape[2]
        pairs = np.zeros((words, rows, 1, 2, self._length), x.dtype)
        pairs[:, :, 0, 0, 1:n], pairs[:, :, 0, 1, :n] = x[..., :-1], x
        for transform, first in reversed(self._levels):
            half = transform.length // 2
            halves = pairs[..., :half], transform.multiply(_split, first, pairs, half)
            pairs = np.stack(halves, axis=3).reshape(words, rows, -1, 2, half)
        pairs = pairs.reshape(words, -1, 2, leaf)
        weights = np.empty((*pairs.shape[:2], leaf), x.dtype)
        core.lattice_leaves(self._reflections, weights, pairs, True)
        return weights.reshape(words, rows, -1)[..., :n]

    def _padded(self, x: Array) -> Array:
        padded = np.zeros((*x.shape[:-1], self._length), x.dtype)
        padded[..., : x.shape[-1]] = x
        return padded


def _join(transfer: Array, pair: Array) -> Array:
    """Return the spectra of (P, Q) [[A, B], [B̃, Ã]]. At the points, zᵐ alternates."""
    product = transfer[..., ::-1, :].conj() * pair[..., 1:, :]
    product[..., 1::2] *= -1
    product += transfer * pair[..., :1, :]
    return product


def _split(transfer: Array, pair: Array) -> Array:
    """Apply the adjoint of `_join`."""
    (a, b), (p, q) = np.moveaxis(transfer, -2, 0), np.moveaxis(pair, -2, 0)
    product = np.stack([p * a.conj() + q * b.conj(), p * b + q * a], axis=-2)
    product[..., 1, 1::2] *= -1
    return product
