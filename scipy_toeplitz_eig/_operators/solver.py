"""Solves and determinants for any square Toeplitz matrix: try a route, then check."""

import math
import warnings
from typing import Self

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._factor.bezoutian import bezoutian_by_solves
from scipy_toeplitz_eig._factor.determinant import (
    SlogdetResult,
    determinant_of,
    is_singular,
)
from scipy_toeplitz_eig._factor.refinement import Map, Refiner
from scipy_toeplitz_eig._factor.routes import (
    MAX_PIVOTED_ORDER,
    Factored,
    Route,
    cauchy_each,
    cauchy_once,
    routes_for,
)
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._operators.products import multiplier, normalised
from scipy_toeplitz_eig._scaling import norms, row_exponents, times_power_of_two
from scipy_toeplitz_eig._types import EPS, Array

# Half of the promised 1e-13, since the residual that measures it is rounded too.
MAX_ERROR = 5e-14
# SciPy warns below EPS in the 1-norm, whose condition number is usually the larger.
MIN_RCOND = 10 * EPS
# One solve underestimates ‖T⁻¹‖ by more than √n times this once in as many matrices.
PROBE_MARGIN = 1e6
# An inverse whose first backward error is above this takes several rounds a solve.
ROUGH_ERROR = 1e-8
# Two unpivoted log-determinants confirm each other within this much for each row.
AGREEMENT = 1e-11
# Past MAX_PIVOTED_ORDER, the exact test of singularity stops after this many steps.
FEW_STEPS = 64


class Solver:
    """Solves with T / 2^`exponent`, given the edges of T in double precision.

    The caches are only ever added to, so threads that race merely repeat some work.
    """

    def __init__(self, column: Array, row: Array, options: FFTOptions) -> None:
        self.order = len(column)
        self._exact_edges, self._options = (column, row), options
        self._column, self._row, self.exponent = normalised(column, row)
        self._factored: dict[Route, Factored] = {}
        self._verdict: list[bool | None] = []
        self._rcond, self._ill_conditioned = 0.0, True
        with np.errstate(all="ignore"):
            multiply = multiplier(self._column, self._row, options)
            self._refiner = Refiner(self._column, self._row, multiply)
            self._routes = routes_for(self._column, self._row)
            while self._routes and not self._adopt(self._routes[0]):
                del self._routes[0]

    def checked(self) -> Self:
        """Return the solver, after any error or warning that the matrix deserves."""
        if self._ill_conditioned:
            if self._is_singular():
                raise LinAlgError("the matrix is singular")
            if not self._routes:
                raise self._failure()
            if self._is_singular() is None:
                raise LinAlgError(
                    "the matrix is singular to working precision "
                    f"(rcond={self._rcond:.1e}); regularise it with a shift"
                )
            self._warn(self._condition())
        return self

    def solve(self, sides: Array) -> Array:
        """Return the solution for each row, or raise LinAlgError."""
        # A lone row comes within a safe range, but several may differ in scale.
        exponents = row_exponents(sides) if len(sides) > 1 else 0
        sides = times_power_of_two(sides, -exponents)
        with np.errstate(all="ignore"):
            for route in self._routes:
                if factored := self._factor(route):
                    self._factored.setdefault(route, factored)
                    x, errors = self._refine(route, factored.solve, sides)
                    if errors.max() <= MAX_ERROR:
                        return times_power_of_two(x, exponents)
        raise self._failure()

    def slogdet(self) -> SlogdetResult:
        """Return the determinant of T itself, with a warning if it is in doubt."""
        column, row = self._exact_edges
        if not (column[1:].any() and row[1:].any()):
            return determinant_of(np.full(self.order, column[0]))
        if self._ill_conditioned and self._is_singular():
            return determinant_of(np.zeros(1))
        with np.errstate(all="ignore"):
            (sign, logarithm), doubt = self._determinant()
        if doubt or self._ill_conditioned:
            self._warn(self._condition() if self._ill_conditioned else doubt)
        return SlogdetResult(sign, logarithm + self.order * self.exponent * math.log(2))

    def _determinant(self) -> tuple[SlogdetResult, str]:
        """Return a stable result or one that a second confirms, or else say why not."""
        tolerance = AGREEMENT * self.order + EPS / max(self._rcond, EPS)
        found: list[SlogdetResult] = []
        closest = math.inf, 0
        for route in routes_for(self._column, self._row, determinant=True):
            factored = self._factor(route)
            if factored is None or factored.determinant is None:
                continue
            result = factored.determinant()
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

    def _factor(self, route: Route) -> Factored | None:
        if route in self._factored:
            return self._factored[route]
        if route in (cauchy_once, cauchy_each) and self._is_singular():
            return None
        try:
            return route(self._column, self._row, self._options)
        except LinAlgError:
            return None

    def _refine(self, route: Route, inverse: Map, sides: Array) -> tuple[Array, Array]:
        return self._refiner.solve(inverse, sides, krylov=route is not cauchy_each)

    def _adopt(self, route: Route) -> bool:
        """Keep the route if it solves for a random vector, and estimate the condition.

        A second solve is a step of inverse iteration. For a singular matrix it leaves
        a residual as large as its right-hand side, so rcond falls below its error.
        """
        factored = self._factor(route)
        if factored is None:
            return False
        noise = np.random.default_rng(0).standard_normal((1, self.order))
        side = probe = noise.astype(self._column.dtype, copy=False)
        for _ in range(2):
            x, (error,) = self._refine(route, factored.solve, side)
            if not error <= MAX_ERROR:
                return False
            rcond = float(norms(side)[0] / norms(x)[0]) / self._refiner.norm
            limit = max(MIN_RCOND, 2 * error)
            if rcond > limit * PROBE_MARGIN * math.sqrt(self.order):
                break
            side = np.conjugate(x[:, ::-1]) / norms(x)
        self._rcond, self._ill_conditioned = rcond, rcond < limit
        if not factored.stable:
            factored = factored._replace(solve=self._polished(factored.solve, probe))
        self._factored[route] = factored
        return True

    def _polished(self, inverse: Map, probe: Array) -> Map:
        """Rebuild an inverse from refined solves, if it is rougher than it need be."""
        refiner = self._refiner
        error = refiner.measure(inverse(probe), probe)[1][0]
        if error <= max(ROUGH_ERROR, math.sqrt(self.order) * EPS / self._rcond):
            return inverse
        polished = bezoutian_by_solves(
            self._row, lambda sides: refiner.solve(inverse, sides)[0], self._options
        ).solve
        return (
            polished if refiner.measure(polished(probe), probe)[1] < error else inverse
        )

    def _is_singular(self) -> bool | None:
        if not self._verdict:
            steps = 2 * self.order + 1 if self.order <= MAX_PIVOTED_ORDER else FEW_STEPS
            self._verdict.append(is_singular(*self._exact_edges, steps))
        return self._verdict[0]

    def _failure(self) -> LinAlgError:
        if self.order <= MAX_PIVOTED_ORDER:
            return LinAlgError(
                "the matrix is singular to working precision, and no solution has a "
                "backward error of 1e-13; regularise it with a shift"
            )
        return LinAlgError(
            "the matrix is nearly singular or needs pivoting, which is limited to "
            f"order {MAX_PIVOTED_ORDER}; shift it, or use gmres or minres"
        )

    def _condition(self) -> str:
        return f"the matrix is ill-conditioned (rcond={self._rcond:.1e})"

    @staticmethod
    def _warn(reason: str) -> None:
        message = f"{reason}, so the result may not be accurate"
        warnings.warn(message, LinAlgWarning, stacklevel=4)
