"""Solve for a whole spectrum, and hand out any part of it as a `Solution`."""

from typing import Self

import numpy as np

from scipy_toeplitz_eig._bracket import EigenInfo, Solution
from scipy_toeplitz_eig._dense.merged import MergedBlocks, Pairs
from scipy_toeplitz_eig._dense.small import SmallMatrices
from scipy_toeplitz_eig._problems import Problem, toeplitz_form
from scipy_toeplitz_eig._types import Array, FloatArray

NAME = "dense"
SHORTFALL = "rounding kept the dense solver from the promised accuracy"


class Spectrum:
    """All the eigenvalues of each of a stack of Hermitian matrices.

    Brackets and residual norms are computed only with `want_bounds`. Without it the
    brackets are infinite, and cheaper checks hold the pairs to the promise.

    Attributes
    ----------
    falls_short : ndarray of bool
        Which matrices missed the promised accuracy.
    """

    def __init__(
        self, source: MergedBlocks | SmallMatrices, want_vectors: bool
    ) -> None:
        self._source, self._want_vectors = source, want_vectors
        self.falls_short = source.falls_short

    @classmethod
    def of_toeplitz(
        cls,
        columns: Array,
        want_vectors: bool,
        want_bounds: bool,
    ) -> Self:
        """Solve the Toeplitz matrix of each row of `columns`, finite and contiguous."""
        if not want_bounds and SmallMatrices.takes(columns):
            return cls(SmallMatrices(columns), want_vectors)
        form = toeplitz_form(columns)
        merged = MergedBlocks(form, want_vectors, want_bounds)
        return cls(merged, want_vectors)

    @classmethod
    def of_problem(
        cls, problem: Problem, want_vectors: bool, want_bounds: bool
    ) -> Self:
        """Solve the user's matrix behind a problem, whichever end that stands for."""
        merged = MergedBlocks(problem.dense_form(), want_vectors, want_bounds)
        return cls(merged, want_vectors)

    def between(self, low: float, high: float) -> slice:
        """Return the indices of a lone matrix's eigenvalues in (low, high]."""
        (values,) = self._source.pairs(slice(0, self._source.order), False).values
        return slice(*values.searchsorted([low, high], side="right").tolist())

    def stack(self, indices: slice) -> Solution:
        """Return the eigenpairs with those indices, for every matrix."""
        pairs = self._source.pairs(indices, self._want_vectors)
        return self._solution(pairs, np.empty(0))

    def single(self, indices: slice) -> Solution:
        """Return the eigenpairs with those indices, for a lone matrix."""
        stacked = self._source.pairs(indices, self._want_vectors)
        pairs = Pairs._make([None if part is None else part[0] for part in stacked])
        history = pairs.values if len(pairs.values) == 1 else stacked.values
        return self._solution(pairs, history.copy())

    def _solution(self, pairs: Pairs, history: FloatArray) -> Solution:
        values, vectors, lower, upper, residual_norms = pairs
        count = len(self.falls_short)
        products = count * self._source.order
        if lower is None or upper is None:
            upper, products = np.full(values.shape, np.inf), 0
            lower = -upper
        info = EigenInfo(
            lower, upper, residual_norms, NAME, count, products, 0, count, history
        )
        shortfall = SHORTFALL if np.count_nonzero(self.falls_short) else None
        return Solution(values, vectors, info, shortfall)
