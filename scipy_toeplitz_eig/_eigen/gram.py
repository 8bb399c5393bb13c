"""Choose what solves a Gram operator. This is the rule behind its ``method="auto"``."""

from scipy_toeplitz_eig._bracket import (
    MAX_QUADRATIC_ORDER,
    GramProblem,
    Method,
    Solution,
)
from scipy_toeplitz_eig._eigen.options import Options, as_request
from scipy_toeplitz_eig._operators.gram import GramOperator
from scipy_toeplitz_eig._validation import as_double
from scipy_toeplitz_eig.methods import Dense, InvertedLanczos

# LAPACK is the fastest up to this order.
MAX_DENSE_ORDER = 200


def solve_gram(
    gram: GramOperator, sign: int, method: Method | None, options: Options, workers: int
) -> Solution:
    """Check the options, choose a method and run it."""
    x, order, is_complex = gram._factor, gram.shape[0], gram.dtype.kind == "c"
    if 0 in x.shape:
        raise ValueError(
            f"c is the Gram operator of an empty matrix, shape {x.shape}; "
            "pass one with at least one row and one column"
        )
    request = as_request(order, is_complex, *options)
    method = _choose(method, order, request.k)
    method._check_scope(order, is_complex, True, request.k)
    fft = x._options.with_workers(workers)
    problem = GramProblem(as_double(x._column), as_double(x._row), sign, fft)
    return method._solve(problem, request)


def _choose(method: Method | None, order: int, k: int) -> Method:
    """Return the method to run, or refuse a problem that none covers."""
    limit = MAX_QUADRATIC_ORDER if k == 1 else Dense._max_order or 0
    if order > limit:
        raise ValueError(
            f"c is a Gram operator of order {order}, and with k={k} a bracket is "
            f"limited to order {limit}; for an estimate, pass c and "
            "M=c.preconditioner() to scipy.sparse.linalg.lobpcg"
        )
    if method is not None:
        return method
    if k > 1 or order <= MAX_DENSE_ORDER:
        return Dense()
    # The standard process needs no product with the matrix, so it stays accurate when
    # the shifted matrix is nearly singular.
    return InvertedLanczos(variant="standard")
