"""Damped least squares for a Toeplitz matrix of any shape: the routes, and the SVD."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.linalg
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._solve import costs, normal_equations
from scipy_toeplitz_eig._solve.choice import Job, Route, Table, always
from scipy_toeplitz_eig._solve.costs import STEP, Shape
from scipy_toeplitz_eig._solve.cut_off import CutOff
from scipy_toeplitz_eig._solve.edges import (
    NEGLIGIBLE,
    Map,
    dense,
    in_range,
    normalised,
    sum_of_moduli,
)
from scipy_toeplitz_eig._solve.factors import MAX_CONDITION
from scipy_toeplitz_eig._solve.normal_equations import NormalEquations, transposed
from scipy_toeplitz_eig._solve.products import ROUTES as PRODUCT_ROUTES
from scipy_toeplitz_eig._solve.products import padded, shape_of
from scipy_toeplitz_eig._solve.routes import ROUTES as SOLVE_ROUTES
from scipy_toeplitz_eig._solve.solver import Solver
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array

# Up to this ratio of its gains, a formed pseudoinverse fits as well as its factors do.
MAX_FORMED_CONDITION = 1e3
# Up to this ratio of ‖T‖ to `damp`, rounding the normal equations errs by under 2e-12.
MILD_RATIO = 100
# A matrix and a `damp` within this factor of one keep their scale.
KEPT_SCALE = 2.0**30


class _Request(NamedTuple):
    """The matrix is divided by a further 2^`extra`, and `damp` is on that scale.

    A Cholesky factor of the normal equations is accurate after 0 or 1 `rounds` of
    refinement, and 2 stands for any other number.
    """

    extra: int
    damp: float
    rcond: float | None
    rounds: int
    square: Callable[[], Solver]


class LeastSquares:
    """The problems of one matrix, whose edges are finite and in double precision.

    The singular value decomposition is kept for every `damp`, and any other
    factorization for the latest.
    """

    def __init__(
        self, column: Array, row: Array, largest: float, options: FFTOptions
    ) -> None:
        shape = shape_of(column, row, NEGLIGIBLE * largest)
        self._shape, self._options, self._exponent = shape, options, 0
        if shape.terms < shape.m + shape.n - 1:
            column = padded(column[: shape.below + 1], shape.m)
            row = padded(row[: shape.above + 1], shape.n)
        if not 1 / KEPT_SCALE < largest < KEPT_SCALE:
            column, row, self._exponent = normalised(column, row)
        self._edges = column, row
        # An upper bound on ‖T‖₂.
        self._norm = sum_of_moduli(column) + sum_of_moduli(row) - abs(row.item(0))
        self._latest: tuple[object, dict[str, Map | None]] = (None, {})

    def solve(
        self,
        rows: Array,
        damp: float,
        rcond: float | None,
        square: Callable[[], Solver],
    ) -> tuple[Array, str]:
        """Return the solution for each finite row of its type, and any warning.

        `square` gives the solver, if the matrix is square.
        """
        key, built = self._latest
        if key != (damp, rcond):
            self._latest = key, built = (damp, rcond), {}
        # The scale is that of the larger of T and damp.
        extra = math.frexp(damp)[1] - self._exponent if damp else 0
        extra = extra if extra > math.log2(KEPT_SCALE) else 0
        weight = math.ldexp(damp, -self._exponent - extra)
        ratio = math.ldexp(self._norm, -extra) / weight if weight else math.inf
        rounds = (ratio > MILD_RATIO) + (ratio > MAX_FORMED_CONDITION)
        request = _Request(extra, weight, rcond, rounds, square)
        job = Job(self._shape, len(rows), rounds=rounds)
        with np.errstate(all="ignore"):
            for name in ROUTES.ranked(job):
                if (rcond is not None and name != "svd") or (damp and name == "square"):
                    continue
                if name not in built:
                    try:
                        built[name] = ROUTES.routes[name].build(self, request)
                    except LinAlgError:
                        built[name] = None
                if solve := built[name]:
                    x = in_range(lambda b, _: solve(b), rows, -self._exponent - extra)
                    return x, solve.warning if isinstance(solve, CutOff) else ""
        raise self._refusal(rcond)

    def _square(self, request: _Request) -> Map:
        """Solve, if no singular value is under the cut-off or the SVD is too large."""
        solver, n = request.square(), self._shape.n
        limit = 1 / (EPS * n) if _has_svd(self._shape) else MAX_CONDITION
        if not solver.is_conditioned_within(min(limit, MAX_CONDITION)):
            raise LinAlgError("the matrix is ill-conditioned")
        exponent = self._exponent
        return lambda rows: solver.solve_rows(rows, 1, exponent)[0]

    def _normal(
        self, request: _Request, invert: Callable[..., Map], is_stable: bool
    ) -> Map:
        column, row = self._shrunk(request.extra)
        is_accurate = is_stable and not request.rounds
        return NormalEquations(
            column, row, request.damp, self._options, invert, is_accurate
        ).solve

    def _formed(self, request: _Request) -> Map:
        if request.rounds > 1:
            raise LinAlgError("the normal equations need refinement")
        edges = self._shrunk(request.extra)
        return normal_equations.pseudoinverse(*edges, request.damp, not request.rounds)

    def _cut_off(self, request: _Request) -> Map:
        cutoff = EPS * max(self._shape[:2])
        return CutOff(*self._shrunk(request.extra), request.damp, cutoff, self._options)

    def _shrunk(self, extra: int) -> tuple[Array, Array]:
        column, row = self._edges
        if not extra:
            return column, row
        return times_power_of_two(column, -extra), times_power_of_two(row, -extra)

    def _by_svd(self, request: _Request) -> Map:
        extra, damp, rcond = request[:3]
        cutoff = EPS * max(self._shape[:2]) if rcond is None else rcond

        def solve(rows: Array) -> Array:
            if _is_streamed(self._shape):
                triangle, sides = _triangle(*self._edges, rows.T)
                self.__dict__.setdefault("_svd", np.linalg.svd(triangle))
            else:
                sides = rows.T
            u, values, vh = self._svd
            rank = np.count_nonzero(values > cutoff * values[0])
            values = np.ldexp(values[:rank], -extra)
            gains = values / (values * values + damp * damp)
            left, right = u[:, :rank].conj().T, vh[:rank].conj().T * gains
            mild = rank and gains.max() * max(values[0], damp) <= MAX_FORMED_CONDITION
            if mild and len(rows) > len(right):
                return (right @ left @ sides).T
            return (right @ (left @ sides)).T

        return solve

    @lazy
    def _svd(self) -> tuple[Array, Array, Array]:
        return np.linalg.svd(dense(*self._edges), full_matrices=False)

    def _refusal(self, rcond: float | None) -> Exception:
        m, n = self._shape[:2]
        if rcond is not None:
            return ValueError(
                f"rcond needs a dense factorization, for which shape {(m, n)} is too "
                "large; leave rcond as None, and regularise with damp"
            )
        return LinAlgError(
            f"the matrix is ill-conditioned, and shape {(m, n)} is too large for a "
            f"dense factorization; pass a damp of at least 1e-5 times its norm "
            "for a smoothed solution"
        )


def _triangle(column: Array, row: Array, sides: Array) -> tuple[Array, Array]:
    """Return R and Qᴴ·sides for a tall matrix, forming a few rows at a time."""
    m, n = len(column), len(row)
    tpqrt, tpmqrt = scipy.linalg.get_lapack_funcs(("tpqrt", "tpmqrt"), (column,))
    adjoint = "C" if column.dtype.kind == "c" else "T"
    triangle = np.zeros((n, n), column.dtype, order="F")
    top = np.zeros((n, sides.shape[1]), column.dtype)
    diagonals = np.concatenate([row[:0:-1], column])
    height, panel = max(n, costs.QR_BLOCK_ENTRIES // n), min(n, costs.QR_PANEL)
    for start in range(0, m, height):
        rows = slice(start, start + height)
        block = dense(diagonals[start : start + n][::-1], column[rows]).T
        triangle, vectors, mixing, _ = tpqrt(
            0, panel, triangle, block, overwrite_a=True, overwrite_b=True
        )
        top = tpmqrt(0, vectors, mixing, top, sides[rows], trans=adjoint)[0]
    return triangle, top


def _is_streamed(s: Shape) -> bool:
    """Return whether the matrix is tall, and too large to keep its singular vectors."""
    return s.m > 2 * s.n and s.m * s.n > costs.MAX_PRODUCT_ENTRIES


def _has_svd(s: Shape) -> bool:
    order = min(s.m, s.n)
    small = (
        order**2 <= costs.MAX_KEPT_ENTRIES and s.m * s.n * order <= costs.MAX_SVD_WORK
    )
    return small and (_is_streamed(s) or s.m * s.n <= costs.MAX_SVD_ENTRIES)


def _tall(s: Shape) -> Shape:
    return s if s.m >= s.n else transposed(s)


def _gram(s: Shape) -> Shape:
    """Return the shape of the normal equations."""
    n = min(s.m, s.n)
    width = min(s.terms, n) - 1
    return Shape(n, n, width, width, s.is_complex, True)


def _by_normal(
    invert: Callable[[NormalEquations], Map],
    applies: Callable[[Shape], object],
    setup: Callable[[Shape], float],
    solves: Callable[[Shape, int], float],
    is_stable: bool = False,
) -> Route:
    """Describe a route by the costs of its inverse, as functions of `_gram`."""

    def round_cost(s: Shape, sides: int) -> float:
        return PRODUCT_ROUTES.cheapest(Job(s, sides)) + solves(_gram(s), sides)

    def call(job: Job) -> float:
        s, sides = job[:2]
        if is_stable and not job.rounds:
            return round_cost(s, sides)
        others = 6 * STEP + 0.004 * sides * (s.m + s.n)
        return 3 * (round_cost(s, sides) + others + round_cost(s, 1))

    return Route(
        partial(LeastSquares._normal, invert=invert, is_stable=is_stable),
        applies,
        lambda s: 3 * STEP + setup(_gram(s)),
        call,
        odds=0.8,
    )


def _by_displacement(slices: int) -> Route:
    return _by_normal(
        partial(normal_equations.by_displacement, slices=slices),
        always,
        lambda s: costs.generalized_schur(s, 4, slices),
        lambda s, sides: 2 * sides * costs.block_transform(s, 4),
    )


def _formed_cost(job: Job) -> float:
    s, refinement = job.shape, STEP + 3 * costs.gemm(job.shape, max(job.shape[:2]))
    return (0, refinement, math.inf)[job.rounds] + costs.gemm(s, job.sides)


def _solve_cost(s: Shape, sides: int) -> float:
    return SOLVE_ROUTES.cheapest(Job(s, sides))


ROUTES = Table(
    square=Route(
        LeastSquares._square,
        lambda s: s.m == s.n,
        lambda s: 2 * STEP,
        lambda job: _solve_cost(job.shape, job.sides),
        odds=0.8,
    ),
    toeplitz=_by_normal(
        normal_equations.by_toeplitz,
        lambda s: not _tall(s).above and _tall(s).below <= abs(s.m - s.n),
        lambda s: _solve_cost(s, 1),
        lambda s, sides: 2 * sides * costs.transform(s),
    ),
    band=_by_normal(
        normal_equations.by_band,
        lambda s: costs.is_band(_gram(s)._replace(above=0)),
        lambda s: 8 * STEP + costs.band_cholesky(s) + 0.002 * s.n * s.terms,
        costs.band_sweeps,
        is_stable=True,
    ),
    cholesky=_by_normal(
        normal_equations.by_cholesky,
        lambda s: s.m * s.n <= costs.QR_BLOCK_ENTRIES,
        lambda s: 2 * STEP + 2 * costs.dense_lu(s),
        lambda s, sides: sides * costs.dense_substitution(s),
        is_stable=True,
    ),
    formed=Route(
        LeastSquares._formed,
        lambda s: max(s.m, s.n) ** 2 <= costs.MAX_PRODUCT_ENTRIES,
        lambda s: 2 * costs.dense_lu(_gram(s)) * (0.5 + max(s[:2]) / min(s[:2])),
        _formed_cost,
    ),
    displacement=_by_displacement(1),
    wide_displacement=_by_displacement(3),
    cut_off=Route(
        LeastSquares._cut_off,
        lambda s: not _has_svd(s),
        lambda s: 4 * costs.generalized_schur(s._replace(m=s.n), 4, 6),
        lambda job: 1000 * job.sides * costs.transform(job.shape),
    ),
    svd=Route(
        LeastSquares._by_svd,
        _has_svd,
        costs.svd,
        lambda job: 2 * costs.gemm(job.shape, job.sides),
    ),
)
