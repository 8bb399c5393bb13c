"""Linear prediction from autocovariances: Levinson and Durbin's three results."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._batching import member_name, run_in_chunks
from scipy_toeplitz_eig._factor.schur import MAX_DIRECT_ORDER, factor
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import norms, times_power_of_two
from scipy_toeplitz_eig._solve import exponent_of, scaled
from scipy_toeplitz_eig._types import EPS, Array, FloatArray
from scipy_toeplitz_eig._validation import (
    as_double,
    as_integer,
    as_numbers,
    as_vector,
    as_workers,
    check_finite,
    rounding_tolerance,
)

# The compiled recurrence takes an error for zero within 16·eps·|r|·‖a‖², where a is
# that order's predictor. The superfast one is believed if it stays this far from zero.
CLEAR_OF_ZERO = 64 * EPS

_SHAPE_REMEDY = (
    " For a batch of unrelated series, pass axis=. For lags that are matrices, as "
    "those of a vector series are, use block_levinson."
)


class LevinsonResult(NamedTuple):
    """What `levinson` returns. For a batch, each lies along the last axis.

    Attributes
    ----------
    predictor : ndarray, shape (..., n)
        The prediction-error filter. It starts with 1, and
        ``T @ predictor`` is ``errors[-1]`` followed by zeros.
    errors : ndarray, shape (..., n)
        The prediction error's variance at each order from 0, that is the pivots of T.
    reflections : ndarray, shape (..., n − 1)
        The last coefficient of each order's predictor. For real data, the partial
        autocorrelations are their negatives.
    """

    predictor: Array
    errors: FloatArray
    reflections: Array


@standard_arithmetic
def levinson(
    r: ArrayLike, *, axis: int | None = None, workers: int | None = None
) -> LevinsonResult:
    """Fit autoregressions of every order to autocovariances, as in LPC or Yule–Walker.

    Parameters
    ----------
    r : array_like
        The n lags from 0 on, that is the first column of a Hermitian Toeplitz matrix T.
    axis : int, optional
        Makes `r` a batch of frames, whose lags lie along this axis.
    workers : int, optional
        The threads for a batch or a long FFT. The default is 1, and −1 means every
        processor.

    Returns
    -------
    LevinsonResult
        A named tuple of `predictor`, `errors` and `reflections`, in double precision.
        Once an error is zero to within the rounding of `r`, as in a silent frame or a
        sum of pure tones, it and the remaining errors and reflections are 0.

    Warns
    -----
    LinAlgWarning
        If T is not positive semidefinite, so that `r` is not an autocovariance.

    Notes
    -----
    The Schur recurrence runs in double-double arithmetic. Large orders take
    O(n log² n) time, unless an error comes near zero after many steps.

    Examples
    --------
    >>> from scipy_toeplitz_eig import levinson
    >>> predictor, errors, reflections = levinson([1, 0.5, 0.25])
    >>> predictor
    array([ 1. , -0.5,  0. ])
    >>> errors
    array([1.  , 0.75, 0.75])
    """
    lags, threads = _as_frames(r, axis), as_workers(workers)
    *shape, n = lags.shape
    frames = lags.reshape(-1, n)
    predictors, errors = np.empty_like(frames), np.empty(frames.shape)
    reflections = np.empty((len(frames), n - 1), frames.dtype)
    indefinite = np.zeros(len(frames), bool)
    options = DEFAULT_OPTIONS.with_workers(threads if len(frames) == 1 else 1)

    def predict(where: slice) -> None:
        arrays = frames, predictors, errors, reflections, indefinite
        if n <= MAX_DIRECT_ORDER:
            core.predict(*(array[where] for array in arrays))
            return
        for i in range(len(frames))[where]:
            if found := _superfast(frames[i], options):
                predictors[i], errors[i], reflections[i] = found
                indefinite[i] = found.errors.min() < 0
            else:
                core.predict(*(array[i : i + 1] for array in arrays))

    if len(frames):
        run_in_chunks(predict, len(frames), n * n, threads)
    if count := np.count_nonzero(indefinite):
        first = member_name("frame", tuple(shape), int(indefinite.argmax()))
        others = f", with {count - 1} more," if count > 1 else ""
        warnings.warn(
            f"{first if shape else 'r'}{others} is not positive "
            "semidefinite, so its predictor may be unstable; estimate autocovariances "
            "by dividing every lag's sum by the same length, or add to lag 0",
            LinAlgWarning,
            stacklevel=2,
        )
    return LevinsonResult(
        predictors.reshape(lags.shape),
        errors.reshape(lags.shape),
        reflections.reshape(*shape, n - 1),
    )


def _as_frames(r: Any, axis: Any) -> Array:
    """Return finite lags along the last axis, in double precision."""
    if axis is None:
        given = as_vector(r, "r", _SHAPE_REMEDY)
    else:
        given, axis = as_numbers(r, "r"), as_integer(axis, "axis")
        if not -given.ndim <= axis < given.ndim:
            raise ValueError(
                f"axis is {axis}, but r has {given.ndim} dimensions; pass the axis "
                "along which the lags lie"
            )
    lags = as_double(given if axis is None else np.moveaxis(given, axis, -1))
    if not lags.shape[-1]:
        raise ValueError("r has no lags; pass at least lag 0")
    if not core.largest(lags) < math.inf:
        check_finite(as_double(given), "r")
    if lags.dtype.kind == "c" and lags[..., 0].imag.any():
        allowed = rounding_tolerance(given.dtype) * np.abs(lags.view(float)).max(
            axis=-1
        )
        if (np.abs(lags[..., 0].imag) > allowed).any():
            raise ValueError(
                "r has a lag 0 that is not real, so the matrix is not Hermitian; take "
                "that entry's .real"
            )
    return lags


def _superfast(lags: Array, options: FFTOptions) -> LevinsonResult | None:
    """Return the results, unless some error may be zero."""
    exponent = exponent_of(lags, lags[:0])
    column = scaled(lags, exponent, lags.dtype)
    with np.errstate(all="ignore"):
        found = factor(column, definite=False, slices=2, options=options)
        if found is None:
            return None
        zero = CLEAR_OF_ZERO * core.largest(column) * norms(found.predictor) ** 2
        if not np.abs(found.pivots).min() > zero:
            return None
    errors = times_power_of_two(found.pivots, exponent)
    return LevinsonResult(found.predictor, errors, found.reflections)
