"""The matrix U of backward predictors, applied by a tree in O(n log² n).

Column k of U holds the backward predictor bₖ of order k, so U is unit upper triangular
and Uᴴ T U is the diagonal of pivots. With the forward predictor aₖ and gₖ = z bₖ, a
step is (a, g) ← (a + κg, z(κ̄a + g)). A node of the tree covers m steps. Its transfer
(A, B) maps the (a, g) that enter it by [[A, B], [B̃, Ã]], where X̃ = zᵐ X̄(1/z), and its
share of Σ wₖ gₖ is Pa + Qg. Both pairs come from its halves' by the same product.
"""

import numpy as np

from scipy_toeplitz_eig._factor.split_products import SplitTransform
from scipy_toeplitz_eig._fft import FFTOptions, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.costs import MAX_LATTICE_LEAF
from scipy_toeplitz_eig._solve.edges import blocks
from scipy_toeplitz_eig._types import Array


class _Level:
    """The transfers, of shape (words, nodes, 2, m), of one level's first halves."""

    def __init__(self, transfers: Array, slices: int, options: FFTOptions) -> None:
        words, nodes, _, self.half = transfers.shape
        self._settings = 2 * self.half, transfers.dtype, 2, slices, options
        self._spectra = []
        for block in blocks(nodes, 4 * self.half * slices):
            factor = transfers[:, block].reshape(words, -1, self.half)
            with SplitTransform(*self._settings, block.stop - block.start) as transform:
                self._spectra.append((block, transform.prepare(factor)))

    def multiply(self, mode: int, pairs: Array, start: int) -> Array:
        """Return the products with pairs of shape (words, rows, nodes, 2, any)."""
        words, rows, stop = *pairs.shape[:2], 2 * self.half
        products = np.empty((*pairs.shape[:-1], stop - start), pairs.dtype)
        for block, spectra in self._spectra:
            operand = pairs[:, :, block].reshape(words, -1, pairs.shape[-1])
            with SplitTransform(*self._settings, operand.shape[1] // 2) as transform:
                product = transform.multiply(mode, spectra, operand, start, stop)[0]
            products[:, :, block] = product.reshape(words, rows, -1, 2, stop - start)
        return products


class Lattice:
    """U, from reflection coefficients of shape (words, n − 1).

    Operands and results have the shape (words, rows, n).
    """

    def __init__(self, reflections: Array, slices: int, options: FFTOptions) -> None:
        words, self._order = len(reflections), reflections.shape[1] + 1
        depth = ((self._order - 1) // MAX_LATTICE_LEAF).bit_length()
        leaf = fast_length(-(-self._order >> depth))
        self._length = leaf << depth
        self._reflections = self._padded(reflections).reshape(words, -1, leaf)
        transfers = np.empty((words, 1 << depth, 2, leaf), reflections.dtype)
        core.lattice_leaves(self._reflections, None, transfers, False)
        self._levels: list[_Level] = []
        while transfers.shape[1] > 1:
            self._levels.append(level := _Level(transfers[:, ::2], slices, options))
            if transfers.shape[1] == 2:
                break
            transfers = level.multiply(core.COMPOSE, transfers[:, None, 1::2], 0)[:, 0]

    def multiply(self, weights: Array) -> Array:
        """Return U w."""
        (words, rows, n), leaf = weights.shape, self._reflections.shape[2]
        leaves = self._padded(weights).reshape(words, -1, leaf)
        pairs = np.empty((*leaves.shape[:2], 2, leaf), weights.dtype)
        core.lattice_leaves(self._reflections, leaves, pairs, False)
        pairs = pairs.reshape(words, rows, -1, 2, leaf)
        for level in self._levels:
            early = pairs[:, :, ::2]
            pairs = level.multiply(core.COMPOSE, pairs[:, :, 1::2], 0)
            add_words(pairs[..., : level.half], early)
        # At the root, a = 1 and g = z.
        p, q = pairs[:, :, 0, 0], pairs[:, :, 0, 1]
        add_words(q[..., :-1], p[..., 1:])
        return q[..., :n]

    def multiply_adjoint(self, x: Array) -> Array:
        """Return Uᴴ x. A pair is kept as (Q, P), which makes its step a Schur step."""
        (words, rows, n), leaf = x.shape, self._reflections.shape[2]
        pairs = np.zeros((words, rows, 1, 2, self._length), x.dtype)
        pairs[:, :, 0, 1, 1:n], pairs[:, :, 0, 0, :n] = x[..., :-1], x
        for level in reversed(self._levels):
            half = level.half
            halves = pairs[..., :half], level.multiply(core.ADVANCE, pairs, half)
            pairs = np.stack(halves, axis=3).reshape(words, rows, -1, 2, half)
        pairs = np.ascontiguousarray(pairs.reshape(words, -1, 2, leaf)[:, :, ::-1])
        weights = np.empty((*pairs.shape[:2], leaf), x.dtype)
        core.lattice_leaves(self._reflections, weights, pairs, True)
        return weights.reshape(words, rows, -1)[..., :n]

    def _padded(self, x: Array) -> Array:
        padded = np.zeros((*x.shape[:-1], self._length), x.dtype)
        padded[..., : x.shape[-1]] = x
        return padded


def add_words(target: Array, source: Array) -> None:
    """Add to a view whose axes between the words and the powers can be merged."""
    if len(target) == 1:
        target += source
        return
    shape = 2, -1, target.shape[-1]
    core.add_multiple(target.reshape(shape), 1.0, 0.0, source.reshape(shape))
