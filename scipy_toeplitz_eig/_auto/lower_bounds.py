"""When to try each lower bound that needs no factorization."""

import math

import numpy as np

from scipy_toeplitz_eig._auto.state import State

# Deep points are weighed in a bracket of up to this many tolerances, if they reach this
# share of it under the rest of the spectrum.
MAX_WIDTH = 16
MIN_DEPTH = 1 / 4
# A simple minimum of the symbol has few points under the eigenvalue, and twice as many
# give nearly the best bound on the second eigenvalue that this embedding has.
TEMPLE_POINTS = 8


def continue_tail(state: State) -> None:
    """Fade out the tail, if the lower bound is lower than the curvature explains."""
    search, problem = state.search, state.problem
    least = problem.floor + problem.embedding.error
    ripple = search.estimate - least - 2 * problem.tones.shape().depth
    if not search.closed and ripple > search.tolerance / 2:
        search.bound_by_smooth_tail()


def add_curvature(state: State) -> None:
    """Allow for the curvature of a symbol that has one minimum."""
    search, problem = state.search, state.problem
    if not (search.closed or problem.tones.is_paired):
        turn = problem.tones.angle / problem.embedding.length
        search.bound_by_curvature(round(turn * search.embedding.length))


def weigh_deepest_points(state: State) -> None:
    """Narrow a bracket that a few deep points of the embedding keep just open.

    Only half of a point's Fourier vector lies in the matrix, so a lone point counts
    for half its depth.
    """
    search, embedding = state.search, state.search.embedding
    # With this many points, the small eigenproblem costs about one FFT.
    count, width = math.isqrt(state.problem.order) // 2, search.upper - search.lower
    if search.closed or count < 4 or width > MAX_WIDTH * search.tolerance:
        return
    level = embedding.least + MIN_DEPTH * width
    if np.count_nonzero(embedding.eigenvalues < level) > count:
        return
    bound = search.bound_by_points(count)
    is_rough = not state.problem.tones.shape().is_smooth
    if is_rough and search.vector is None and not search.closed:
        search.offer(bound.vector())


def lone_level(state: State) -> float:
    """Return a level under which the embedding may show an eigenvalue to be alone."""
    embedding = state.search.embedding
    if state.problem.tones.is_paired or embedding.grid.size <= TEMPLE_POINTS:
        return -math.inf
    return embedding.lowest_points(TEMPLE_POINTS + 1)[1][TEMPLE_POINTS // 2]


def apply_temple(state: State) -> None:
    """Raise the lower bound to the best vector's quotient, if that may stand alone."""
    search = state.search
    if not search.closed and search.quotient <= lone_level(state):
        search.bound_by_resolvent(TEMPLE_POINTS)
