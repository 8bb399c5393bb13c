"""Davidson's method from the best tone, preconditioned by the tones' own symbol.

On a smooth symbol a few steps, of four FFTs each, find the eigenpair without any
factorization. They give no lower bound, and on other matrices they are soon abandoned.
"""

import math

import numpy as np

from scipy_toeplitz_eig._bracket import AIM, Search, Tones
from scipy_toeplitz_eig._krylov import lowest_pair, orthonormalise

# This many steps cost as much as a factorization and the solves that follow it.
MAX_STEPS = 12
# The first steps only deal with the ends of the vector, so their rate says little.
WARM_UP = 4


def descend(search: Search, tones: Tones) -> bool:
    """Lower the estimate, and return whether it seems to have converged."""
    is_accurate = search.residual_norm() <= AIM * search.tolerance
    if search.quotient > tones.lowest and not is_accurate:
        search.offer(tones.lowest_vector())
    assert search.vector is not None
    assert search.product is not None
    order, dtype, first = search.problem.order, search.problem.dtype, search.quotient
    # Each basis vector and its image, shifted so that sums have no large common part.
    space = np.empty((MAX_STEPS + 1, 2, order), dtype)
    basis = space[:, 0]
    residual = search.product - first * search.vector
    space[0, 0], space[0, 1] = search.vector, residual
    projection = np.zeros((MAX_STEPS + 1, MAX_STEPS + 1), dtype)
    value, coordinates = first, np.ones(1, dtype)
    inverse = tones.preconditioner(max(tones.shape().depth, search.allowance))
    # Each step's distance from the goal, as a ratio of residual norms.
    excesses: list[float] = []
    converged = False

    for k in range(1, MAX_STEPS + 1):
        excess = float(np.linalg.norm(residual)) / (AIM * search.tolerance)
        near_floor = value - search.lower + search.cushion < AIM * search.tolerance
        if excess <= 1 or (near_floor and not search.request.want_vectors):
            converged = True
            break
        search.begin_step()
        direction = search.solve(inverse, residual)
        # With a perfect preconditioner this would be the error of the estimate.
        error = abs(np.vdot(residual, direction)) / search.accuracy_goal(value)
        converged = converged or error <= 1
        excesses.append(excess if search.request.want_vectors else math.sqrt(error))
        stop = excesses[-1] <= 1 or _is_hopeless(excesses)
        if stop or not orthonormalise(direction, basis[:k]):
            search.end_step(value)
            break
        basis[k] = direction
        image = np.subtract(search.multiply(direction), first * direction, space[k, 1])
        projection[k, : k + 1] = np.vecdot(image, basis[: k + 1])
        fall, coordinates = lowest_pair(projection[: k + 1, : k + 1])
        weights = np.multiply.outer(coordinates, (-fall, 1))
        residual = weights.reshape(-1) @ space[: k + 1].reshape(-1, order)
        value = first + fall
        search.end_step(value)
    if len(coordinates) > 1:
        x = coordinates @ basis[: len(coordinates)]
        search.offer(x)
    return converged


def _is_hopeless(excesses: list[float]) -> bool:
    """Return whether the rate of the last two steps would miss the goal."""
    if len(excesses) <= WARM_UP:
        return False
    rate = min(min(excesses[-2:]) / min(excesses[-4:-2]), 1) ** 0.5
    return min(excesses) * rate ** (MAX_STEPS - len(excesses)) > 1
