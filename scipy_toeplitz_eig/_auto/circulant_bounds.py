"""Lower bounds from an embedding, which need no factorization."""

import math

import numpy as np

from scipy_toeplitz_eig._auto.low_rank_bound import Capped
from scipy_toeplitz_eig._bracket import Search, ToeplitzProblem, kept_for_small_orders
from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._fft import Grid
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# The column is continued for this many lags, under an error-function taper whose
# spectrum is below rounding from half a radian on.
TAPER = np.array([math.erfc((j - 128) / 22) / 2 for j in range(256)])
# The last three lags must fit a geometric sequence this well.
TAIL_MISFIT = 1e-4
# Points that gain less than this over n², a fifth of the most, do not set the slope.
MIN_GAIN = 1.0
# Spikes are capped in a bracket of up to this many tolerances, if they reach this share
# of it under the rest of the spectrum.
MAX_SPIKY_WIDTH = 16
MIN_SPIKE = 1 / 4


class Floors:
    """The ways to raise a search's lower bound. Each does nothing once it is closed.

    `embedding` is the one with the highest floor so far.
    """

    def __init__(self, search: Search, problem: ToeplitzProblem) -> None:
        self.search, self.problem = search, problem
        self.embedding = problem.embedding
        self._faded = False
        # With this many points, capping costs about one FFT.
        self._spikes = math.isqrt(problem.order) // 4

    def lift(self) -> None:
        """Allow for the curvature at the symbol's minimum.

        Let L be tridiagonal with the symbol −cos(θ − θ*), whose least eigenvalue is
        −cos(π/(n + 1)). By Weyl's inequality, λ₁(T) ≥ λ₁(T − bL) + b λ₁(L) for any
        b ≥ 0, and the first term has an embedding's bound. The least b is taken that
        lifts the points nearest θ* to the closing shift.
        """
        search, problem, length = self.search, self.problem, self.embedding.length
        half_turns = problem.tones.angle / problem.embedding.length
        if search.closed or (problem.dtype.kind != "c" and half_turns % 1):
            return
        angle = round(half_turns * length)
        gains, inner = _gains(problem.order, self.embedding.grid, angle)
        eigenvalues = self.embedding.eigenvalues
        goal = search.closing_shift() + self.embedding.error
        slopes = (goal - eigenvalues[inner]) / gains[inner]
        # A steeper slope could not succeed, and its rounding would outgrow the margin.
        slope = min(max([0, *slopes.tolist()]), problem.norm)
        lifted = gains * slope
        lifted += eigenvalues
        search.bound_below(float(lifted.min()), self.embedding.error + 6 * EPS * slope)

    def remove_ripple(self) -> None:
        """Fade out the tail, if the floor is lower than the curvature explains."""
        search, problem = self.search, self.problem
        if search.closed or self._faded:
            return
        ripple = search.estimate - problem.floor - 2 * problem.tones.shape().depth
        if ripple <= search.tolerance / 2 or (embedding := _continued(problem)) is None:
            return
        self._faded = True
        floor = float(embedding.eigenvalues.min())
        if floor > problem.floor:
            self.embedding = embedding
            search.bound_below(floor, embedding.error)
            self.lift()

    def cap_spikes(self) -> None:
        """Narrow a bracket that a few deep points of the embedding keep just open.

        Only half of a point's Fourier vector lies in the matrix, so a lone spike counts
        for half its depth. Each call takes twice as many points as the last.
        """
        search, count = self.search, self._spikes
        width = search.upper - search.lower
        if search.closed or count < 2 or width > MAX_SPIKY_WIDTH * search.tolerance:
            return
        eigenvalues = self.embedding.eigenvalues
        if np.count_nonzero(eigenvalues < search.lower + MIN_SPIKE * width) > count:
            return
        self._spikes *= 2
        capped = Capped(self.embedding, self.problem.order, count)
        search.bound_below(capped.first, self.embedding.error)
        if (
            not search.closed
            and search.vector is None
            and not self.problem.tones.shape().is_smooth
        ):
            search.offer(capped.vector())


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
    before, previous, last = problem.column[-3:]
    misfit = abs(before * last - previous**2)
    if not (misfit < TAIL_MISFIT * abs(previous) ** 2 and abs(last) <= abs(previous)):
        return None
    tail = last * TAPER * (last / previous) ** np.arange(1, len(TAPER) + 1)
    column = np.append(problem.column, tail)
    return HermitianEmbedding(column, None, problem.options)
