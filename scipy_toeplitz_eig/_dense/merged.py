"""Merge the eigenpairs of each matrix's blocks, and bracket them."""

from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._dense.blocks import MAX_UNCHECKED_ORDER, Blocks
from scipy_toeplitz_eig._problems import DenseForm, relative_allowance
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# Relative to the norm: the second rounding in the middle row of an odd order, the
# entries that scaling dropped, and the rounding of the bracket's ends.
SMALL_ROUNDINGS = 2 * EPS
# A radius may be this share of the allowance, which leaves room for the ends' rounding.
MAX_RADIUS = 0.49


class Pairs(NamedTuple):
    """Some eigenpairs of each matrix, in the user's units, and any evidence."""

    values: FloatArray
    vectors: Array | None
    lower: FloatArray | None = None
    upper: FloatArray | None = None
    residual_norms: FloatArray | None = None


class MergedBlocks:
    """The solved blocks of a `DenseForm`, which has one or two for each matrix."""

    def __init__(self, form: DenseForm, want_vectors: bool, want_bounds: bool) -> None:
        matrices, exponents, self._assemble, uncertainty = form
        want_vectors |= want_bounds
        self._blocks = blocks = [Blocks(x, want_vectors) for x in matrices]
        self._exponents = exponents
        self.order = sum(block.order for block in blocks)
        self.falls_short = np.zeros(len(exponents), bool)
        self._radius: FloatArray | None = None
        if blocks[0].order > MAX_UNCHECKED_ORDER:
            allowance = relative_allowance(self.order) * self._norms()
            for block in blocks:
                self.falls_short |= block.check(allowance)
        if want_bounds:
            self._bound(uncertainty)
        self._values = np.concatenate([block.values for block in blocks], axis=1)
        self._ascending = self._values.argsort(kind="stable")

    def pairs(self, indices: slice, want_vectors: bool) -> Pairs:
        """Return each matrix's eigenpairs with those indices."""
        chosen = self._ascending[:, indices]
        where = np.arange(len(chosen))[:, None], chosen
        values, vectors, residual_norms = self._values[where], None, None
        if want_vectors:
            bases = [b.vectors.mT for b in self._blocks if b.vectors is not None]
            vectors = self._assemble(bases, chosen).mT
        with np.errstate(over="ignore"):
            unscaled = np.ldexp(values, self._exponents)
            if self._radius is None:
                return Pairs(unscaled, vectors)
            lower = np.ldexp(values - self._radius, self._exponents)
            upper = np.ldexp(values + self._radius, self._exponents)
            if want_vectors:
                residual_norms = np.ldexp(self._residual_norms[where], self._exponents)
        return Pairs(unscaled, vectors, lower, upper, residual_norms)

    def _norms(self) -> FloatArray:
        sizes = [np.abs(block.values).max(axis=1) for block in self._blocks]
        return np.maximum(sizes[0], sizes[-1])

    def _bound(self, uncertainty: float) -> None:
        norms = self._norms()
        extra = (uncertainty + SMALL_ROUNDINGS) * norms
        target = MAX_RADIUS * relative_allowance(self.order) * norms - extra
        radii, residual_norms = zip(
            *(block.bound(target) for block in self._blocks), strict=True
        )
        # One radius for all of a matrix's values stays valid when they are merged.
        radius = np.maximum(radii[0], radii[-1])
        self.falls_short = radius > target
        self._radius = (radius + extra)[:, None]
        self._residual_norms = np.concatenate(residual_norms, axis=1)
