"""Print the time of each route beside the cost that ``_solve/costs.py`` gives it.

Each cell is the measured time in microseconds, and its ratio to the cost. A ratio far
from those of the rival routes shows a number to retune. Run it on an idle machine.
"""

# This comes first, because it sets the thread counts before NumPy loads its BLAS.
import benchmarks  # noqa: F401

# isort: split
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from benchmarks.sweep import Case
from numpy.linalg import LinAlgError
from reporting.timing import race

from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve import at_once, cholesky, products, routes
from scipy_toeplitz_eig._solve.choice import Job, Table
from scipy_toeplitz_eig._solve.matrix import Matrix

KINDS = ("definite", "complex", "nonsymmetric", "banded", "tridiagonal")
ORDERS = (8, 32, 128, 1000, 10_000)
SIDES = (1, 40, 400)
# A route that would take more microseconds than this is not run.
MAX_COST = 2e5

Entry = tuple[str, float, Callable[[], Any]]


def table_entries(
    table: Table, job: Job, arguments: tuple, use: Callable[[Any], Any]
) -> Iterator[Entry]:
    """Yield each route's name, its cost, and a function that builds and uses it."""
    for name in table.ranked(job):
        route = table.routes[name]
        cost = route.setup(job.shape) + route.call(job)
        yield name, cost, lambda route=route: use(route.build(*arguments))


def product_entries(case: Case, matrix: Matrix, job: Job) -> Iterator[Entry]:
    rows = case.b.reshape(case.n, -1).T
    arguments = matrix.column, matrix.row, matrix.shape, DEFAULT_OPTIONS
    return table_entries(products.ROUTES, job, arguments, lambda way: way(rows.copy()))


def solve_entries(case: Case, matrix: Matrix, job: Job) -> Iterator[Entry]:
    rows, x = case.b.reshape(case.n, -1).T, np.empty_like(case.b)
    compiled = partial(core.solve, *matrix.edges, case.b, x, None, None)
    yield "at_once", at_once.cost(job.shape, job.sides), compiled
    yield from table_entries(
        routes.ROUTES, job, (matrix,), lambda f: f.approximation(job).solve(rows)
    )


def cholesky_entries(case: Case, matrix: Matrix, job: Job) -> Iterator[Entry]:
    rows = case.b.reshape(case.n, -1).T
    return table_entries(
        cholesky.ROUTES, job, (matrix,), lambda form: form.multiply(rows, False)
    )


CALLS = {
    "product": product_entries,
    "solve": solve_entries,
    "cholesky": cholesky_entries,
}


def cell(cost: float, run: Callable[[], Any]) -> str:
    try:
        with np.errstate(all="ignore"):
            time = 1e6 * race({"": run}, lambda result: None, 0.01)[0].amount
    except LinAlgError:
        return "fails"
    return f"{time:.0f} ({time / cost:.1f})"


def main() -> None:
    for call, kind, n, sides in product(sys.argv[1:] or CALLS, KINDS, ORDERS, SIDES):
        case = Case(call, kind, n, sides)
        matrix = Matrix(case.c, np.append(case.c[0], case.r[1:]), DEFAULT_OPTIONS)
        entries = list(CALLS[call](case, matrix, Job(matrix.shape, sides)))
        limit = min(MAX_COST, 8 * min(cost for _, cost, _ in entries) + 100)
        cells = [f"{x} {cell(cost, run)}" for x, cost, run in entries if cost < limit]
        print(f"{call:9}{kind:13}{n:6}{sides:4}", *cells, sep="  ", flush=True)


if __name__ == "__main__":
    main()
