"""What a route gives the solver: a way to apply T⁻¹, and how far to trust it."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from scipy_toeplitz_eig._factor.gohberg_semencul import Bezoutian
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.bezoutian import dense_bezoutian
from scipy_toeplitz_eig._solve.choice import Job, Route, Table, always
from scipy_toeplitz_eig._solve.costs import STEP
from scipy_toeplitz_eig._solve.determinant import SlogdetResult
from scipy_toeplitz_eig._solve.edges import Map, in_blocks
from scipy_toeplitz_eig._solve.matrix import Matrix
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array

Determinant: TypeAlias = Callable[[], SlogdetResult | None]

# Past this condition number, a matrix counts as singular to working precision.
MAX_CONDITION = core.MAX_CONDITION
# Half of the promised backward and forward errors, since both are estimated.
BACKWARD_ERROR = 5e-14
FORWARD_ERROR = 5e-13
# From this many right-hand sides on, LU's solutions may stand without refinement.
MANY_SIDES = 32


class Approximation(NamedTuple):
    """An approximate inverse, for rows of any stride.

    A solution errs by at most `rate` times its own norm, and by at most `noise` times
    that of its right-hand side.
    """

    solve: Map
    rate: float
    noise: float = np.inf


class Factor:
    """The result of a route.

    Attributes
    ----------
    condition
        The condition number. Under `MAX_CONDITION` it may be far too high. Above, it is
        proven to be above.
    determinant, determinant_error
        A function that gives the determinant or None, and an estimate of its relative
        error if that is more than rounding.
    is_definite
        Whether its pivots have shown the matrix to be positive definite.
    backward_error
        That of every solution, if the route is backward stable.
    shift, coarse
        How far from T the matrix is that was inverted, if that is on purpose, and the
        inverse of one that is further off.
    """

    pair: Array | None = None
    backward_error = np.inf
    determinant_error = 0.0
    is_definite = False
    shift = 0.0
    coarse: Map | None = None

    def __init__(self, condition: float, determinant: Determinant | None) -> None:
        self.condition, self.determinant = condition, determinant

    @property
    def is_stable(self) -> bool:
        """Whether its solutions keep the promised backward error unchecked."""
        return self.backward_error <= BACKWARD_ERROR / 2

    def approximation(self, job: Job) -> Approximation:
        """Return the fastest way to apply the inverse in this job."""
        raise NotImplementedError

    def solve_in_one_call(self, rows: Array, job: Job) -> Array | None:
        """Return refined solutions from compiled code, if that is fastest and works."""
        return None


class Solves(Factor):
    """A factorization with a solve of its own, as LAPACK's are."""

    def __init__(
        self,
        solve: Map,
        condition: float,
        backward_error: float,
        determinant: Determinant | None,
    ) -> None:
        super().__init__(condition, determinant)
        self.backward_error = backward_error
        self._solve = Approximation(solve, min(backward_error * condition, 1.0))

    def approximation(self, job: Job) -> Approximation:
        return self._solve


class Pair(Factor):
    """The two polynomials whose Bezoutian is the inverse."""

    pair: Array

    def __init__(
        self,
        matrix: Matrix,
        pair: Array,
        condition: float = np.inf,
        determinant: Determinant | None = None,
    ) -> None:
        super().__init__(condition, determinant)
        self._matrix, self.pair = matrix, pair

    def approximation(self, job: Job) -> Approximation:
        name = next(name for name in WAYS.ranked(job) if name != "compiled")
        return WAYS.routes[name].build(self)

    def solve_in_one_call(self, rows: Array, job: Job) -> Array | None:
        if WAYS.ranked(job)[0] != "compiled":
            return None
        sides = np.ascontiguousarray(rows.T)
        x = np.empty_like(sides)
        column, row = self._matrix.edges
        return x.T if core.solve(column, row, sides, x, self.pair, None) else None

    @lazy
    def by_fft(self) -> Approximation:
        """The inverse, applied by FFT."""
        solve = partial(in_blocks, self._bezoutian.solve, width=self._matrix.order)
        return self._with_errors(solve)

    @lazy
    def formed(self) -> Approximation:
        """The inverse, applied by BLAS."""
        inverse = dense_bezoutian(self.pair)
        return self._with_errors(lambda rows: (inverse @ rows.T).T)

    @lazy
    def sizes(self) -> tuple[float, float]:
        """What `Bezoutian.sizes` returns."""
        n = self._matrix.order
        if n > costs.MAX_FORMED_ORDER:
            return self._bezoutian.sizes()
        spectra = np.fft.fft(self.pair, 2 << n.bit_length())
        (_, u, _), (_, v, _) = map(core.norms, self.pair[:, None, None])
        (*_, u_peak), (*_, v_peak) = map(core.norms, spectra[:, None, None])
        return u_peak * v_peak, u_peak * v + u * v_peak

    @lazy
    def _bezoutian(self) -> Bezoutian:
        return Bezoutian(self.pair, self._matrix.options)

    def _with_errors(self, solve: Map) -> Approximation:
        noise = 2 * EPS * self.sizes[1]
        return Approximation(solve, min(noise * self._matrix.norm_bound, 1.0), noise)


def residual_cost(job: Job) -> float:
    """Return the cost of the residuals in one round of refinement."""
    s = job.shape
    each = min(costs.direct_residual(s), costs.split_residual(s, 3))
    return 8 * STEP + job.sides * (each + 0.006 * s.n)


def refined(job: Job, solve: float) -> float:
    """Return the cost of a call, given that of one `solve` for all its sides."""
    return 2 * STEP + solve + job.rounds * (solve + residual_cost(job))


def pair_cost(job: Job) -> float:
    """Return the cost of a call with a known pair, by the cheapest way."""
    return WAYS.cheapest(job) / job.calls


def _compiled_cost(job: Job) -> float:
    each_round = costs.small_solves(job.shape, job.sides)
    return np.inf if job.is_fit else 3 + each_round * max(job.rounds, 1)


# The ways to apply a pair. The compiled one refines by itself.
WAYS = Table(
    compiled=Route(
        core.solve,
        always,
        lambda s: 0,
        _compiled_cost,
    ),
    formed=Route(
        attrgetter("formed"),
        lambda s: s.n**2 <= costs.MAX_PRODUCT_ENTRIES,
        lambda s: 2 * STEP + 2 * costs.form(s),
        lambda job: refined(job, costs.gemm(job.shape, job.sides)),
    ),
    by_fft=Route(
        attrgetter("by_fft"),
        always,
        lambda s: 4 * STEP,
        lambda job: refined(job, STEP + 2 * job.sides * costs.transform(job.shape)),
    ),
)
