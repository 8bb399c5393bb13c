"""Jobs that are done in one step, which keeps nothing.

For a small matrix or a narrow band, doing the work again takes less time than the
interpreter needs to keep a factorization. The arrays are contiguous and in double
precision, but need not be finite. A function returns None if a route would be faster,
or if the call fails its checks.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve import costs, products
from scipy_toeplitz_eig._solve.choice import Job
from scipy_toeplitz_eig._solve.costs import MAX_REPEATED_ORDER, STEP, Shape
from scipy_toeplitz_eig._solve.edges import dense
from scipy_toeplitz_eig._solve.factors import MAX_CONDITION
from scipy_toeplitz_eig._solve.lapack import plain_lu
from scipy_toeplitz_eig._solve.products import shape_of
from scipy_toeplitz_eig._solve.routes import ROUTES
from scipy_toeplitz_eig._solve.singularity import is_singular
from scipy_toeplitz_eig._types import Array


def cost(shape: Shape, sides: int) -> float:
    """Return the cost of a compiled solve, or without `sides` of a determinant."""
    if core.is_narrow(shape.n, shape.below, shape.above, sides):
        return costs.narrow_lu(shape) + costs.narrow_solves(shape, sides)
    return costs.small_levinson(shape, not sides) + costs.small_solves(shape, sides)


@lru_cache(maxsize=128)
def is_direct(shape: Shape, sides: int, calls: int = 1) -> bool:
    """Return whether so many compiled calls beat every route."""
    # A band is seldom well-conditioned, and `cost` includes its refinement.
    rounds = int(sides and core.is_narrow(shape.n, shape.below, shape.above, sides))
    each = cost(shape, sides) - costs.SOLVER
    return calls * each < ROUTES.cheapest(Job(shape, sides, calls, rounds))


def is_direct_product(shape: Shape, sides: int) -> bool:
    """Return whether a batch of products is fastest in one compiled call."""
    each = costs.direct_products(shape, sides) - 3 * STEP
    return each < products.ROUTES.cheapest(Job(shape, sides))


@lru_cache(maxsize=16)
def _product_route(shape: Shape, sides: int, calls: int = 1) -> str:
    return products.ROUTES.ranked(Job(shape, sides, calls))[0]


def multiply_at_once(
    column: Array, row: Array | None, shape: Shape, x: Array, calls: int = 1
) -> Array | None:
    """Return the product with a vector or a block of columns, neither empty."""
    route = _product_route(shape, x.size // shape.n, calls)
    if route == "direct":
        product = np.empty((shape.m, *x.shape[1:]), x.dtype)
        core.direct_product(column, row, x, product)
        return product
    if route == "dense" and shape.m * shape.n <= costs.MAX_REPEATED_ENTRIES:
        return dense(column, column.conj() if row is None else row).dot(x)
    return None


def solve_at_once(
    column: Array, row: Array | None, sides: Array, calls: int = 1
) -> tuple[Array, float] | None:
    """Return the solutions, and the condition number as `Factor` defines it."""
    n = len(column)
    if not sides.size:
        return None
    if (n > MAX_REPEATED_ORDER or sides.size > n) and not is_direct(
        shape_of(column, column if row is None else row), sides.size // n, calls
    ):
        return None
    x = np.empty(sides.shape, sides.dtype)
    condition = core.solve(column, row, sides, x, None, None)
    if condition <= MAX_CONDITION:
        return (x, condition) if condition else None
    row = column.conj() if row is None else np.append(column[0], row[1:])
    fit = None if is_singular(column, row) else plain_lu(column, row, sides)
    return None if fit is None else (fit, condition)


def slogdet_at_once(column: Array, row: Array) -> tuple[Any, Any, float] | None:
    """Return the determinant's sign and logarithm, and the condition number."""
    if len(column) > MAX_REPEATED_ORDER:
        shape = shape_of(column, row)
        if not (core.is_narrow(*shape[1:4], 1) and is_direct(shape, 0)):
            return None
    pivots = np.empty_like(column)
    condition, has_pivots = core.invert(column, row, None, pivots)
    if not (condition and has_pivots):
        return None
    sign, logarithm = core.slogdet(pivots)
    if condition > MAX_CONDITION and (not sign or is_singular(column, row)):
        return None
    return sign, logarithm, condition
