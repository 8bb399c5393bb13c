"""Choose what solves a single matrix. This is the rule behind ``method="auto"``."""

from functools import partial
from numbers import Integral
from typing import Any

from scipy_toeplitz_eig._auto import Auto, is_small, solve_small
from scipy_toeplitz_eig._bracket import Method, Request, Solution, ToeplitzProblem
from scipy_toeplitz_eig._dense import MAX_BLOCK_ORDER, max_order
from scipy_toeplitz_eig._eigen.departure import allowing_for
from scipy_toeplitz_eig._eigen.inputs import as_column_and_departure
from scipy_toeplitz_eig._eigen.options import Options, as_request
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._subset import SubsetShiftInvert, solve_if_separated
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig.methods import Dense, ShiftInvert

# For several eigenvalues, the dense solver is the faster from about k = n/16 on. Up to
# order 512 it is within a small factor at any k, and solves a batch without a loop.
MAX_DENSE_ORDER = 512
DENSE_RATIO = 16


def prefers_dense(order: int, k: int, limit: int = MAX_BLOCK_ORDER) -> bool:
    """Return whether the dense solver beats slicing, and is within its `limit`."""
    return order <= min(max(MAX_DENSE_ORDER, DENSE_RATIO * k), limit)


def choose(
    method: Method | None, order: int, is_complex: bool, k: int, threads: int = 1
) -> Method | None:
    """Return the method to run, or None for the compiled iteration.

    Raises ValueError if a named method does not cover the problem.
    """
    if method is None and k == 1:
        return None if is_small(order, is_complex, threads) else Auto()
    if method is None and prefers_dense(order, k, max_order(is_complex)):
        return Dense()
    if method is None or (k > 1 and isinstance(method, ShiftInvert)):
        method = SubsetShiftInvert()
    method._check_scope(order, is_complex, False, k)
    return method


def apparent_order(c: Any) -> int:
    """Return a matrix's order from its shape alone, or zero if that is unclear.

    With it, a request that is too large is refused before `c` is converted or copied.
    """
    shape = (len(c),) if isinstance(c, (list, tuple)) else getattr(c, "shape", ())
    if len(shape) == 1 or (len(shape) == 2 and min(shape) in (1, max(shape))):
        return int(max(shape))
    return 0


def fft_options(c: Any, workers: int) -> FFTOptions:
    """Return the FFT settings for a matrix in any form. An operator lends its own."""
    fft = c._options if isinstance(c, ToeplitzOperator) else DEFAULT_OPTIONS
    return fft.with_workers(workers)


def solve_matrix(
    c: Any, sign: int, method: Method | None, options: Options, workers: int
) -> Solution:
    """Solve one Toeplitz matrix in any form."""
    k = options[0]
    if isinstance(k, (int, Integral)) and (int(k) > 1 or method is not None):
        order = apparent_order(c)
        if order > MAX_BLOCK_ORDER and 1 <= int(k) <= order:
            choose(method, order, False, int(k))
    column, departure = as_column_and_departure(c)
    order, is_complex = len(column), column.dtype.kind == "c"
    request = as_request(order, is_complex, *options)
    method = choose(method, order, is_complex, request.k)
    fft = fft_options(c, workers)
    if not departure:
        return solve_column(column, sign, method, request, fft)
    solve = partial(solve_column, column, sign, method, fft=fft)
    return allowing_for(departure, solve, request)


def solve_column(
    column: Array,
    sign: int,
    method: Method | None,
    request: Request,
    fft: FFTOptions = DEFAULT_OPTIONS,
) -> Solution:
    """Solve a checked column with what `choose` returned."""
    if method is None:
        return solve_small(column, sign, request)
    problem = ToeplitzProblem(column, sign, fft)
    solution = solve_if_separated(problem, request) if type(method) is Auto else None
    return solution or method._solve(problem, request)
