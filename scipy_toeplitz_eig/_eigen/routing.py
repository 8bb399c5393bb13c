"""Choose what solves a matrix. This is the rule behind ``method="auto"``."""

from functools import partial
from numbers import Integral
from typing import Any

from scipy_toeplitz_eig._auto import Auto, Laguerre, is_small
from scipy_toeplitz_eig._bracket import Method, Options, Solution, as_request
from scipy_toeplitz_eig._bracket.departure import allowing_for
from scipy_toeplitz_eig._eigen.inputs import Form, apparent_form, read_matrix
from scipy_toeplitz_eig._problems import MAX_BLOCK_ORDER
from scipy_toeplitz_eig._subset import SubsetShiftInvert
from scipy_toeplitz_eig.methods import _BY_NAME, Dense, ShiftInvert

# For several eigenvalues, the dense solver is the faster from about k = n/16 on. Up to
# order 512 it is within a small factor at any k, and solves a batch without a loop.
MAX_DENSE_ORDER = 512
DENSE_RATIO = 16
# The top of a Gram matrix needs no inverse, so there it is from about k = n/5 on.
SINGULAR_RATIO = 5
# For a Gram or block matrix, which does not split in two, that order is this one.
MAX_DENSE_WHOLE_ORDER = 200

_LAGUERRE, _AUTO = Laguerre(), Auto()


def as_method(method: Any) -> Method | None:
    """Return the method that a name or object stands for, or None for "auto"."""
    if isinstance(method, str) and (method == "auto" or method in _BY_NAME):
        return _BY_NAME.get(method)
    if isinstance(method, Method):
        return method
    names = ", ".join(repr(name) for name in ("auto", *_BY_NAME))
    raise (ValueError if isinstance(method, str) else TypeError)(
        f"method is {method!r}; pass one of {names}, or an instance of a class in "
        "scipy_toeplitz_eig.methods"
    )


def prefers_dense(form: Form, k: int, sign: int = 1) -> bool:
    """Return whether the dense solver beats slicing, and is within its limit."""
    least = MAX_DENSE_ORDER if form.kind == "toeplitz" else MAX_DENSE_WHOLE_ORDER
    ratio = SINGULAR_RATIO if form.kind == "gram" and sign < 0 else DENSE_RATIO
    return form.order <= min(max(least, ratio * k), form.dense_limit)


def choose(
    named: Method | None, form: Form, k: int, threads: int = 1, sign: int = 1
) -> Method:
    """Return the method to run. `named` is None for ``"auto"``.

    Raises ValueError if a named method does not cover the problem.
    """
    if named is None and k == 1 and form.kind == "toeplitz":
        return _LAGUERRE if is_small(form.order, form.is_complex, threads) else _AUTO
    if named is None and prefers_dense(form, k, sign):
        return Dense()
    is_general = k > 1 or form.kind != "toeplitz"
    if named is None or (is_general and isinstance(named, ShiftInvert)):
        named = SubsetShiftInvert()
    named._check_scope(*form, k)
    return named


def solve_matrix(
    c: Any, sign: int, named: Method | None, options: Options, workers: int
) -> Solution:
    """Solve one matrix in any form."""
    k = options[0]
    if isinstance(k, (int, Integral)) and (int(k) > 1 or named is not None):
        form = apparent_form(c)
        if form.order > MAX_BLOCK_ORDER and 1 <= int(k) <= form.order:
            choose(named, form, int(k))
    matrix = read_matrix(c, workers)
    request = as_request(matrix.form.order, matrix.form.is_complex, *options)
    method = choose(named, matrix.form, request.k, 1, sign)
    if not matrix.departure:
        return matrix.solve(method, sign, request)
    return allowing_for(matrix.departure, partial(matrix.solve, method, sign), request)
