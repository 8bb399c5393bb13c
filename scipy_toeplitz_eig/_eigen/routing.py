"""Choose what solves a single matrix. This is the rule behind ``method="auto"``."""

from typing import Any

from scipy_toeplitz_eig._auto import MAX_SMALL_ORDER, Auto, solve_small
from scipy_toeplitz_eig._bracket import Method, Request, Solution, ToeplitzProblem
from scipy_toeplitz_eig._eigen.inputs import as_column
from scipy_toeplitz_eig._eigen.options import Options, as_request
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._subset import SeveralShiftInvert
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig.methods import Dense, ShiftInvert

# For several eigenvalues, LAPACK is the faster from about k = n/16 on. Up to order 512
# it is within a small factor at any k, and solves a batch without a loop.
MAX_DENSE_ORDER = 512
DENSE_RATIO = 16


def choose(
    method: Method | None, order: int, is_complex: bool, k: int
) -> Method | None:
    """Return the method to run, or None for the compiled iteration.

    Raises ValueError if a named method does not cover the problem.
    """
    if method is None and k == 1:
        return None if order <= MAX_SMALL_ORDER else Auto()
    if method is None:
        limit = min(max(MAX_DENSE_ORDER, DENSE_RATIO * k), Dense._max_order or 0)
        method = Dense() if order <= limit else ShiftInvert()
    if k > 1 and isinstance(method, ShiftInvert):
        method = SeveralShiftInvert()
    method._check_scope(order, is_complex, False, k)
    return method


def solve_matrix(
    c: Any, sign: int, method: Method | None, options: Options, workers: int
) -> Solution:
    """Solve one Toeplitz matrix in any form. An operator lends its FFT settings."""
    column = as_column(c)
    order, is_complex = len(column), column.dtype.kind == "c"
    request = as_request(order, is_complex, *options)
    method = choose(method, order, is_complex, request.k)
    fft = c._options if isinstance(c, ToeplitzOperator) else DEFAULT_OPTIONS
    return solve_column(column, sign, method, request, fft.with_workers(workers))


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
    return method._solve(ToeplitzProblem(column, sign, fft), request)
