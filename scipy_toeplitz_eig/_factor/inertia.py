"""Count the eigenvalues under a shift, with a bound on what rounding can have changed.

docs/internals/bounds.rst derives both bounds. That of the direct recurrence follows
from its pivots. That of the superfast one follows from the residual of its last
transfer, so it holds however the transfer was found, and precision is added only until
it is small.
"""

import math
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.schur import MAX_DIRECT_ORDER, Elimination
from scipy_toeplitz_eig._factor.split_products import (
    WIDE_EPS,
    accurate_product,
    more_slices,
    widened,
)
from scipy_toeplitz_eig._factor.superfast import Superfast, Transfer
from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length, transform_error
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import EPS, Array

# Up to this many real numbers in the column, the direct recurrence in double-double is
# as fast as a run in working precision and its check.
MAX_SHORT_COLUMN = 512
# Up to this bandwidth the direct recurrence is the faster, if no predictor is wanted.
MAX_DIRECT_BANDWIDTH = 256
# The determinant of the last transfer must keep its sign, and most of its size.
MAX_DEFECT = 0.5
# Beyond this many slices, a bound that stays large means that the shift is all but an
# eigenvalue of the matrix or of a leading block.
MAX_RUN_SLICES = 5
# A residual's 1-norm bounds its peak. Under this share of the goal, whose square is the
# margin, a transform for a closer bound would gain nothing.
NEGLIGIBLE_SHARE = 1 / 32


class Inertia(NamedTuple):
    """The number of negative pivots at a shift σ, and what that proves.

    At most `count` eigenvalues lie under σ − error, if the run was complete. At least
    `count` lie at or under σ + error, if it was two-sided or ended at its first
    negative pivot. `slices` is the precision that this took.
    """

    count: int  # type: ignore[assignment]
    error: float
    factorization: Factorization | None
    slices: int


def inertia(
    column: Array,
    shift: float,
    margin: float,
    *,
    definite: bool = False,
    two_sided: bool = False,
    max_count: float = math.inf,
    predictor: bool = True,
    slices: int = 1,
    options: FFTOptions,
) -> Inertia | None:
    """Factor T − shift·I, adding to `slices` until the error is at most `margin`.

    With `definite`, the first negative pivot ends the run. Without `predictor`, the
    factorization may be left out. Returns None if no count has a finite error, or if
    one passes `max_count`, which spares its check.
    """
    may_be_direct, best = definite, None
    while slices <= MAX_RUN_SLICES:
        if may_be_direct and _is_direct_faster(column, slices, predictor):
            may_be_direct, run = False, Elimination(column, shift, True, True)
            run.direct()
            if (error := _direct_error(run)) <= margin:
                factorization = run.factorization() if predictor else None
                return Inertia(int(not run.is_complete), error, factorization, slices)
        run = Elimination(column, shift, definite, True)
        recursion = Superfast(slices, definite, MAX_DEFECT, options)
        with np.errstate(all="ignore"):
            transfer = run.superfast(recursion)
            if (count := int(np.count_nonzero(run.pivots < 0))) > max_count:
                return None
            error = _superfast_error(run, recursion, transfer, two_sided, margin)
        if error < (best.error if best else math.inf):
            best = Inertia(count, error, run.factorization(), slices)
        if error <= margin or recursion.is_hopeless:
            break
        slices += 1
    return best


def _is_direct_faster(column: Array, slices: int, predictor: bool) -> bool:
    """Return whether the direct recurrence beats a checked run with these slices."""
    n, reals = len(column), column.itemsize // 8
    if n <= MAX_DIRECT_ORDER and (slices > 1 or n * reals <= MAX_SHORT_COLUMN):
        return True
    return not (predictor or column[MAX_DIRECT_BANDWIDTH + 1 :].any())


def _direct_error(run: Elimination) -> float:
    """Bound the backward error of the direct recurrence, which met no other sign."""
    n, pivots = len(run.pivots), run.pivots
    fall = pivots.item(0) / pivots.item(max(n - 2, 0)) if pivots.item(0) else 1.0
    if not (fall + n) * WIDE_EPS < 2.0**-8:
        return math.inf
    norm = 2 * core.norms(run.column)[0]
    return 16 * WIDE_EPS * n * (n + math.sqrt(fall)) * norm


def _superfast_error(
    run: Elimination,
    recursion: Superfast,
    transfer: Transfer,
    two_sided: bool,
    margin: float,
) -> float:
    """Return the bound ‖r‖²/|E| from the residual r of the recursion's result."""
    definite, options = recursion.definite, recursion.options
    pair, determinant = transfer
    n, defect = len(run.pivots), recursion.defect
    pivot = run.pivots.item(0) * determinant
    ended = definite and run.pivots.item(-1) < 0
    if not ((run.is_complete or ended) and defect <= MAX_DEFECT and pivot):
        return math.inf
    if n == 1:
        return 0.0
    column, least = run.column[:, :, :n], abs(pivot) * (1 - defect)

    # A positive pivot bounds the count from above, and a negative one from below.
    error = 0.0
    if pivot > 0 or ended or two_sided:
        size = _residual_size(column, pair, math.sqrt(margin * least), options)
        error = size * size / least
    if not ended and (pivot < 0 or (two_sided and (run.pivots < 0).any())):
        # One more step, with κ = 2, turns the sign of the pivot.
        extended, turned = widened(pair, n), widened(pair[:, ::-1, ::-1].conj(), n - 1)
        core.add_multiple(extended[:, :, 1:], 2.0, 0.0, turned)
        one_norm = core.norms(pair)[0]
        least = 3 * least - 20 * WIDE_EPS * one_norm * one_norm * abs(
            run.pivots.item(0)
        )
        if not least > 0:
            return math.inf
        size = _residual_size(column, extended, math.sqrt(margin * least), options)
        error = max(error, size * size / least)
    # The last factor covers the rounding of this bound's own sums and products.
    return error * 1.01


def _residual_size(
    column: Array, pair: Array, goal: float, options: FFTOptions
) -> float:
    """Bound r = (A + zB)c − c₀A mod zⁿ on the unit circle, to within `goal`."""
    n, dtype = column.shape[2], column.dtype
    length = fast_length(2 * n)
    predictor = widened(pair[:, :1], n)
    core.add_multiple(predictor[:, :, 1:], 1.0, 0.0, pair[:, 1:, : n - 1])
    high, low = column.item(0, 0, 0).real, column.item(1, 0, 0).real
    column_norm = core.norms(column)[0]
    # The rounding of that sum, of c₀A, and of the residual's own.
    floor = 8 * WIDE_EPS * core.norms(pair)[0] * column_norm

    # Guess the error in working precision, in order to start with enough slices.
    guess = 2 * transform_error(length) * math.sqrt(n)
    guess *= core.norms(predictor)[1] * column_norm
    slices = min(1 + more_slices(guess, goal / 2, length), core.MAX_SLICES)
    residual, error, *_ = accurate_product(
        column, predictor, 0, n, goal / (2 * math.sqrt(n)), slices, length, options
    )
    if len(residual) == 1:
        residual = widened(residual, n)
    core.add_multiple(residual[:, :, : pair.shape[2]], -high, -low, pair[:, :1])
    rounding, peak = math.sqrt(n) * error, core.norms(residual)[0]
    if not peak <= NEGLIGIBLE_SHARE * goal:
        with borrow(length, dtype, None, options) as grid:
            peak = core.norms(grid.forward(residual[0, 0])[None, None])[2]
        # With twice as many points as powers, the peak between is at most √2 times it.
        peak *= math.sqrt(2) * (1 + (transform_error(length) + EPS) * math.sqrt(length))
    size = peak + rounding + floor
    # An overflow must not come out as NaN, which a later maximum would drop.
    return size if size >= 0 else math.inf
