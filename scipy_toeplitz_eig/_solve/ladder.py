"""Solves and determinants for any square Toeplitz matrix: try a route, then check."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve import routes
from scipy_toeplitz_eig._solve.bezoutian import (
    Bezoutian,
    condition_bound,
    dense_bezoutian,
    pair_by_prediction,
    pair_by_solves,
)
from scipy_toeplitz_eig._solve.cholesky import Definite
from scipy_toeplitz_eig._solve.determinant import SlogdetResult, determinant_of
from scipy_toeplitz_eig._solve.products import blocks, dense, normalised
from scipy_toeplitz_eig._solve.refinement import MAX_ERROR, Map, Refiner
from scipy_toeplitz_eig._solve.routes import Factored, Route
from scipy_toeplitz_eig._solve.singularity import is_singular
from scipy_toeplitz_eig._types import EPS, Array

# SciPy warns below EPS in the 1-norm, whose condition number is usually the larger.
MIN_RCOND = 10 * EPS
# A bound on the condition number counts while its product with the inverse's backward
# error stays under this. Past it, the matrix might be singular.
MAX_DOUBT = 0.01
# One solve underestimates ‖T⁻¹‖ by more than √n times this once in as many matrices.
PROBE_MARGIN = 1e6
# An inverse whose first backward error is above this takes several rounds a solve.
ROUGH_ERROR = 1e-8
# Two unpivoted log-determinants confirm each other within this much for each row.
AGREEMENT = 1e-11
# Up to this order, BLAS applies a formed inverse faster than FFTs apply its pair. It is
# formed if there is a right-hand side for every so many rows, and applied in blocks.
MAX_FORMED_ORDER = 1024
ROWS_PER_SIDE = 16
FORMED_BLOCK = 256


class _Choice(NamedTuple):
    """The routes from the first that works, and what that one says of the matrix."""

    routes: list[Route]
    rcond: float = 0.0
    ill_conditioned: bool = True


class Ladder:
    """Solves with T / 2^`exponent`, given the edges of T in double precision.

    With `thorough`, a definite matrix is factored accurately at the first attempt. The
    caches are only ever added to, so threads that race merely repeat some work.
    """

    def __init__(
        self, column: Array, row: Array, options: FFTOptions, thorough: bool
    ) -> None:
        self.order = len(column)
        self._exact_edges, self._options = (column, row), options
        self._column, self._row, self.exponent = normalised(column, row)
        self._thorough = thorough
        self._factored: dict[Route, Factored | None] = {}
        self._refiner = Refiner(self._column, self._row, options)
        self._choice: _Choice | None = None
        self._singular: bool | None = None

    def start_from(self, pair: Array, bound: float) -> None:
        """Take a trusted pair of T, and its condition bound, for the first route's."""
        pair = np.array([pair[0] * 2.0**self.exponent, pair[1]])
        listed = routes.for_solves(self._column, self._row, self._thorough)
        self._factored[routes.levinson] = routes.by_levinson(
            self._column, self._row, pair, self._options
        )
        self._choice = _Choice(listed, 1 / bound, False)

    def diagnose(self) -> float | None:
        """Return the reciprocal condition number if it is tiny, and raise if zero."""
        choice = self._choose()
        if not choice.ill_conditioned:
            return None
        if self._is_singular():
            raise LinAlgError("the matrix is singular")
        if not choice.routes:
            raise self._failure()
        return choice.rcond

    def is_regular(self) -> bool:
        """Return whether a route that is not slow finds the matrix well-conditioned."""
        for route in routes.for_solves(self._column, self._row, self._thorough):
            if route not in routes.SLOW and (found := self._try(route)):
                return not found[1]
        return False

    def solve(self, sides: Array) -> Array:
        """Return the solution for each row, or raise LinAlgError."""
        choice, n = self._choose(), self.order
        if len(sides) == 1 and not choice.ill_conditioned:
            # One right-hand side is nearly always served at once, without bookkeeping.
            first = self.factor(choice.routes[0])
            assert first is not None
            x, errors = self._refine(first, sides)
            if errors[0] <= MAX_ERROR:
                return x
        x, errors = np.empty_like(sides), np.full(len(sides), np.inf)
        if choice.ill_conditioned:
            self._fit(sides, x, errors)
        elif n <= min(MAX_FORMED_ORDER, ROWS_PER_SIDE * len(sides)):
            self._solve_formed(sides, x, errors)
        for route in choice.routes:
            left = np.flatnonzero(~(errors <= MAX_ERROR))
            if not left.size:
                break
            if factored := self.factor(route):
                for block in blocks(len(left), 2 * n):
                    where = left[block]
                    x[where], errors[where] = self._refine(factored, sides[where])
        if not errors.max() <= MAX_ERROR:
            raise self._failure()
        return x

    def slogdet(self) -> tuple[SlogdetResult, float | None, str]:
        """Return the determinant, what `diagnose` would, and any other doubt."""
        choice = self._choose()
        if choice.ill_conditioned and self._is_singular():
            return determinant_of(np.zeros(1)), None, ""
        (sign, logarithm), doubt = self._determinant(choice.rcond)
        logarithm += self.order * self.exponent * math.log(2)
        rcond = choice.rcond if choice.ill_conditioned else None
        return SlogdetResult(sign, logarithm), rcond, doubt

    def definite(self) -> Definite | None:
        """Return the accurate factorization, if the Hermitian matrix is definite."""
        factored = self.factor(routes.definite_schur)
        if not factored or not factored.factorization or factored.pair is None:
            return None
        pivots, _, reflections = factored.factorization
        condition = condition_bound(self._column, self._row, factored.pair)
        return Definite(self._column, pivots, reflections, condition, self.exponent)

    def definite_pair(self) -> Array | None:
        """Return the inverse's pair, if the solves use that factorization."""
        factored = self.factor(self._choose().routes[0])
        if not factored or not factored.factorization:
            return None
        pivots, predictor, _ = factored.factorization
        return pair_by_prediction(predictor, pivots[-1])

    def factor(self, route: Route) -> Factored | None:
        """Return what the route gives, or None if it breaks down."""
        if route not in self._factored:
            try:
                hopeless = route in routes.SLOW and self._is_singular()
                edges = self._column, self._row
                factored = None if hopeless else route(*edges, self._options)
            except LinAlgError:
                factored = None
            self._factored.setdefault(route, factored)
        return self._factored[route]

    def _choose(self) -> _Choice:
        if self._choice is None:
            choice = _Choice([])
            listed = routes.for_solves(self._column, self._row, self._thorough)
            for position, route in enumerate(listed):
                if found := self._try(route):
                    choice = _Choice(listed[position:], *found)
                    break
            self._choice = choice
        return self._choice

    def _try(self, route: Route) -> tuple[float, bool] | None:
        """Return rcond, and whether it is too small, if the route works."""
        factored = self.factor(route)
        if factored is None:
            return None
        if factored.pair is not None:
            bound = condition_bound(self._column, self._row, factored.pair)
            if (self._pair_error(factored.pair) + EPS) * bound < MAX_DOUBT:
                return 1 / bound, False
        return self._probe(route, factored)

    def _pair_error(self, pair: Array) -> float:
        """Return the backward error of the equations that define a Bezoutian's pair."""
        residuals = np.array([self._refiner.multiply(x[:-1]) for x in pair])
        residuals[0, 0] -= 1
        residuals[1, 0] = 0
        residuals[1, 1:] += self._row[:0:-1]
        size = np.abs(self._column).sum() + np.abs(self._row).sum()
        return float((norms(residuals) / norms(pair)).sum() / size)

    def _probe(self, route: Route, factored: Factored) -> tuple[float, bool] | None:
        """Do as `_try`, by solving for a random vector.

        A second solve is a step of inverse iteration. For a singular matrix it leaves
        a residual as large as its right-hand side, so rcond falls below its error.
        """
        noise = np.random.default_rng(0).standard_normal((1, self.order))
        side = probe = noise.astype(self._column.dtype, copy=False)
        for _ in range(2):
            x, (error,) = self._refine(factored, side)
            if not error <= MAX_ERROR:
                return None
            rcond = float(norms(side)[0] / norms(x)[0]) / self._refiner.norm
            limit = max(MIN_RCOND, 2 * error)
            if rcond > limit * PROBE_MARGIN * math.sqrt(self.order):
                break
            side = np.conjugate(x[:, ::-1]) / norms(x)
        if not (rcond < limit or (factored.stable and factored.pair is None)):
            self._factored[route] = self._polished(factored, probe, rcond)
        return rcond, rcond < limit

    def _polished(self, factored: Factored, probe: Array, rcond: float) -> Factored:
        """Rebuild an inverse from refined solves, if it is rougher than it need be."""
        measure = self._refiner.measure
        error = measure(factored.solve(probe), probe)[1][0]
        if error <= max(ROUGH_ERROR, math.sqrt(self.order) * EPS / rcond):
            return factored
        pair = pair_by_solves(self._row, lambda b: self._refine(factored, b)[0])
        solve = Bezoutian(pair, self._options).solve
        better = measure(solve(probe), probe)[1] < error
        return factored._replace(solve=solve, pair=pair) if better else factored

    def _refine(
        self, factored: Factored, sides: Array, start: Array | None = None
    ) -> tuple[Array, Array]:
        return self._refiner.solve(factored.solve, sides, not factored.slow, start)

    def _solve_formed(self, sides: Array, x: Array, errors: Array) -> None:
        """Fill in `x` and `errors` by matrix products, if the route has a pair."""
        factored = self.factor(self._choose().routes[0])
        if factored is None or factored.pair is None:
            return
        inverse, matrix = dense_bezoutian(factored.pair), dense(self._column, self._row)
        refiner = self._refiner.using(_on_rows(matrix))
        for start in range(0, len(sides), FORMED_BLOCK):
            where = slice(start, start + FORMED_BLOCK)
            x[where], errors[where] = refiner.solve(
                _on_rows(inverse), sides[where], krylov=False
            )

    def _fit(self, sides: Array, x: Array, errors: Array) -> None:
        """Fill in the solutions of least misfit, among those that keep the promise.

        The backward error alone cannot choose, since it is small for any huge x.
        """
        least = np.full(len(sides), np.inf)
        for stages in self._fitting():
            for block in blocks(len(sides), 2 * self.order):
                trial = np.ascontiguousarray(stages[0].solve(sides[block]))
                for factored in stages:
                    trial, new = self._refine(factored, sides[block], trial)
                misfits = norms(self._refiner.measure(trial, sides[block])[0])
                better = (new <= MAX_ERROR) & (misfits < least[block])
                for kept, found in ((x, trial), (errors, new), (least, misfits)):
                    kept[block][better] = found[better]

    def _fitting(self) -> Iterator[list[Factored]]:
        """Yield the inverses to refine with in turn, for each way to a good fit.

        A barely shifted inverse adds near-null vectors in proportion to what it is
        applied to, so a coarser one first takes what it can. Pivoting is tried too if
        it is cheap, or if the matrix is not semidefinite.
        """
        hermitian = np.array_equal(self._column, self._row.conj())
        coarse = self.factor(routes.coarse_schur) if hermitian else None
        fine = coarse and self.factor(routes.shifted_schur)
        if coarse and fine:
            yield [coarse, fine]
        route = routes.pivoted(self._column, self._row, cheap=fine is not None)
        if route and (factored := self.factor(route)):
            yield [factored]

    def _determinant(self, rcond: float) -> tuple[SlogdetResult, str]:
        """Return a stable result or one that a second confirms, or else say why not."""
        tolerance = AGREEMENT * self.order + EPS / max(rcond, EPS)
        found: list[SlogdetResult] = []
        closest = math.inf, 0
        for route in routes.for_determinants(self._column, self._row):
            factored = self.factor(route)
            result = factored and factored.determinant and factored.determinant()
            if not (factored and result):
                continue
            if factored.stable:
                return result, ""
            for index, other in enumerate(found):
                gap = abs(result.sign - other.sign) + abs(result[1] - other[1])
                closest = min(closest, (gap, index))
            if closest[0] <= tolerance:
                return found[closest[1]], ""
            if np.isfinite(result.logabsdet):
                found.append(result)
        if not found:
            raise self._failure()
        return found[closest[1]], (
            f"the order is too large for a stable determinant, and unpivoted ones "
            f"differ by {closest[0]:.1e} in their logarithm"
        )

    def _is_singular(self) -> bool:
        if self._singular is None:
            self._singular = is_singular(*self._exact_edges)
        return self._singular

    def _failure(self) -> LinAlgError:
        if self.order <= routes.MAX_PIVOTED_ORDER:
            return LinAlgError(
                "the matrix is singular to working precision, and no solution has a "
                "backward error of 1e-13; regularise it with a shift"
            )
        return LinAlgError(
            "the matrix is nearly singular or needs pivoting, which is limited to "
            f"order {routes.MAX_PIVOTED_ORDER}; shift it, or use gmres or minres"
        )


def _on_rows(matrix: Array) -> Map:
    return lambda rows: rows @ matrix.T
