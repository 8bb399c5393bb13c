"""`toeplitz_eigh`."""

import numbers
from functools import partial
from typing import Any, Literal, TypedDict, Unpack, overload

import numpy as np

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._bracket import EigenInfo, Method, Request, Solution
from scipy_toeplitz_eig._bracket.departure import allowing_for
from scipy_toeplitz_eig._dense import Spectrum, small_spectrum
from scipy_toeplitz_eig._eigen.batch import Batch, BatchRun
from scipy_toeplitz_eig._eigen.inputs import (
    Form,
    OtherMatrix,
    ToeplitzMatrix,
    apparent_form,
    read_matrix,
)
from scipy_toeplitz_eig._eigen.outputs import as_result, with_fixed_phases
from scipy_toeplitz_eig._eigen.routing import prefers_dense
from scipy_toeplitz_eig._subset import SubsetShiftInvert, locate, max_pairs, nothing
from scipy_toeplitz_eig._types import Array, FloatArray
from scipy_toeplitz_eig._validation import as_integer, as_workers
from scipy_toeplitz_eig.methods import Dense


class _Keywords(TypedDict, total=False):
    """The keywords that do not change the type of the result."""

    subset_by_index: Any
    subset_by_value: Any
    axis: int | None
    workers: int | None


@overload
def toeplitz_eigh(
    c: Any,
    *,
    eigvals_only: Literal[False] = ...,
    return_info: Literal[False] = ...,
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, Array]: ...
@overload
def toeplitz_eigh(
    c: Any,
    *,
    eigvals_only: Literal[False] = ...,
    return_info: Literal[True],
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, Array, EigenInfo]: ...
@overload
def toeplitz_eigh(
    c: Any,
    *,
    eigvals_only: Literal[True],
    return_info: Literal[False] = ...,
    **options: Unpack[_Keywords],
) -> FloatArray: ...
@overload
def toeplitz_eigh(
    c: Any,
    *,
    eigvals_only: Literal[True],
    return_info: Literal[True],
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, EigenInfo]: ...
@overload
def toeplitz_eigh(
    c: Any,
    *,
    eigvals_only: bool = ...,
    return_info: bool = ...,
    **options: Unpack[_Keywords],
) -> Any: ...
@standard_arithmetic
def toeplitz_eigh(
    c: Any,
    *,
    eigvals_only: bool = False,
    subset_by_index: Any = None,
    subset_by_value: Any = None,
    return_info: bool = False,
    axis: int | None = None,
    workers: int | None = None,
) -> Any:
    """Find all the eigenvalues of a Hermitian Toeplitz matrix, or any part of them.

    This replaces ``scipy.linalg.eigh(scipy.linalg.toeplitz(c))``, with the same
    shapes, order and conventions for subsets.

    Parameters
    ----------
    c : array_like, sparse matrix or ToeplitzOperator
        The first column, or any other form that `toeplitz_eigmin` takes.
    eigvals_only : bool, optional
        Whether to leave out `v`.
    subset_by_index : pair of int, optional
        The first and the last index wanted, from 0 for the smallest eigenvalue.
    subset_by_value : pair of float, optional
        ``(a, b)`` asks for the eigenvalues in the half-open interval ``(a, b]``, whose
        ends may be infinite. One within rounding of an end may fall on either side.
        It takes no batch, since the number of eigenvalues would vary.
    return_info : bool, optional
        Whether to return `info`.
    axis : int, optional
        The axis of `c` along which a batch's first columns lie.
    workers : int, optional
        The number of threads for a batch's matrices or for one large matrix's FFTs.
        The default is 1, and -1 means every processor. LAPACK keeps its own setting.

    Returns
    -------
    w : ndarray of float64, shape (..., k)
        The eigenvalues, in ascending order, each as often as its multiplicity.
    v : ndarray, shape (..., n, k)
        Orthonormal eigenvectors, with the phase that `toeplitz_eigmin` gives. Those of
        a real Toeplitz matrix are real, and each is exactly symmetric or skew.
    info : EigenInfo
        A bracket ``lower``, ``upper`` around each eigenvalue, and the work done.

    Raises
    ------
    ValueError
        If the input is not finite and Hermitian Toeplitz, if a subset is not valid, or
        if the request is too large. The message then gives the size that would work.

    Warns
    -----
    scipy.linalg.LinAlgWarning
        If rounding keeps a bracket or a residual larger than promised. The bracket is
        still true.

    See Also
    --------
    toeplitz_eigmin, toeplitz_eigmax : The ends of the spectrum, at any order.

    Notes
    -----
    The promise is that of `toeplitz_eigmin` with ``tol=0``, for each eigenvalue.

    The whole spectrum takes O(n³) time and O(n²) memory. It is limited to order 16384
    for a real Toeplitz matrix, and 8192 for a complex one or a Gram operator. A subset
    of k eigenvalues takes O(nk) memory, at any order for which n·k ≤ 2²⁷.

    Examples
    --------
    >>> from scipy_toeplitz_eig import toeplitz_eigh
    >>> w, v = toeplitz_eigh([2, -1, 0])
    >>> w.round(6)
    array([0.585786, 2.      , 3.414214])
    >>> v[:, 0].round(6)
    array([0.5     , 0.707107, 0.5     ])
    >>> toeplitz_eigh([2, -1, 0], eigvals_only=True, subset_by_value=(1, 3))
    array([2.])
    """
    is_plain = subset_by_index is subset_by_value is axis is workers is None
    if is_plain and not return_info and (pairs := small_spectrum(c, not eigvals_only)):
        return pairs[0] if eigvals_only else pairs
    if subset_by_index is not None and subset_by_value is not None:
        raise ValueError("pass subset_by_index or subset_by_value, but not both")
    interval = None if subset_by_value is None else _as_interval(subset_by_value)
    workers = as_workers(workers)
    request = Request(
        0, 0.0, None, None, not eigvals_only, None, None, bool(return_info)
    )
    # The data are scaled to order one, so nothing that underflows matters.
    with np.errstate(under="ignore"):
        if axis is None:
            solution = with_fixed_phases(
                _solve_single(c, subset_by_index, interval, request, workers)
            )
        elif interval is None:
            solution = _solve_batch(Batch(c, axis), subset_by_index, request, workers)
        else:
            raise ValueError(
                "subset_by_value takes no batch, since each matrix would have its own "
                "number of eigenvalues; pass subset_by_index, or one matrix at a time"
            )
    return as_result(solution, return_info, stacklevel=2)


def _solve_single(
    c: Any,
    subset_by_index: Any,
    interval: tuple[float, float] | None,
    request: Request,
    workers: int,
) -> Solution:
    """Read one matrix in any form, and solve it."""
    if interval is None and (form := apparent_form(c)).order > form.dense_limit:
        _choose(form, _as_indices(subset_by_index, form.order))
    matrix = read_matrix(c, workers)
    if interval is None:
        indices = _as_indices(subset_by_index, matrix.form.order)
        solve = partial(_solve_indices, matrix, indices)
    else:
        solve = partial(_solve_interval, matrix, interval)
    return allowing_for(matrix.departure, solve, request)


def _solve_indices(
    matrix: ToeplitzMatrix | OtherMatrix, indices: slice, request: Request
) -> Solution:
    sign, request = _from_nearer_end(request, matrix.form.order, indices)
    return matrix.solve(_choose(matrix.form, indices), sign, request)


def _solve_interval(
    matrix: ToeplitzMatrix | OtherMatrix,
    interval: tuple[float, float],
    request: Request,
) -> Solution:
    problem = matrix.problem(1)
    if not prefers_dense(matrix.form, 1):
        located = locate(problem, *interval)
        if located.indices.start == located.indices.stop:
            return located.trim(nothing(problem, request))
        if not prefers_dense(matrix.form, located.indices.stop - located.indices.start):
            return located.trim(_solve_indices(matrix, located.indices, request))
    spectrum = Spectrum.of_problem(problem, request.want_vectors, request.want_info)
    return spectrum.single(spectrum.between(*interval))


def _solve_batch(
    batch: Batch, subset_by_index: Any, request: Request, workers: int
) -> Solution:
    indices = _as_indices(subset_by_index, batch.form.order)
    sign, request = _from_nearer_end(request, batch.form.order, indices)
    return BatchRun(batch, sign, _choose(batch.form, indices), request).run(workers)


def _choose(form: Form, indices: slice) -> Method:
    """Choose between the dense solver and slicing, or refuse what neither can do."""
    k = indices.stop - indices.start
    if prefers_dense(form, k):
        return Dense()
    if k > (most := max_pairs(form.order)):
        raise ValueError(
            f"{k} eigenvalues of order {form.order} are asked for, but the whole "
            f"spectrum is limited to order {form.dense_limit}; pass a subset of at "
            f"most {most} at a time"
        )
    return SubsetShiftInvert()


def _from_nearer_end(
    request: Request, order: int, indices: slice
) -> tuple[int, Request]:
    """Return the sign that puts the indices nearer the low end, and their request."""
    below, above = indices.start, order - indices.stop
    request = request._replace(k=order - below - above, skipped=min(below, above))
    return (1 if below <= above else -1), request


def _as_pair(subset: Any, name: str) -> tuple[Any, Any]:
    try:
        first, last = subset
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name} is {subset!r}; pass its two ends") from None
    return first, last


def _as_indices(subset: Any, order: int) -> slice:
    """Return the indices that `subset_by_index` names."""
    if subset is None:
        return slice(0, order)
    ends = _as_pair(subset, "subset_by_index")
    first, last = (as_integer(end, "an end of subset_by_index") for end in ends)
    if not 0 <= first <= last < order:
        raise ValueError(
            f"subset_by_index is ({first}, {last}); pass (first, last) with "
            f"0 <= first <= last <= {order - 1}"
        )
    return slice(first, last + 1)


def _as_interval(subset: Any) -> tuple[float, float]:
    """Return the ends that `subset_by_value` names."""
    low, high = _as_pair(subset, "subset_by_value")
    if not (isinstance(low, numbers.Real) and isinstance(high, numbers.Real)):
        raise TypeError(f"subset_by_value is {subset!r}; pass two real numbers")
    if not float(low) < float(high):
        raise ValueError(f"subset_by_value is ({low}, {high}); pass (a, b) with a < b")
    return float(low), float(high)
