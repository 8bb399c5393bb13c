"""Iterative refinement, for solves, inverses and least squares."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve.edges import Map
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# A function of some rows of x, and of which rows those are.
Misfit: TypeAlias = Callable[[Array, Array | slice], Array]

# A round that gains less than this factor has stalled.
MIN_GAIN = 3
# Plain rounds may each gain little and still be cheap. Krylov rounds are dear.
MAX_PLAIN_ROUNDS = 32
MAX_KRYLOV_ROUNDS = 4
# A Krylov round keeps two vectors for each of its steps.
KRYLOV_STEPS = 16
# A trial must shrink a random error by this factor within this many rounds. A null
# vector escapes notice only if its share of that error is smaller still.
TRIAL_GAIN = 1e-8
TRIAL_ROUNDS = 8


def refine(
    x: Array,
    misfit: Misfit,
    tolerance: float,
    rate: float = 1.0,
    correct: Map = np.asarray,
    image: Map | None = None,
    first: Array | None = None,
) -> tuple[Array, FloatArray]:
    """Add ``correct(misfit(x))`` to each row of `x`, while its misfit shrinks.

    For an accurate solution the misfit is an approximate inverse times the residual,
    and so is its own correction. For a close fit it is the residual itself.

    Parameters
    ----------
    tolerance, rate
        A row is done when one more round is expected to leave a misfit of at most
        `tolerance` times ‖x‖. A round leaves the share `rate`, or more if the last did.
    image
        The linear map by which a change of x lowers the misfit. With it, rows that
        stall go on by a Krylov method.
    first
        The misfits of `x` as it is given, if they are known.

    Returns
    -------
    The misfits, and what one more round would leave of each, relative to ‖x‖.
    """
    misfits = misfit(x, slice(None)) if first is None else first
    sizes, lengths = norms(misfits), norms(x)
    errors = _expected(sizes, lengths, lengths, rate)
    stages = [(correct, MAX_PLAIN_ROUNDS)]
    if image is not None:
        stages.append((partial(_minimise, correct, image), MAX_KRYLOV_ROUNDS))
    for step, rounds in stages:
        active = np.flatnonzero((errors > tolerance) & (errors < np.inf))
        for _ in range(rounds):
            if not active.size:
                break
            trial = x[active] + step(misfits[active])
            left = misfit(trial, active)
            new, before = norms(left), sizes[active]
            expected = _expected(new, before, norms(trial), rate)
            better = new < before
            kept = active[better]
            x[kept], misfits[kept] = trial[better], left[better]
            sizes[kept], errors[kept] = new[better], expected[better]
            active = active[(MIN_GAIN * new < before) & (expected > tolerance)]
    return misfits, errors


def contraction(error: Array, leftover: Map) -> float:
    """Return the share of a random `error` that a round leaves, with a margin.

    `leftover` takes an error to what a round of refinement leaves of it. This raises
    LinAlgError if the rounds do not converge.
    """
    first = size = float(norms(error)[0])
    for _ in range(TRIAL_ROUNDS):
        error = leftover(error)
        before, size = size, float(norms(error)[0])
        if size <= TRIAL_GAIN * first:
            return min(10 * error.size**0.5 * size / before + EPS, 1.0)
        if not size < before:
            break
    raise LinAlgError("refinement does not converge")


def _expected(sizes: Array, before: Array, lengths: Array, rate: float) -> FloatArray:
    share = np.minimum(np.maximum(sizes / before, rate), 1)
    return np.where(sizes == 0, 0, share * sizes / lengths)


def _minimise(correct: Map, image: Map, misfits: Array) -> Array:
    """Return each row's correction from generalised conjugate residuals.

    Unlike GMRES, that does not need the rounded inverse to be linear.
    """
    total, small = np.zeros_like(misfits), EPS**0.5 * norms(misfits)[:, None]
    earlier: list[tuple[Array, Array]] = []
    source = misfits
    for _ in range(KRYLOV_STEPS):
        step = correct(source)
        effect = image(step)
        for old_step, old_effect in earlier:
            overlaps = np.vecdot(old_effect, effect)[:, None]
            step, effect = step - overlaps * old_step, effect - overlaps * old_effect
        sizes = norms(effect)[:, None]
        scales = np.where(sizes > 0, 1 / sizes, 0)
        earlier.append((step := step * scales, effect := effect * scales))
        lengths = np.vecdot(effect, misfits)[:, None]
        total += lengths * step
        misfits = misfits - lengths * effect
        left = norms(misfits)[:, None]
        if not (left > small).any():
            break
        # On an indefinite matrix a step may gain nothing, and would then be repeated.
        source = np.where(np.abs(lengths) > left / 2, misfits, effect)
    return total
