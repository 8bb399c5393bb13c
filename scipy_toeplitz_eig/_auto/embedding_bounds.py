"""Lower bounds from an embedding, which need no factorization."""

import math

import numpy as np

from scipy_toeplitz_eig._auto.state import State
from scipy_toeplitz_eig._bracket import ToeplitzProblem
from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._fft import Grid
from scipy_toeplitz_eig._tables import kept_for_small_orders
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# The column is continued for this many lags, under an error-function taper whose
# spectrum is below rounding from half a radian on.
TAPER = np.array([math.erfc((j - 128) / 22) / 2 for j in range(256)])
# The last three lags must fit a geometric sequence this well.
TAIL_MISFIT = 1e-4
# Points that gain less than this over n², a fifth of the most, do not set the slope.
MIN_GAIN = 1.0
# A gain is a product of two phasors less a cosine, each within eps, and is then scaled.
GAIN_ERROR = 6 * EPS


def continue_tail(state: State) -> None:
    """Fade out the tail, if the lower bound is lower than the curvature explains."""
    search, problem = state.search, state.problem
    least = problem.floor + problem.embedding.error
    ripple = search.estimate - least - 2 * problem.tones.shape().depth
    if search.closed or ripple <= search.tolerance / 2:
        return
    embedding = _continued(problem)
    if embedding is not None and embedding.least > least:
        state.embedding = embedding
        search.bound_below(embedding.least, embedding.error)


def add_curvature(state: State) -> None:
    """Allow for the curvature at the symbol's minimum θ*.

    Let L be tridiagonal with the symbol −cos(θ − θ*), whose least eigenvalue is
    −cos(π/(n + 1)). By Weyl's inequality, λ₁(T) ≥ λ₁(T − bL) + b λ₁(L) for any b ≥ 0,
    and the first term has an embedding's bound. The least b is taken that lifts the
    points nearest θ* to the closing shift.
    """
    search, problem, embedding = state.search, state.problem, state.embedding
    if search.closed or problem.tones.is_paired:
        return
    angle = round(problem.tones.angle / problem.embedding.length * embedding.length)
    gains, inner = _gains(problem.order, embedding.grid, angle)
    goal = search.closing_shift() + embedding.error
    slopes = (goal - embedding.eigenvalues[inner]) / gains[inner]
    # A steeper slope could not succeed.
    slope = min(max([0, *slopes.tolist()]), problem.norm)
    lifted = gains * slope
    lifted += embedding.eigenvalues
    search.bound_below(
        lifted.item(lifted.argmin()), embedding.error + GAIN_ERROR * slope
    )


@kept_for_small_orders
def _gains(order: int, grid: Grid, angle: int) -> tuple[FloatArray, Array]:
    """Return what each point gains for b = 1, and the points that gain the most."""
    gains = grid.cosines(angle) - math.cos(math.pi / (order + 1))
    return gains, np.flatnonzero(gains > MIN_GAIN / order**2)


def _continued(problem: ToeplitzProblem) -> HermitianEmbedding | None:
    """Return the embedding of a longer column that fades out, if the tail is smooth.

    Cutting off a slowly decaying column puts ripples in the embedding's spectrum. Any
    continuation gives a true bound, because the matrix stays a principal submatrix.
    """
    before, previous, last = problem.column[-3:].tolist()
    misfit = abs(before * last - previous**2)
    if not (misfit < TAIL_MISFIT * abs(previous) ** 2 and abs(last) <= abs(previous)):
        return None
    column = np.empty(problem.order + len(TAPER), problem.dtype)
    column[: problem.order], column[problem.order :] = problem.column, last / previous
    tail = column[problem.order - 1 :]
    tail.cumprod(out=tail)
    tail[1:] *= TAPER
    return HermitianEmbedding(column, None, problem.options)
