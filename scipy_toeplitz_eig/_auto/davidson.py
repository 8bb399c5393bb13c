"""Davidson's method from the best tone, preconditioned by the tones' own symbol.

On a smooth symbol a few steps, of four FFTs each, find the eigenpair without any
factorization. They give no lower bound, and on other matrices they are soon abandoned.
"""

import math

import numpy as np
from scipy.linalg import blas

from scipy_toeplitz_eig._auto.low_rank_bound import may_stand_alone
from scipy_toeplitz_eig._auto.state import State
from scipy_toeplitz_eig._bracket import AIM
from scipy_toeplitz_eig._krylov import length, lowest_pair, orthonormalise

# This many steps cost as much as a factorization and the solves that follow it.
MAX_STEPS = 12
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
    dtype, first = state.problem.dtype, search.quotient
    # Each basis vector and its image, shifted so that sums have no large common part.
    # Their coefficients are real, so complex entries count as pairs of real ones.
    space = np.empty((MAX_STEPS + 1, 2, search.vector.nbytes // 8))
    basis, both = space[:, 0], space.reshape(2 * len(space), -1)
    residual = (search.product - first * search.vector).view(float)
    space[0, 0], space[0, 1] = search.vector.view(float), residual
    projection, weights = np.zeros((len(space), len(space))), np.empty((len(space), 2))
    value, coordinates = first, np.ones(1)
    inverse = tones.preconditioner(max(tones.shape().depth, search.allowance))
    # Each step's distance from the goal, as a ratio of residual norms.
    excesses: list[float] = []
    goal, converged = AIM * search.tolerance, False

    for k in range(1, MAX_STEPS + 1):
        excess = length(residual) / goal
        near_floor = value - search.lower + search.quotient_error < goal
        if excess <= 1 or (near_floor and not want_vectors):
            converged = True
            break
        search.begin_step()
        direction = search.solve(inverse, residual.view(dtype)).view(float)
        # With a perfect preconditioner this would be the error of the estimate.
        state.error = abs(blas.ddot(residual, direction))
        error = state.error / search.accuracy_goal(value)
        converged = converged or error <= 1
        excesses.append(excess if want_vectors else math.sqrt(error))
        stop = excesses[-1] <= 1 or _is_too_slow(excesses)
        if not stop and state.iteration.overshoot(tones.shape().gap, state.error):
            # If a factorization has to follow, its inverse will do the rest faster.
            stop = not may_stand_alone(state, value - state.error)
            converged = converged and not stop
        if stop or not orthonormalise(direction, basis[:k]):
            search.end_step(value)
            break
        image = search.multiply(direction.view(dtype)).view(float)
        space[k, 0], space[k, 1] = direction, blas.daxpy(direction, image, a=-first)
        projection[k, : k + 1] = basis[: k + 1] @ image
        fall, coordinates = lowest_pair(projection[: k + 1, : k + 1])
        weights[: k + 1, 0], weights[: k + 1, 1] = -fall * coordinates, coordinates
        residual = weights[: k + 1].reshape(-1) @ both[: 2 * k + 2]
        value = first + fall
        search.end_step(value)
    if len(coordinates) > 1:
        search.offer((coordinates @ basis[: len(coordinates)]).view(dtype))
    state.is_converged |= converged


def _is_too_slow(excesses: list[float]) -> bool:
    """Return whether the rate of the last two steps would miss the goal."""
    if len(excesses) <= WARM_UP:
        return False
    rate = min(min(excesses[-2:]) / min(excesses[-4:-2]), 1) ** 0.5
    return min(excesses) * rate ** (MAX_STEPS - len(excesses)) > 1
