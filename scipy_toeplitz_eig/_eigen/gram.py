"""Choose what solves a Gram operator. This is the rule behind its ``method="auto"``."""

from scipy_toeplitz_eig._bracket import (
    MAX_QUADRATIC_ORDER,
    GramProblem,
    Method,
    Solution,
)
from scipy_toeplitz_eig._eigen.options import Options, as_request
from scipy_toeplitz_eig._eigen.routing import prefers_dense
from scipy_toeplitz_eig._operators.gram import GramOperator
from scipy_toeplitz_eig._subset import SubsetShiftInvert
from scipy_toeplitz_eig._validation import as_double
from scipy_toeplitz_eig.methods import Dense, InvertedLanczos, ShiftInvert

# For one eigenvalue, the dense solver is the fastest up to this order.
MAX_DENSE_ORDER = 200


def solve_gram(
    gram: GramOperator, sign: int, method: Method | None, options: Options, workers: int
) -> Solution:
    """Check the options, choose a method and run it."""
    order, is_complex = checked_order(gram), gram.dtype.kind == "c"
    request = as_request(order, is_complex, *options)
    method = _choose(method, order, request.k)
    method._check_scope(order, is_complex, True, request.k)
    return method._solve(gram_problem(gram, sign, workers), request)


def checked_order(gram: GramOperator) -> int:
    """Return the order, unless the matrix is empty or too large for a bracket."""
    order, shape = gram.shape[0], gram._factor.shape
    if 0 in shape:
        raise ValueError(
            f"c is the Gram operator of an empty matrix, shape {shape}; "
            "pass one with at least one row and one column"
        )
    if order > MAX_QUADRATIC_ORDER:
        raise ValueError(
            f"c is a Gram operator of order {order}, and a bracket is limited to order "
            f"{MAX_QUADRATIC_ORDER}; for estimates, use scipy.sparse.linalg: eigsh(c) "
            "for the largest eigenvalues, and lobpcg(c, X, M=c.preconditioner(), "
            "largest=False) for the smallest"
        )
    return order


def gram_problem(gram: GramOperator, sign: int, workers: int) -> GramProblem:
    """Return the operator, times `sign`, as a method sees it."""
    x = gram._factor
    fft = x._options.with_workers(workers)
    return GramProblem(as_double(x._column), as_double(x._row), sign, fft)


def _choose(method: Method | None, order: int, k: int) -> Method:
    if k == 1:
        # The standard process needs no product with the matrix, so it stays accurate
        # when the shifted matrix is nearly singular.
        auto = Dense() if order <= MAX_DENSE_ORDER else InvertedLanczos("standard")
        return method or auto
    if method is None and prefers_dense(order, k):
        return Dense()
    if method is None or isinstance(method, ShiftInvert):
        return SubsetShiftInvert()
    return method
