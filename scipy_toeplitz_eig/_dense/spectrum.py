"""Merge the blocks' eigenpairs, and hand out any part of them in the user's units."""

import math
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from scipy_toeplitz_eig._bracket import (
    EigenInfo,
    Problem,
    Solution,
    ToeplitzProblem,
    relative_allowance,
)
from scipy_toeplitz_eig._dense import symmetry
from scipy_toeplitz_eig._dense.blocks import MAX_UNCHECKED_ORDER, Blocks
from scipy_toeplitz_eig._scaling import scale_rows
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

NAME = "dense"
# A block of this order takes minutes, and a few gigabytes with its evidence.
MAX_BLOCK_ORDER = 8192
# Relative to the norm: the second rounding in the middle row of an odd order, the
# entries that scaling dropped, and the rounding of the bracket's ends.
SMALL_ROUNDINGS = 2 * EPS
# The entries of a Gram matrix come from an FFT product. This allows for its rounding,
# relative to the norm. It is measured, not derived.
GRAM_UNCERTAINTY = 32 * EPS
# A radius may be this share of the allowance, which leaves room for the ends' rounding.
MAX_RADIUS = 0.49
SHORTFALL = "rounding kept the dense solver from the promised accuracy"


def max_order(is_complex: bool) -> int:
    """Return the largest order of a Toeplitz matrix whose blocks are within reach."""
    return MAX_BLOCK_ORDER if is_complex else 2 * MAX_BLOCK_ORDER


class Spectrum:
    """All the eigenvalues of each of a stack of Hermitian matrices.

    Brackets and residual norms are computed only with `want_bounds`. Without it they
    are infinite, and the values and vectors are held to the promise by cheaper checks.

    Attributes
    ----------
    falls_short : ndarray of bool
        Which matrices missed the promised accuracy.
    """

    @classmethod
    def of_toeplitz(
        cls,
        columns: Array,
        want_vectors: bool,
        want_bounds: bool,
        in_batch: bool = False,
    ) -> Self:
        """Solve the Toeplitz matrix of each row of `columns`, finite and contiguous."""
        scaled, exponents = scale_rows(columns)
        blocks = [
            Blocks(matrices, want_vectors or want_bounds, in_batch)
            for matrices in symmetry.real_blocks(scaled)
        ]
        is_complex = columns.dtype.kind == "c"
        assemble = symmetry.complex_vectors if is_complex else symmetry.real_vectors
        return cls(blocks, exponents, assemble if want_vectors else None, want_bounds)

    @classmethod
    def of_problem(
        cls, problem: Problem, want_vectors: bool, want_bounds: bool
    ) -> Self:
        """Solve the user's matrix behind a problem, whichever end that stands for."""
        sign = math.copysign(1, problem.scale)
        if isinstance(problem, ToeplitzProblem):
            columns = sign * problem.column[None]
            spectrum = cls.of_toeplitz(columns, want_vectors, want_bounds)
        else:
            scaled, exponents = scale_rows(sign * problem.toarray().reshape(1, -1))
            matrices = scaled.reshape(1, problem.order, problem.order)
            blocks = [Blocks(matrices, want_vectors or want_bounds, in_batch=False)]
            assemble = symmetry.own_vectors if want_vectors else None
            spectrum = cls(blocks, exponents, assemble, want_bounds, GRAM_UNCERTAINTY)
        spectrum._exponents += math.frexp(problem.scale)[1] - 1
        return spectrum

    def __init__(
        self,
        blocks: list[Blocks],
        exponents: Array,
        assemble: Callable[[list[Array], Array], Array] | None,
        want_bounds: bool,
        uncertainty: float = 0.0,
    ) -> None:
        self._blocks, self._exponents, self._assemble = blocks, exponents, assemble
        self._order = sum(block.order for block in blocks)
        self._radius: FloatArray | None = None
        self.falls_short = np.zeros(len(exponents), bool)
        if blocks[0].order > MAX_UNCHECKED_ORDER:
            allowance = relative_allowance(self._order) * self._norms()
            for block in blocks:
                self.falls_short |= block.check(allowance)
        if want_bounds:
            self._bound(uncertainty)
        self._values = np.concatenate([block.values for block in blocks], axis=1)
        self._ascending = self._values.argsort(kind="stable")

    def between(self, low: float, high: float) -> slice:
        """Return the indices of a lone matrix's eigenvalues in (low, high]."""
        with np.errstate(over="ignore"):
            values = np.ldexp(np.sort(self._values[0]), self._exponents[0])
        return slice(*np.searchsorted(values, [low, high], side="right").tolist())

    def stack(self, indices: slice) -> Solution:
        """Return the eigenpairs with those indices, for every matrix."""
        values, vectors, *evidence = self._select(indices)
        return self._solution(values, vectors, evidence, np.empty(0))

    def single(self, indices: slice) -> Solution:
        """Return the eigenpairs with those indices, for a lone matrix."""
        values, vectors, *evidence = self._select(indices, 0)
        history = values.copy() if len(values) == 1 else values[None].copy()
        return self._solution(values, vectors, evidence, history)

    def _norms(self) -> FloatArray:
        sizes = [np.abs(block.values).max(axis=1) for block in self._blocks]
        return np.maximum(sizes[0], sizes[-1])

    def _bound(self, uncertainty: float) -> None:
        norms = self._norms()
        extra = (uncertainty + SMALL_ROUNDINGS) * norms
        target = MAX_RADIUS * relative_allowance(self._order) * norms - extra
        radii, residual_norms = zip(
            *(block.bound(target) for block in self._blocks), strict=True
        )
        # One radius for all of a matrix's values stays valid when they are merged.
        radius = np.maximum(radii[0], radii[-1])
        self.falls_short = radius > target
        self._radius = (radius + extra)[:, None]
        self._residual_norms = np.concatenate(residual_norms, axis=1)

    def _select(self, indices: slice, which: int | slice = slice(None)) -> list[Any]:
        """Return the values, the vectors, both bounds and the residual norms."""
        chosen = self._ascending[:, indices]
        where = np.arange(len(chosen))[:, None], chosen
        values = self._values[where]
        vectors = residual_norms = None
        if self._assemble is not None:
            bases = [b.vectors.mT for b in self._blocks if b.vectors is not None]
            vectors = self._assemble(bases, chosen).mT
        with np.errstate(over="ignore"):
            if self._radius is None:
                upper = np.full(values.shape, np.inf)
                lower = -upper
            else:
                lower = -self._round_up(self._radius - values)
                upper = self._round_up(self._radius + values)
            if vectors is not None and self._radius is not None:
                residual_norms = np.ldexp(self._residual_norms[where], self._exponents)
            values = np.ldexp(values, self._exponents)
        parts = values, vectors, lower, upper, residual_norms
        return [None if part is None else part[which] for part in parts]

    def _round_up(self, bounds: FloatArray) -> FloatArray:
        """Return upper bounds in the user's units, where they may be subnormal."""
        result = np.ldexp(bounds, self._exponents)
        fell = np.ldexp(result, -self._exponents) < bounds
        return np.where(fell, np.nextafter(result, np.inf), result)

    def _solution(
        self,
        values: FloatArray,
        vectors: Array | None,
        evidence: list[Any],
        history: FloatArray,
    ) -> Solution:
        count = len(self._values)
        products = 0 if self._radius is None else count * self._order
        lower, upper, residual_norms = evidence
        info = EigenInfo(
            lower, upper, residual_norms, NAME, count, products, 0, count, history
        )
        return Solution(
            values, vectors, info, SHORTFALL if self.falls_short.any() else None
        )
