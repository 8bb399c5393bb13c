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
from scipy_toeplitz_eig._solve.choice import Job, Route, Table
from scipy_toeplitz_eig._solve.costs import STEP, Shape
from scipy_toeplitz_eig._solve.edges import (
    Map,
    dense,
    exponent_of,
    in_range,
    scaled,
)
from scipy_toeplitz_eig._solve.factors import MAX_CONDITION
from scipy_toeplitz_eig._solve.normal_equations import NormalEquations, transposed
from scipy_toeplitz_eig._solve.products import shape_of
from scipy_toeplitz_eig._solve.routes import ROUTES as SOLVE_ROUTES
from scipy_toeplitz_eig._solve.solver import Solver
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array

# Up to this ratio of its gains, a formed pseudoinverse fits as well as its factors do.
MAX_FORMED_CONDITION = 1e3


class _Request(NamedTuple):
    """The matrix is divided by a further 2^`extra`, and `damp` is on that scale."""

    extra: int
    damp: float
    rcond: float | None
    square: Callable[[], Solver]


class LeastSquares:
    """The problems of one matrix, whose edges are finite and in double precision.

    The singular value decomposition is kept for every `damp`, and any other
    factorization for the latest.
    """

    def __init__(self, column: Array, row: Array, options: FFTOptions) -> None:
        self._exponent = exponent_of(column, row)
        column, row = (scaled(x, self._exponent, x.dtype) for x in (column, row))
        self._edges = column, row
        self._shape, self._options = shape_of(*self._edges), options
        self._latest: tuple[object, dict[str, Map | None]] = (None, {})

    def solve(
        self,
        rows: Array,
        damp: float,
        rcond: float | None,
        square: Callable[[], Solver],
    ) -> Array:
        """Return the solution for each finite row, of the matrix's type.

        `square` gives the solver, if the matrix is square.
        """
        key, built = self._latest
        if key != (damp, rcond):
            self._latest = key, built = (damp, rcond), {}
        # The scale is that of the larger of T and damp.
        extra = max(math.frexp(damp)[1] - self._exponent, 0) if damp else 0
        weight = math.ldexp(damp, -self._exponent - extra)
        request = _Request(extra, weight, rcond, square)
        with np.errstate(all="ignore"):
            for name in ROUTES.ranked(Job(self._shape, len(rows))):
                if (rcond is not None and name != "svd") or (damp and name == "square"):
                    continue
                if name not in built:
                    try:
                        built[name] = ROUTES.routes[name].build(self, request)
                    except LinAlgError:
                        built[name] = None
                if solve := built[name]:
                    return in_range(
                        lambda b, _: solve(b), rows, -self._exponent - extra
                    )
        raise self._refusal(damp, rcond)

    def _square(self, request: _Request) -> Map:
        """Solve, if no singular value is under the cut-off or the SVD is too large."""
        solver, n = request.square(), self._shape.n
        limit = 1 / (EPS * n) if _has_svd(self._shape) else MAX_CONDITION
        if not solver.is_conditioned_within(min(limit, MAX_CONDITION)):
            raise LinAlgError("the matrix is ill-conditioned")
        exponent = self._exponent
        return lambda rows: solver.solve_rows(rows, 1, exponent)[0]

    def _normal(self, request: _Request, invert: Callable[..., Map]) -> Map:
        extra, damp = request[:2]
        column, row = (times_power_of_two(edge, -extra) for edge in self._edges)
        return NormalEquations(column, row, damp, self._options, invert).solve

    def _by_svd(self, request: _Request) -> Map:
        extra, damp, rcond, _ = request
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

    def _refusal(self, damp: float, rcond: float | None) -> Exception:
        m, n = self._shape[:2]
        iterate = "pass the operator to scipy.sparse.linalg.lsmr"
        if rcond is not None:
            return ValueError(
                f"rcond needs a dense factorization, for which shape {(m, n)} is too "
                "large; leave rcond as None, and regularise with damp"
            )
        if min(m, n) > costs.MAX_NORMAL_ORDER:
            return ValueError(
                f"the matrix has shape {(m, n)}, but its shorter side may have at most "
                f"{costs.MAX_NORMAL_ORDER} entries; {iterate}"
            )
        closest = "use solve for a close fit, or " if m == n and not damp else ""
        return LinAlgError(
            f"the matrix is ill-conditioned, and shape {(m, n)} is too large for a "
            f"dense factorization; {closest}pass a damp of at least 1e-5 times its "
            "norm for a smoothed solution"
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
    each: Callable[[Shape], float],
) -> Route:
    """Describe a route by the costs of its inverse, as functions of `_gram`."""

    def round_cost(s: Shape, sides: int) -> float:
        products = min(costs.gemm(s, sides), sides * costs.transform(s))
        return 6 * STEP + 2 * products + sides * (each(_gram(s)) + 0.004 * (s.m + s.n))

    return Route(
        partial(LeastSquares._normal, invert=invert),
        applies,
        lambda s: setup(_gram(s)) + 2 * round_cost(s, 1),
        lambda job: 2.5 * round_cost(job.shape, job.sides),
        odds=0.8,
    )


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
        lambda s: 2 * costs.transform(s),
    ),
    band=_by_normal(
        normal_equations.by_band,
        lambda s: costs.is_band(_gram(s)._replace(above=0)),
        lambda s: 8 * STEP + costs.band_cholesky(s) + 0.002 * s.n * s.terms,
        costs.band_substitution,
    ),
    cholesky=_by_normal(
        normal_equations.by_cholesky,
        lambda s: s.m * s.n <= costs.QR_BLOCK_ENTRIES,
        lambda s: 2 * STEP + 2 * costs.dense_lu(s),
        costs.dense_substitution,
    ),
    displacement=_by_normal(
        normal_equations.by_displacement,
        lambda s: min(s.m, s.n) <= costs.MAX_NORMAL_ORDER,
        costs.generalized_schur,
        lambda s: 8 * costs.transform(s),
    ),
    svd=Route(
        LeastSquares._by_svd,
        _has_svd,
        costs.svd,
        lambda job: 2 * costs.gemm(job.shape, job.sides),
    ),
)
