"""Singular values as eigenvalues, without squaring them.

A triplet (σ, u, v) of X gives [[0, X], [Xᴴ, 0]] the eigenvalues ±σ, with the vectors
(u, ±v)/√2. Its other eigenvalues are zero.
"""

import math

import numpy as np

from scipy_toeplitz_eig._factor.split_products import WIDE_EPS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Action, Classes, length
from scipy_toeplitz_eig._problems.base import (
    Count,
    DenseForm,
    Problem,
    SingularEnd,
    Verdict,
    relative_allowance,
)
from scipy_toeplitz_eig._problems.gram import GramProblem
from scipy_toeplitz_eig._problems.rectangular import Rectangular
from scipy_toeplitz_eig._problems.remainder import remainder
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# Triplets that leave more than this share of Σσ² gain nothing from a finer sum.
LOW_RANK = 1e-12


class AugmentedProblem(Problem):
    """The negative of that matrix, for an X that is not wide.

    Products and residuals come from X itself. A count or an inverse at the shift −τ
    comes from −XᴴX at −τ², in as much precision as the squaring needs.
    """

    inverse_cost = GramProblem.inverse_cost
    max_dense_order = 0

    def __init__(self, factor: Rectangular) -> None:
        self._factor, self._gram = factor, GramProblem(factor, -1)
        self._rows, self._columns = factor.shape
        self.order, self.dtype = sum(factor.shape), factor.dtype
        self.classes = Classes(self.order, self.dtype, False)
        self.scale, self.product_error = -factor.scale, factor.product_error
        self.floor, self.ceiling = -factor.norm_bound, factor.norm_bound

    @lazy
    def norm(self) -> float:
        """The power method's bound, unless Lanczos has given one by then."""
        return math.sqrt(self._gram.norm)

    @property
    def allowance(self) -> float:
        return relative_allowance(self._columns) * self.norm

    def multiply(self, x: Array) -> Array:
        u, v = np.split(x, [self._rows])
        return -np.concatenate([self._factor.multiply(v), self._factor.adjoint(u)])

    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        u, v = np.split(x[None, None], [self._rows], axis=2)
        halves, error = [], 2 * WIDE_EPS * abs(value)
        for operand, own, adjoint in (v, u, False), (u, v, True):
            product = self._factor.accurately(operand, adjoint, EPS * self.norm / 4)
            core.add_multiple(product.polynomials, value, 0.0, own)
            halves.append(product.polynomials[0, 0])
            error += product.error
        residual = -np.concatenate(halves)
        return residual, error + EPS * length(residual)

    def dense_form(self) -> DenseForm:
        raise NotImplementedError("the SVD of X takes its place")

    def test(self, shift: float, margin: float, want_inverse: bool) -> Verdict:
        raise NotImplementedError("only the subset driver takes this problem")

    def count(self, shift: float, margin: float, two_sided: bool) -> Count | None:
        if shift >= 0:
            # The wanted eigenvalues are the n that cannot be positive.
            return Count(0.0, 0.0, self._columns, self._columns)
        found = self._squared().count(-shift * shift, -shift * margin, two_sided)
        # If e < τ², then √(τ² ± e) is within e/τ of τ.
        if found is None or not found.error < shift * shift:
            return None
        error = -1.001 * (found.error / shift + EPS * shift)
        return found._replace(shift=shift, error=error)

    def count_rest(self, uppers: list[float]) -> Count | None:
        found = self._gram.count_rest([-(min(upper, 0) ** 2) for upper in uppers])
        if found is None:
            return None
        bound = math.sqrt(max(-found.low, 0))
        return Count(-bound, EPS * bound, found.most)

    def count_beyond(self, vectors: Array, values: list[float]) -> Count | None:
        sizes, total, bound = -np.array(values), self._factor.squares, 0.0
        if total - sizes @ sizes > LOW_RANK * total:
            return None
        rank = len(sizes) + 1
        # The count is of use only if all the triplets that it takes lie above it.
        while 0 < (fewer := int((sizes > bound + self.allowance / 4).sum())) < rank:
            rank = fewer
            bound = max(bound, remainder(self._factor, vectors[:rank, self._rows :]))
        return Count(-bound, 0.0, rank) if fewer else None

    def invert(self, shift: float, count: Count | None = None) -> Action | None:
        inverse = shift < 0 and self._squared().invert(-shift * shift, count)
        if not inverse:
            return None

        def solve(x: Array) -> Array:
            a, b = np.split(x, [self._rows])
            v = inverse.apply(self._factor.adjoint(a) - shift * b)
            return np.concatenate([(a + self._factor.multiply(v)) / -shift, v])

        return self.classes.whole(solve)

    def quotients(self) -> FloatArray:
        roots = np.sqrt(np.maximum(-self._gram.quotients(), 0))
        return np.concatenate([-roots, np.zeros(self._rows - self._columns), roots])

    def singular_end(self) -> SingularEnd:
        return SingularEnd(self._factor, 1)

    def _squared(self) -> GramProblem:
        self._gram.norm = self.norm * self.norm
        return self._gram
