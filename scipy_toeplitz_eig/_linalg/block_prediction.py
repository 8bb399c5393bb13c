"""Linear prediction of a vector series, from its autocovariances."""

import warnings

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_schur import GeneralizedSchur
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS
from scipy_toeplitz_eig._linalg.prediction import CLEAR_OF_ZERO, LevinsonResult
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import (
    as_double,
    as_numbers,
    finite_size,
    rounding_tolerance,
)

# The slices of a run in double-double.
SLICES = 3


@standard_arithmetic
def block_levinson(r: ArrayLike) -> LevinsonResult:
    """Fit vector autoregressions of every order to autocovariances, by Yule–Walker.

    Parameters
    ----------
    r : array_like, shape (n, p, p)
        The lags from 0 on, where ``r[k]`` is the mean of x(t + k) x(t)ᴴ.

    Returns
    -------
    predictor : ndarray, shape (n, p, p)
        It starts with the identity, and Σ ``predictor[k]`` x(t − k) is the innovation.
        So the autoregression's coefficients are ``-predictor[1:]``.
    errors : ndarray, shape (n, p, p)
        The innovation's covariance at each order from 0.
    reflections : ndarray, shape (n − 1, p, p)
        The last coefficient of each order's predictor.

    Warns
    -----
    LinAlgWarning
        If the block Toeplitz matrix is not positive semidefinite, so that `r` is not
        an autocovariance.

    See Also
    --------
    levinson : The same for one channel, or for a batch of unrelated ones.

    Notes
    -----
    It takes O(p³ n log² n) time. If some combination of channels is predicted without
    error, to within the rounding of `r`, later orders leave it out. That case, and an
    indefinite one, take O(p³ n²).

    Examples
    --------
    >>> import numpy as np
    >>> from scipy_toeplitz_eig import block_levinson
    >>> A = np.array([[0.5, 0.2], [0.0, 0.4]])
    >>> predictor, errors, reflections = block_levinson([np.eye(2), A, A @ A])
    >>> np.allclose(predictor, [np.eye(2), -A, 0 * A])
    True
    """
    lags = _as_lags(r)
    # Each channel is scaled on its own, since they may have unrelated units.
    sizes = np.abs(lags.diagonal(0, 1, 2)).max(axis=0)
    exponents = np.frexp(np.where(sizes, sizes, np.abs(lags).max()))[1] // 2
    parts = lags.itemsize // 8
    sums, gaps = (
        f.outer(exponents, exponents).repeat(parts, 1) for f in (np.add, np.subtract)
    )
    with np.errstate(all="ignore"):
        lags = times_power_of_two(lags, -sums)
        result, is_indefinite = _superfast(lags), False
        if result is None:
            result, is_indefinite = _by_whittle(lags)
    if is_indefinite:
        warnings.warn(
            "r is not positive semidefinite, so its predictor may be unstable; "
            "estimate autocovariances by dividing every lag's sum by the same length, "
            "or add a multiple of the identity to lag 0",
            LinAlgWarning,
            stacklevel=2,
        )
    return LevinsonResult(*map(times_power_of_two, result, (gaps, sums, gaps)))


def _as_lags(r: ArrayLike) -> Array:
    given = as_numbers(r, "r")
    if given.ndim != 3 or given.shape[1] != given.shape[2] or not given.size:
        raise ValueError(
            f"r has shape {given.shape}; pass square lags, of shape (n, p, p) with the "
            "lag first. For one channel, use levinson"
        )
    lags = as_double(given).copy()
    largest, half = finite_size(lags, "r"), lags[0] / 2
    if (
        2 * np.abs(half - half.conj().T).max()
        > rounding_tolerance(given.dtype) * largest
    ):
        raise ValueError(
            "r[0] is not Hermitian, so it is no covariance; replace it by "
            "(r[0] + r[0].conj().T) / 2"
        )
    lags[0] = half + half.conj().T
    return lags


def _superfast(lags: Array) -> LevinsonResult | None:
    """Return the results, if every error is clearly definite.

    Block row k of L⁻¹ is the predictor of order k, divided by L's diagonal block.
    """
    n, p, _ = lags.shape
    displacement = Displacement.of_toeplitz(lags)
    run = GeneralizedSchur(displacement, 0, SLICES, DEFAULT_OPTIONS, True, True)
    try:
        last_row = run.inverse_generator()[0, :, :p, :0:-1].T.conj()
    except LinAlgError:
        return None
    if not np.square(np.abs(last_row)).sum() * CLEAR_OF_ZERO < 1:
        return None
    assert run.sections is not None
    sections, rows = (
        run.sections[0].T.reshape(n, 2 * p, 2 * p),
        np.empty((n, p, 2 * p), lags.dtype),
    )
    # These are the constant terms of the transfers, which the shifted columns lack.
    rows[0] = run.start @ sections[0]
    for k in range(1, n):
        np.dot(rows[k - 1, :, p:], sections[k, p:], out=rows[k])
    roots = run.pivots
    predictor, reflections = roots[-1] @ last_row, roots[1:] @ rows[1:, :, :p].conj().mT
    predictor[0] = np.eye(p)
    return LevinsonResult(predictor, roots @ roots.conj().mT, reflections)


def _by_whittle(lags: Array) -> tuple[LevinsonResult, bool]:
    """Run Whittle's recurrence with pseudoinverses, and tell if `lags` is indefinite.

    Row 0 of each array is for forward prediction, and row 1 for backward.
    """
    n, p, _ = lags.shape
    predictors, errors = (
        np.zeros((2, n, p, p), lags.dtype),
        np.empty((2, n, p, p), lags.dtype),
    )
    predictors[:, 0], errors[:, 0] = np.eye(p), lags[0]
    reflections, is_indefinite = np.empty((n - 1, p, p), lags.dtype), False
    for k in range(n):
        values, vectors = np.linalg.eigh(errors[:, k])
        squares = np.square(np.abs(vectors.conj().mT[:, None] @ predictors[:, : k + 1]))
        values[np.abs(values) <= CLEAR_OF_ZERO / 4 * squares.sum(axis=(1, 3))] = 0
        errors[:, k] = (vectors * values[:, None]) @ vectors.conj().mT
        is_indefinite |= bool((values < 0).any())
        if k == n - 1:
            break
        gains = np.where(values, 1 / values, 0)
        inverses = (vectors * gains[:, None]) @ vectors.conj().mT
        mismatch = (predictors[0, : k + 1] @ lags[k + 1 : 0 : -1]).sum(axis=0)
        mismatches = np.array([mismatch, mismatch.conj().T])
        steps = -mismatches @ inverses[::-1]
        # A combination that has no error left cannot be correlated with anything.
        unexplained = mismatches + steps @ errors[::-1, k]
        is_indefinite |= bool(np.abs(unexplained).max() > 1e-6 * squares.sum())
        predictors[:, 1 : k + 2] += steps[:, None] @ predictors[::-1, k::-1]
        errors[:, k + 1], reflections[k] = (
            errors[:, k] + steps @ mismatches[::-1],
            steps[0],
        )
    return LevinsonResult(predictors[0], errors[0], reflections), is_indefinite
