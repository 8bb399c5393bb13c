"""The superfast Schur algorithm for any square Toeplitz matrix, without pivoting.

Let t(z) = Σ t[k] zᵏ. After m steps, a is the forward predictor of order m, and g is z
times the backward one, so t·a and t·g lack the powers 1 … m. What they have left are
the "residuals": an upper part from the power m + 1 on, and a lower part up to the power
0. Another s steps multiply (a, g) by a 2×2 polynomial "transfer" that depends on s
terms of each part. So half of the steps can be taken first, and applied to the rest by
FFT. ``superfast.py`` is the Hermitian case, where half of everything mirrors the rest.

A small leading minor costs digits, so the result must be checked.
"""

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.split_products import (
    SplitTransform,
    slices_for,
    widened,
)
from scipy_toeplitz_eig._fft import FFTOptions, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

# Up to this many steps, the compiled recurrence beats one more halving: in working
# precision, and in double-double.
MAX_LEAF = 640
MAX_WIDE_LEAF = 192


def factor_two_sided(
    column: Array, row: Array, wide: bool, options: FFTOptions
) -> tuple[Array, Array]:
    """Return the pivots, and the last (a, g) in two words.

    With `wide`, all of it is in double-double. A pivot of zero raises LinAlgError.
    """
    n, pivots = len(column), column.copy()
    residuals = np.zeros((1 + wide, 4, n - 1), column.dtype)
    residuals[0] = column[1:], column[:-1], row[:-1][::-1], row[:0:-1]
    transfer = _transfer(residuals, pivots[1:], options)
    # The steps begin with a = 1 and g = z.
    predictors = widened(transfer[:, ::2], n + 1)
    core.add_multiple(predictors[:, :, 1:], 1.0, 0.0, transfer[:, 1::2])
    return pivots, predictors


def _transfer(residuals: Array, pivots: Array, options: FFTOptions) -> Array:
    """Return the rows of the transfer, and fill in a pivot for each step.

    The rows of `residuals` are the upper parts of a and g, and then their lower parts.
    """
    words, _, steps = residuals.shape
    dtype, half = residuals.dtype, steps // 2
    if steps <= (MAX_LEAF if words == 1 else MAX_WIDE_LEAF):
        transfer = np.empty((words, 4, steps + 1), dtype)
        if not core.two_sided_schur(residuals, transfer, pivots):
            raise LinAlgError("a leading minor is singular")
        return transfer
    near = np.concatenate([residuals[:, :2, :half], residuals[:, 2:, -half:]], axis=1)
    first = _transfer(near, pivots[:half], options)
    length = fast_length(steps + 1)
    slices = 1 if words == 1 else slices_for(0, 4 * length)
    with SplitTransform(length, dtype, 4, slices, options) as transform:
        spectra = transform.prepare(first)
        # The product wraps around, but only onto powers below `half`.
        rest = transform.multiply(core.MATRIX, spectra, residuals, half, steps)[0]
        second = _transfer(rest, pivots[half:], options)
        # Each row of the second transfer meets the transpose of the first.
        spectra.values[:, 1:3] = spectra.values[:, 2:0:-1]
        return transform.multiply(core.MATRIX, spectra, second, 0, steps + 1)[0]
