"""Davidson's method from the best tone, preconditioned by the tones' own symbol.

A step takes four FFTs, and gives no lower bound. On a smooth symbol a few steps find
the eigenpair without any factorization. On a rough one they are slow, but the first
ones pass most of the eigenvalues that lie under the best tone.
"""

import math

from scipy_toeplitz_eig._auto.lower_bounds import lone_level
from scipy_toeplitz_eig._auto.state import State
from scipy_toeplitz_eig._bracket import AIM, ToeplitzSearch
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Davidson, length
from scipy_toeplitz_eig._types import Array

# This many steps cost as much as a factorization and the solves that follow it.
MAX_STEPS = 14
# The vector takes about this many more than the value.
VECTOR_STEPS = 4
# The first steps only deal with the ends of the vector, so their rate says little.
WARM_UP = 4
# In a rough spectrum, the steps end at a fall of less than this share of the spread of
# the lowest tones. A step then costs more than the solves that it saves.
SMALL_FALL = 1 / 16
# There a shift is safe about this share of the spread under the best tone.
ROUGH_DEPTH = 0.3


def _extend(search: ToeplitzSearch, space: Davidson, direction: Array) -> bool:
    """Add a direction to the space, and return whether it was new."""
    if (x := space.extend(direction)) is not None:
        space.absorb(search.multiply(x))
    return x is not None


def descend(state: State) -> tuple[float, Array]:
    """Return a Ritz pair of a rough spectrum, with few eigenvalues under its value."""
    search, tones = state.search, state.problem.tones
    spread, x = tones.shape().spread, tones.lowest_vector()
    x *= 1 / length(x)
    inverse = tones.preconditioner(ROUGH_DEPTH * spread)
    space = Davidson(x, search.multiply(x), tones.lowest, MAX_STEPS)
    while space.size <= MAX_STEPS:
        search.begin_step()
        before, is_first = space.value, space.size == 1
        is_new = _extend(search, space, search.solve(inverse, space.residual))
        search.end_step(space.value)
        if not is_new or (not is_first and before - space.value < SMALL_FALL * spread):
            break
    return space.value, space.vector()


def improve_vector(state: State) -> None:
    """Lower the estimate, and note whether it seems to have converged."""
    search, tones = state.search, state.problem.tones
    goal = AIM * search.tolerance
    if search.quotient > tones.lowest and search.residual_norm() > goal:
        search.offer(tones.lowest_vector())
    if search.residual_norm() <= goal:
        state.is_converged = True
        return
    assert search.vector is not None
    assert search.product is not None
    space = Davidson(search.vector, search.product, search.quotient, MAX_STEPS)
    state.is_converged |= _iterate(state, space, goal)
    if space.size > 1:
        search.offer(space.vector())


def _iterate(state: State, space: Davidson, goal: float) -> bool:
    """Take steps for as long as they pay, and return whether the value has settled."""
    search, tones = state.search, state.problem.tones
    inverse = tones.preconditioner(max(tones.shape().depth, search.allowance))
    # Under the first level the bracket is closed, and under the second it soon can be.
    floor, lone = search.lower + goal - search.quotient_error, lone_level(state)
    want_vectors, accuracy = (
        search.request.want_vectors,
        search.accuracy_goal(space.value),
    )
    # Each step's distance from the value's goal, as a ratio of residual norms.
    excesses: list[float] = []
    converged = stop = False
    while space.size <= MAX_STEPS and not stop:
        value = space.value
        if space.residual_norm <= goal or (value < floor and not want_vectors):
            return True
        search.begin_step()
        direction = search.solve(inverse, space.residual)
        # This would be the value's error if the preconditioner were exact.
        state.error = error = abs(core.misfit(space.residual, direction, 0.0)[0])
        converged = converged or error <= accuracy
        excesses.append(math.sqrt(error / accuracy))
        if value - error <= lone or value < floor:
            # Once the value has settled, the residual falls faster with every step.
            stop = error <= accuracy and not want_vectors
            stop = stop or not (converged or _is_in_time(excesses, want_vectors))
        elif state.iteration.trials.overshoot(tones.shape().gap, error):
            # A factorization has to follow, and its inverse will do the rest faster.
            stop, converged = True, False
        else:
            stop = converged or not _is_in_time(excesses, False)
        stop = stop or not _extend(search, space, direction)
        search.end_step(space.value)
    return converged


def _is_in_time(excesses: list[float], want_vectors: bool) -> bool:
    """Return whether the rate of the last two steps would settle the value in time."""
    if len(excesses) <= WARM_UP:
        return True
    rate = min(min(excesses[-2:]) / min(excesses[-4:-2]), 1) ** 0.5
    left = MAX_STEPS - want_vectors * VECTOR_STEPS - len(excesses)
    return min(excesses) * rate**left <= 1
