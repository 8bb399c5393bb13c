"""Davidson's method from the best tone, preconditioned by the tones' own symbol.

On a smooth symbol a few steps, of four FFTs each, find the eigenpair without any
factorization. They give no lower bound, and on other matrices they are soon abandoned.
"""

import math

import numpy as np

from scipy_toeplitz_eig._auto.low_rank_bound import may_stand_alone
from scipy_toeplitz_eig._auto.state import State
from scipy_toeplitz_eig._bracket import AIM
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length, solved

# This many steps cost as much as a factorization and the solves that follow it.
MAX_STEPS = 14
# The vector takes about this many more than the value.
VECTOR_STEPS = 4
# The first steps only deal with the ends of the vector, so their rate says little.
WARM_UP = 4


def improve_vector(state: State) -> None:
    """Lower the estimate, and note whether it seems to have converged."""
    search, tones = state.search, state.problem.tones
    want_vectors = search.request.want_vectors
    if (
        search.quotient > tones.lowest
        and search.residual_norm() > AIM * search.tolerance
    ):
        search.offer(tones.lowest_vector())
    assert search.vector is not None
    assert search.product is not None
    problem, first = state.problem, search.quotient
    # Each basis vector and its image, shifted so that sums have no large common part.
    # Their coefficients are real, so complex entries count as pairs of real ones.
    space = np.empty((MAX_STEPS + 1, 2, problem.order), problem.dtype)
    residual = search.product - first * search.vector
    space[0, 0], space[0, 1] = search.vector, residual
    projection, coordinates = np.zeros((len(space), len(space))), np.empty(len(space))
    value, residual_norm, size = first, length(residual), 1
    inverse = tones.preconditioner(max(tones.shape().depth, search.allowance))
    # Each step's distance from the value's goal, as a ratio of residual norms.
    excesses: list[float] = []
    goal, converged = AIM * search.tolerance, False

    for k in range(1, MAX_STEPS + 1):
        excess = residual_norm / goal
        near_floor = value - search.lower + search.quotient_error < goal
        if excess <= 1 or (near_floor and not want_vectors):
            converged = True
            break
        search.begin_step()
        direction = search.solve(inverse, residual)
        # With a perfect preconditioner this would be the error of the estimate.
        state.error = abs(core.misfit(residual, direction, 0.0)[0])
        error = state.error / search.accuracy_goal(value)
        converged = converged or error <= 1
        excesses.append(math.sqrt(error))
        if may_stand_alone(state, value - state.error) or near_floor:
            # Once the value has settled, the residual falls faster with every step.
            stop = error <= 1 and not want_vectors
            stop = stop or not (converged or _is_in_time(excesses, want_vectors))
        elif state.iteration.overshoot(tones.shape().gap, state.error):
            # A factorization has to follow, and its inverse will do the rest faster.
            stop, converged = True, False
        else:
            stop = converged or not _is_in_time(excesses, False)
        if stop or not core.extend_basis(space, k, direction):
            search.end_step(value)
            break
        residual = search.multiply(space[k, 0])
        fall, residual_norm = solved(
            core.lowest_ritz_pair(space, k, residual, first, projection, coordinates)
        )
        value, size = first + fall, k + 1
        search.end_step(value)
    if size > 1:
        basis = space[:size, 0].view(float)
        search.offer((coordinates[:size] @ basis).view(problem.dtype))
    state.is_converged |= converged


def _is_in_time(excesses: list[float], want_vectors: bool) -> bool:
    """Return whether the rate of the last two steps would settle the value in time."""
    if len(excesses) <= WARM_UP:
        return True
    rate = min(min(excesses[-2:]) / min(excesses[-4:-2]), 1) ** 0.5
    left = MAX_STEPS - want_vectors * VECTOR_STEPS - len(excesses)
    return min(excesses) * rate**left <= 1
