"""`toeplitz_eigmin` and `toeplitz_eigmax`."""

from collections.abc import Callable
from typing import Any, Literal, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._bracket import EigenInfo, Method, NoConvergence, Options
from scipy_toeplitz_eig._eigen.batch import solve_batch
from scipy_toeplitz_eig._eigen.outputs import as_result, with_fixed_phases
from scipy_toeplitz_eig._eigen.routing import as_method, solve_matrix
from scipy_toeplitz_eig._types import Array, FloatArray
from scipy_toeplitz_eig._validation import as_workers


class _Keywords(TypedDict, total=False):
    """The keywords that do not change the type of the result."""

    method: str | Method
    tol: float
    maxiter: int | None
    v0: ArrayLike | None
    axis: int | None
    callback: Callable[[EigenInfo], object] | None
    rng: int | np.random.Generator | None
    workers: int | None


@overload
def toeplitz_eigmin(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: Literal[True] = ...,
    return_info: Literal[False] = ...,
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, Array]: ...
@overload
def toeplitz_eigmin(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: Literal[True] = ...,
    return_info: Literal[True],
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, Array, EigenInfo]: ...
@overload
def toeplitz_eigmin(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: Literal[False],
    return_info: Literal[False] = ...,
    **options: Unpack[_Keywords],
) -> FloatArray: ...
@overload
def toeplitz_eigmin(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: Literal[False],
    return_info: Literal[True],
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, EigenInfo]: ...
@overload
def toeplitz_eigmin(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: bool = ...,
    return_info: bool = ...,
    **options: Unpack[_Keywords],
) -> Any: ...
@standard_arithmetic
def toeplitz_eigmin(
    c: Any,
    k: int = 1,
    *,
    method: str | Method = "auto",
    tol: float = 0,
    maxiter: int | None = None,
    v0: ArrayLike | None = None,
    return_eigenvectors: bool = True,
    return_info: bool = False,
    axis: int | None = None,
    callback: Callable[[EigenInfo], object] | None = None,
    rng: int | np.random.Generator | None = None,
    workers: int | None = None,
) -> Any:
    """Find the smallest eigenvalues of a Hermitian Toeplitz matrix, with a bracket.

    This replaces ``scipy.sparse.linalg.eigsh(A, k, which="SA")``. The matrix may be
    definite, singular or indefinite.

    Parameters
    ----------
    c : array_like, sparse matrix or operator
        The first column; the first row is its conjugate. A Hermitian
        `ToeplitzOperator` or `BlockToeplitzOperator`, the result of ``gram()``, and a
        square matrix that is Hermitian Toeplitz to rounding are accepted too. With
        `axis`, a batch of first columns.
    k : int, optional
        The number of eigenvalues, from 1 to the order n.
    method : str or method object, optional
        ``"auto"``, ``"dense"``, ``"shift-invert"``, ``"secular"``,
        ``"inverted-lanczos"``, ``"preconditioned-lanczos"``, ``"schur"``, ``"newton"``
        or ``"trench"``, or an object from `scipy_toeplitz_eig.methods`.
    tol : float, optional
        The relative accuracy. 0 means working precision.
    maxiter : int, optional
        The most steps that the method may take.
    v0 : array_like, optional
        A guess at the eigenvector. It can change the time taken, but not the promise.
    return_eigenvectors : bool, optional
        Whether to return `v`.
    return_info : bool, optional
        Whether to return `info`.
    axis : int, optional
        The axis of `c` along which a batch's first columns lie.
    callback : callable, optional
        Called as ``callback(info)`` after each step. In a batch it is called after each
        chunk, and ``info.iterations`` is the number of matrices done.
    rng : int or numpy.random.Generator, optional
        The source of random start vectors. With None, a call is reproducible.
    workers : int, optional
        The number of threads, for a batch's matrices or for one large matrix's FFTs.
        The default is 1, and -1 means every processor. A batch keeps to one thread at
        orders where its method would mostly hold the GIL.

    Returns
    -------
    w : ndarray of float64, shape (..., k)
        The eigenvalues, in ascending order.
    v : ndarray, shape (..., n, k)
        Orthonormal eigenvectors, real if `c` is. In each, the first entry within 10 %
        of the largest modulus is real and positive.
    info : EigenInfo
        The bracket ``lower``, ``upper``, and the work done.

    Raises
    ------
    NoConvergence
        If `maxiter` steps were not enough.
    ValueError
        If the input is not finite and Hermitian Toeplitz, or `method` does not cover
        it.

    Warns
    -----
    scipy.linalg.LinAlgWarning
        If rounding keeps the bracket or the residual larger than promised. The bracket
        is still true.

    See Also
    --------
    toeplitz_eigmax : The other end of the spectrum.

    Notes
    -----
    With δ = max(256, 4√n)·eps·‖T‖₂, the eigenvalue and `w` both lie between
    ``info.lower`` and ``info.upper``. The bracket's width and the residual norm are at
    most ``tol * abs(w)`` + δ. This is a floating-point bracket, not a proof in interval
    arithmetic.

    Examples
    --------
    >>> from scipy_toeplitz_eig import toeplitz_eigmin
    >>> w, v, info = toeplitz_eigmin([2, 1, 0, 0], return_info=True)
    >>> w.round(6), v.shape
    (array([0.381966]), (4, 1))
    >>> bool(info.lower[0] <= (3 - 5**0.5) / 2 <= info.upper[0])
    True

    A batch is always explicit:

    >>> toeplitz_eigmin([[2, 1], [5, 3j]], axis=1, return_eigenvectors=False)
    array([[1.],
           [2.]])
    """
    options = k, tol, maxiter, v0, return_eigenvectors, callback, rng, return_info
    return _extreme(1, c, method, options, return_info, axis, workers)


@overload
def toeplitz_eigmax(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: Literal[True] = ...,
    return_info: Literal[False] = ...,
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, Array]: ...
@overload
def toeplitz_eigmax(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: Literal[True] = ...,
    return_info: Literal[True],
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, Array, EigenInfo]: ...
@overload
def toeplitz_eigmax(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: Literal[False],
    return_info: Literal[False] = ...,
    **options: Unpack[_Keywords],
) -> FloatArray: ...
@overload
def toeplitz_eigmax(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: Literal[False],
    return_info: Literal[True],
    **options: Unpack[_Keywords],
) -> tuple[FloatArray, EigenInfo]: ...
@overload
def toeplitz_eigmax(
    c: Any,
    k: int = ...,
    *,
    return_eigenvectors: bool = ...,
    return_info: bool = ...,
    **options: Unpack[_Keywords],
) -> Any: ...
@standard_arithmetic
def toeplitz_eigmax(
    c: Any,
    k: int = 1,
    *,
    method: str | Method = "auto",
    tol: float = 0,
    maxiter: int | None = None,
    v0: ArrayLike | None = None,
    return_eigenvectors: bool = True,
    return_info: bool = False,
    axis: int | None = None,
    callback: Callable[[EigenInfo], object] | None = None,
    rng: int | np.random.Generator | None = None,
    workers: int | None = None,
) -> Any:
    """Find the largest eigenvalues of a Hermitian Toeplitz matrix, with a bracket.

    This replaces ``scipy.sparse.linalg.eigsh(A, k, which="LA")``. The parameters, the
    results and the promise are those of `toeplitz_eigmin`, and `w` is ascending too.

    Examples
    --------
    The two ends give the condition number of a definite matrix:

    >>> from scipy_toeplitz_eig import gallery, toeplitz_eigmax, toeplitz_eigmin
    >>> c = gallery.lap(1000)
    >>> (largest,), _ = toeplitz_eigmax(c)
    >>> (smallest,), _ = toeplitz_eigmin(c)
    >>> round(largest / smallest)
    406095
    """
    options = k, tol, maxiter, v0, return_eigenvectors, callback, rng, return_info
    return _extreme(-1, c, method, options, return_info, axis, workers)


def _extreme(
    sign: int,
    c: Any,
    method: Any,
    options: Options,
    return_info: Any,
    axis: Any,
    workers: Any,
) -> Any:
    """Check the input, solve for the smallest end of sign·T, and shape the result."""
    named, workers = as_method(method), as_workers(workers)
    try:
        # The data are scaled to order one, so nothing that underflows matters.
        with np.errstate(under="ignore"):
            if axis is None:
                solution = solve_matrix(c, sign, named, options, workers)
                solution = with_fixed_phases(solution)
            else:
                solution = solve_batch(c, axis, sign, named, options, workers)
    except NoConvergence as error:
        order = max(np.shape(c)) if axis is None else np.shape(c)[axis]
        error.eigenvectors = np.empty((order, 0))
        raise
    return as_result(solution, return_info, stacklevel=3)
