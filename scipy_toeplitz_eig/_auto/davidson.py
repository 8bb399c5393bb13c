"""Davidson's method from the best tone, preconditioned by the tones' own symbol.

A step takes four FFTs, and gives no lower bound. On a smooth symbol a few steps find
the eigenpair without any factorization. On a rough one they are slow, but the first
ones pass most of the eigenvalues that lie under the best tone.
"""

import math

import numpy as np

from scipy_toeplitz_eig._auto.low_rank_bound import may_stand_alone
from scipy_toeplitz_eig._auto.state import State
from scipy_toeplitz_eig._bracket import AIM, Inverse, Search
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length, solved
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


class Davidson:
    """The lowest Ritz pair of a growing space, from a unit `x` and its product.

    Attributes
    ----------
    value, residual_norm
        The Ritz value, and the norm of its vector's residual.
    size
        The dimension of the space, which is at most `MAX_STEPS` + 1.
    """

    def __init__(
        self, search: Search, inverse: Inverse, x: Array, product: Array, value: float
    ) -> None:
        self._search, self._inverse, self._origin = search, inverse, value
        # Each basis vector and its image, shifted so that sums have no large common
        # part. Their coefficients are real, so complex entries count as real pairs.
        self._space = space = np.empty((MAX_STEPS + 1, 2, len(x)), x.dtype)
        self._residual = product - value * x
        space[0, 0], space[0, 1] = x, self._residual
        self._projection = np.zeros((len(space), len(space)))
        self._coordinates = np.ones(len(space))
        self.value, self.residual_norm, self.size = value, length(self._residual), 1

    def precondition(self) -> float:
        """Find the next direction. Return the value's error, if that were perfect."""
        self._direction = self._search.solve(self._inverse, self._residual)
        return abs(core.misfit(self._residual, self._direction, 0.0)[0])

    def extend(self) -> bool:
        """Add that direction to the space, and return whether it was new."""
        space, k = self._space, self.size
        if not core.extend_basis(space, k, self._direction):
            return False
        self._residual = product = self._search.multiply(space[k, 0])
        fall, self.residual_norm = solved(
            core.lowest_ritz_pair(
                space, k, product, self._origin, self._projection, self._coordinates
            )
        )
        self.value, self.size = self._origin + fall, k + 1
        return True

    def vector(self) -> Array:
        """Return the Ritz vector."""
        basis = self._space[: self.size, 0]
        x: Array = self._coordinates[: self.size] @ basis.view(float)
        return x.view(basis.dtype)


def descend(state: State) -> tuple[float, Array]:
    """Return a Ritz pair of a rough spectrum, with few eigenvalues under its value."""
    search, tones = state.search, state.problem.tones
    spread, x = tones.shape().spread, tones.lowest_vector()
    x *= 1 / length(x)
    inverse = tones.preconditioner(ROUGH_DEPTH * spread)
    space = Davidson(search, inverse, x, search.multiply(x), tones.lowest)
    while space.size <= MAX_STEPS:
        search.begin_step()
        before, is_first = space.value, space.size == 1
        space.precondition()
        is_new = space.extend()
        search.end_step(space.value)
        if not is_new or (not is_first and before - space.value < SMALL_FALL * spread):
            break
    return space.value, space.vector()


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
    inverse = tones.preconditioner(max(tones.shape().depth, search.allowance))
    space = Davidson(search, inverse, search.vector, search.product, search.quotient)
    # Each step's distance from the value's goal, as a ratio of residual norms.
    excesses: list[float] = []
    goal, converged = AIM * search.tolerance, False

    while space.size <= MAX_STEPS:
        value = space.value
        near_floor = value - search.lower + search.quotient_error < goal
        if space.residual_norm <= goal or (near_floor and not want_vectors):
            converged = True
            break
        search.begin_step()
        state.error = space.precondition()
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
        stop = stop or not space.extend()
        search.end_step(space.value)
        if stop:
            break
    if space.size > 1:
        search.offer(space.vector())
    state.is_converged |= converged


def _is_in_time(excesses: list[float], want_vectors: bool) -> bool:
    """Return whether the rate of the last two steps would settle the value in time."""
    if len(excesses) <= WARM_UP:
        return True
    rate = min(min(excesses[-2:]) / min(excesses[-4:-2]), 1) ** 0.5
    left = MAX_STEPS - want_vectors * VECTOR_STEPS - len(excesses)
    return min(excesses) * rate**left <= 1
