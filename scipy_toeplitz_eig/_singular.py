"""The largest singular triplets of a Toeplitz matrix of any shape."""

import warnings
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._bracket import EigenInfo, NoConvergence, as_request
from scipy_toeplitz_eig._bracket.departure import SMALLEST_SUBNORMAL, TINY, widened
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import left_vectors, length
from scipy_toeplitz_eig._problems import AugmentedProblem, Rectangular, SingularEnd
from scipy_toeplitz_eig._solve import Shape, costs, dense
from scipy_toeplitz_eig._subset import triplets
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._subset.slicing import Slicing
from scipy_toeplitz_eig._types import Array, FloatArray
from scipy_toeplitz_eig._validation import as_integer

# On a nearly constant series with more rows, LAPACK's long sums can err by the whole δ.
MAX_LAPACK_ROWS = 1 << 12


class _Answer(NamedTuple):
    """Descending values of the scaled matrix, and the right vectors as rows."""

    values: FloatArray
    right: Array
    info: EigenInfo | None = None
    shortfall: str | None = None


def svds(
    column: Array,
    row: Array,
    options: FFTOptions,
    is_hankel: bool,
    *arguments: Any,
) -> Any:
    """Return what `ToeplitzOperator.svds` does, for edges in double precision.

    With `is_hankel`, the matrix is the Toeplitz one with its columns reversed.
    """
    k, tol, want_vectors, want_info, rng = arguments
    m, n = len(column), len(row)
    if as_integer(k, "k", 1) > min(m, n):
        raise ValueError(
            f"k is {k}, but a matrix of shape {(m, n)} has {min(m, n)} singular "
            "values; pass a k that is at most that"
        )
    if not isinstance(want_vectors, (bool, np.bool_, int)):
        raise TypeError(
            f"return_singular_vectors is {want_vectors!r}; pass True or False"
        )
    request = as_request(n, False, k, tol, None, None, True, None, rng, want_info)
    # Lanczos keeps right vectors only, so those should be the short ones.
    edges = (column, row) if m >= n else (row.conj(), column.conj())
    with np.errstate(under="ignore"):
        factor = Rectangular(*edges, options)
        progress = Progress(AugmentedProblem(factor), request, "golub-kahan")
        values, right, info, shortfall = _solve(factor, progress)
        left = np.empty((k * bool(want_vectors), factor.shape[0]), factor.dtype)
        if want_vectors:
            left_vectors(factor.multiply, right, left, progress.noise)
        if info is not None and want_info:
            info = _reported(info, factor, values, left, right)
        with np.errstate(over="ignore"):
            s = values * factor.scale
    if s[0] == np.inf:
        raise OverflowError(
            "the largest singular value is beyond the range of float64; divide the "
            "matrix by a constant first"
        )
    if shortfall:
        advice = "info has it" if want_info else "pass return_info=True to see it"
        warnings.warn(f"{shortfall}; {advice}", LinAlgWarning, stacklevel=3)
    if not want_vectors:
        return (s, info) if want_info else s
    u, v = (left, right) if m >= n else (right, left)
    vh = np.conjugate(v[:, ::-1]) if is_hankel else v.conj()
    return (u.T, s, vh, info) if want_info else (u.T, s, vh)


def _solve(factor: Rectangular, progress: Progress) -> _Answer:
    """Use LAPACK or products, whichever is cheaper, and then inverses if need be."""
    request, end = progress.request, SingularEnd(factor, 1)
    shape = Shape(*factor.shape, 0, 0, factor.dtype.kind == "c")
    k, has_svd = request.k, shape.m * shape.n <= costs.MAX_SVD_ENTRIES
    by_svd = costs.svd(shape) if has_svd else np.inf
    found = None
    if shape.m > MAX_LAPACK_ROWS or by_svd > costs.singular_triplets(shape, k):
        found = triplets.Search(progress, end, request.want_info).run()
    if found is None or (not found.is_complete and by_svd < costs.slicing(shape, k)):
        found = _by_svd(factor, progress)
    if found.is_complete and not request.want_info:
        return _Answer(found.values[:k], found.vectors[:k].copy())
    progress.method = progress.method if found.is_complete else "shift-invert"
    try:
        solution = Slicing(progress).run_from(found)
    except NoConvergence as error:
        if not has_svd:
            error.info = _descending(error.info)
            raise
        progress = Progress(progress.problem, request, "dense")
        solution = Slicing(progress).run_from(_by_svd(factor, progress))
    assert solution.vectors is not None
    right = np.ascontiguousarray(solution.vectors.T[::-1, shape.m :])
    for index, v in enumerate(right):
        core.orthonormalise(v, right[:index])
    values = np.maximum(-progress.estimate, 0)
    return _Answer(values, right, solution.info, solution.shortfall)


def _by_svd(factor: Rectangular, progress: Progress) -> triplets.Triplets:
    _, values, vh = np.linalg.svd(dense(factor.column, factor.row), full_matrices=False)
    k = progress.request.k
    progress.method, progress.problem.norm = "dense", 0.999 * values.item(0)
    progress.estimate = -values[:k]
    progress.step()
    count = k + triplets.GAPS * progress.request.want_info
    following = values.item(count) if count < len(values) else 0.0
    return triplets.Triplets(
        SingularEnd(factor, 1), values[:count], vh[:count].conj(), following, True
    )


def _reported(
    info: EigenInfo, factor: Rectangular, values: FloatArray, left: Array, right: Array
) -> EigenInfo:
    """Return the bracket on each singular value, and the larger of its residuals."""
    residuals = None
    if len(left):
        residuals = factor.scale * np.array(
            [
                max(
                    length(factor.multiply(v) - s * u),
                    length(factor.adjoint(u) - s * v),
                )
                for u, s, v in zip(left, values, right, strict=True)
            ]
        )
    if 0 < factor.scale < TINY and factor.norm_bound:
        info = widened(info, SMALLEST_SUBNORMAL)
    return replace(_descending(info), residual_norm=residuals)


def _descending(info: EigenInfo) -> EigenInfo:
    history = info.history[:, ::-1] if info.history.ndim == 2 else info.history
    lower = np.maximum(info.lower[::-1], 0)
    return replace(info, lower=lower, upper=info.upper[::-1].copy(), history=history)
