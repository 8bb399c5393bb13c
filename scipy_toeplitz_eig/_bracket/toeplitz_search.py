"""The further evidence that a Toeplitz matrix has on its smallest eigenvalue.

Each method takes only a proposal, any value of which leads to a true bound. The
arguments are in docs/internals/bounds.rst.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from scipy_toeplitz_eig._bracket.result import NoConvergence, Request
from scipy_toeplitz_eig._bracket.search import WIDTH_AIM, Search
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._fft import Grid
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length
from scipy_toeplitz_eig._problems import (
    Count,
    LowRankBound,
    ToeplitzProblem,
    Tones,
    relative_allowance,
)
from scipy_toeplitz_eig._tables import kept_for_small_orders
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# Points that gain less than this over n², a fifth of the most, do not set the slope.
MIN_GAIN = 1.0
# A gain is a product of two phasors less a cosine, each within eps, and is then scaled.
GAIN_ERROR = 6 * EPS


class ToeplitzSearch(Search):
    """A search that can also use tones, embeddings and counts.

    Attributes
    ----------
    embedding
        The skew-circulant around the matrix that has the highest least eigenvalue.
    """

    problem: ToeplitzProblem
    inverse: GohbergSemencul | None

    if TYPE_CHECKING:

        def invert(
            self, shift: float, checked: bool = True
        ) -> GohbergSemencul | None: ...

    def __init__(
        self, problem: ToeplitzProblem, request: Request, method: str, maxiter: int
    ) -> None:
        super().__init__(problem, request, method, maxiter)
        self.embedding = problem.embedding
        self._count: Count | None = None

    def bound_by_best_tone(self) -> None:
        """Take the least Rayleigh quotient of a windowed tone as an upper bound."""
        self._bound_above(self.problem.tones.lowest, self.problem.tones.error)

    def count(
        self, shift: float, margin: float, limit: int
    ) -> tuple[int, GohbergSemencul] | None:
        """Return the number of eigenvalues under `shift`, and the inverse there.

        It is None if that is zero or passes `limit`, or if no count could be made.
        """
        self.n_factorizations += 1
        self._count = count = self.problem.interior.count(shift, margin, False, limit)
        if count is None or count.factorization is None or not count.most:
            return None
        return count.most, GohbergSemencul(count.factorization, self.problem.options)

    def bound_by_temple(self, parts: dict[int, list[FloatArray]]) -> None:
        """Take a vector for each of the eigenvalues under the latest count.

        They are listed by class. Each list should start with its highest vector, and
        the class with the lowest should come last.
        """
        count, lowest, left = self._count, [], sum(map(len, parts.values()))
        if count is None or left != count.most:
            return
        for home, members in parts.items():
            bound = count.low
            for part in members:
                x, left = self.problem.classes.vector(home, part), left - 1
                x *= 1 / length(x)
                value, fall = self._temple(x, bound, is_last=not left)
                if not (bound := value - fall - self.cushion) > -math.inf:
                    return
            lowest.append((x, bound, fall))
        others = [bound for x, bound, _ in lowest if x is not self.vector]
        falls = [fall for x, _, fall in lowest if x is self.vector]
        if falls:
            self._bound_by_quotient(falls[0], min(others, default=math.inf))
        else:
            self._bound_below(min(others), 0.0)

    def bound_by_smooth_tail(self) -> None:
        """Go over to the embedding of a column that fades out, if that is higher."""
        self.embedding = self.problem.smooth_embedding
        self._bound_below(self.embedding.least, self.embedding.error)

    def bound_by_curvature(self, angle: int) -> None:
        """Allow for the symbol's curvature at θ*, an `angle` of the embedding's grid.

        Let L be tridiagonal with the symbol −cos(θ − θ*), whose least eigenvalue is
        −cos(π/(n + 1)). By Weyl's inequality, λ₁(T) ≥ λ₁(T − bL) + b λ₁(L) for any
        b ≥ 0, and the first term has an embedding's bound. The least b is taken that
        lifts the points nearest θ* to the closing shift.
        """
        problem, embedding = self.problem, self.embedding
        gains, inner = _gains(problem.order, embedding.grid, angle)
        goal = self.closing_shift() + embedding.error
        slopes = (goal - embedding.eigenvalues[inner]) / gains[inner]
        # A steeper slope could not succeed.
        slope = min(max([0, *slopes.tolist()]), problem.norm)
        lifted = gains * slope
        lifted += embedding.eigenvalues
        self._bound_below(
            lifted.item(lifted.argmin()), embedding.error + GAIN_ERROR * slope
        )

    def bound_by_points(self, points: int) -> LowRankBound:
        """Weigh so many of the embedding's lowest points by their share in T."""
        bound = LowRankBound(self.embedding, self.problem.order, points)
        self._bound_below(bound.lowest[0], self.embedding.error)
        return bound

    def bound_by_resolvent(self, points: int) -> None:
        """Raise the lower bound to the best vector's quotient, if that stands alone.

        Let x have the quotient ρ and the residual r, let β ≤ λ₂ come from so many
        `points`, and let e = ρ − λ₁. Then e/(β − λ₁) ≤ rᴴ(T − s)⁻¹r (β − s)/(β − ρ)²
        for any s < λ₁, and an embedding's inverse bounds that of its corner.
        """
        embedding, quotient = self.embedding, self.quotient
        x, product = self.vector, self.product
        if x is None or product is None:
            return
        eigenvalues, margin = embedding.eigenvalues, embedding.error
        second = LowRankBound(embedding, len(x), points).lowest[1] - margin
        gap = second - quotient - self.quotient_error
        if gap <= 0:
            return
        floor = min(embedding.least, quotient) - margin
        clearance = max(quotient - floor, 4 * margin)
        shift, residual = floor - clearance, product - quotient * x
        weights = 1 / np.sqrt(eigenvalues - (shift + margin))
        with embedding.transform() as transform:
            energy = core.scale(weights, transform.forward(residual), 0, len(weights))
        # The residual has the errors of a product and of this transform.
        error = self.problem.product_error + self.quotient_error + self.cushion
        error += embedding.rounding * self.residual_norm()
        size = 1.01 * math.sqrt(energy / len(eigenvalues)) + error / clearance**0.5
        share = (size / gap) ** 2 * (second - shift)
        if share < 1:
            distance = share / (1 - share) * (gap + 2 * self.quotient_error)
            self._bound_by_quotient(distance)

    def bound_by_remainder(
        self, tones: Tones, narrow: Callable[["ToeplitzSearch"], object]
    ) -> "ToeplitzSearch":
        """Let `narrow` search T less these tones, and return that search.

        The tones are semidefinite, so a lower bound for the remainder holds for T.
        """
        problem, request = self.problem, self.request
        tones = tones._replace(powers=np.abs(tones.powers))
        rest, rounding = tones.taken_from(problem.column)
        remainder = ToeplitzProblem(rest, 1, problem.options)
        scale = remainder.scale
        # The strongest tone gives the norm more closely than a windowed one does.
        norm = problem.order * float(tones.powers.max()) + scale * remainder.floor
        allowance = relative_allowance(problem.order) * (norm - rounding)
        self.allowance = max(self.allowance, allowance)

        tol = WIDTH_AIM * request.tol
        request = request._replace(tol=tol, start=None, callback=None)
        inner = ToeplitzSearch(remainder, request, self.method, self.maxiter)
        room = WIDTH_AIM * self.allowance - rounding - 3 * self.cushion
        # A quotient with a larger error bound than this is sharpened.
        room -= problem.tones.error * (problem.tones.error < room / 4)
        inner.slack = max(room / scale - inner.allowance, 0)
        if remainder.norm:
            # That error would carry the remainder's bracket, which is still true.
            with suppress(NoConvergence):
                narrow(inner)
        self.add_work(inner)
        self._bound_below(scale * inner.lower, rounding)
        return inner

    def _temple(self, x: Array, ceiling: float, is_last: bool) -> tuple[float, float]:
        """Offer a unit vector, and return the two terms of Temple's lower bound."""
        quotient, error, residual = self._measure(x)
        if not (gap := ceiling - quotient - error) > 0:
            return quotient, math.inf
        size = 1.01 * residual + self.problem.product_error + self.cushion
        room = math.sqrt(gap * self.tolerance)
        if is_last and x is self.vector and 2 * size > room > 1.5 * residual:
            # Only the product's error bound keeps the bracket open.
            size = min(size, self._sharpen())
        return quotient - error, size * size / gap

    def _bound_by_quotient(self, distance: float, other: float = math.inf) -> None:
        """Take account of evidence that the eigenvalue is near the best quotient.

        It is at most `distance` under that quotient's exact value, or above `other`.
        """
        width = distance + 2 * (self.quotient_error + self.cushion)
        if distance < self.tolerance < width and self.vector is not self._sharpened:
            self._sharpen()
        self._bound_below(min(self.quotient - self.quotient_error - distance, other), 0)


@kept_for_small_orders
def _gains(order: int, grid: Grid, angle: int) -> tuple[FloatArray, Array]:
    """Return what each point gains for b = 1, and the points that gain the most."""
    gains = grid.cosines(angle) - math.cos(math.pi / (order + 1))
    return gains, np.flatnonzero(gains > MIN_GAIN / order**2)
