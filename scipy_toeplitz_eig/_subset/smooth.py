"""The few lowest pairs of a smooth symbol, by Davidson's method with no inverse."""

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Action, Davidson
from scipy_toeplitz_eig._subset.basis import Basis, Pair
from scipy_toeplitz_eig._subset.iteration import ACCEPTED
from scipy_toeplitz_eig._subset.model import Model
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._subset.shifts import Trial

# Further up, the preconditioner parts the eigenvalues too poorly.
MAX_PAIRS = 6
# This many steps cost as much as the factorizations and solves that they spare.
MAX_STEPS = 20
# The first steps only deal with the ends of the vectors, so their rate says little.
WARM_UP = 5
# The residual that is aimed for, in tolerances.
AIM = 1 / 4
# Within this factor of that, a quotient may be too rounded to guide the steps. If they
# stall there, plain corrections finish, from a shift this share of the norm lower.
STALL, DAMPING = 256, 1e-3


def descend(progress: Progress, basis: Basis) -> None:
    """Lock one pair of each class after another, for as long as they converge.

    A caller who gives `v0` or `rng` has chosen the start, so that goes to Lanczos.
    """
    is_free = progress.request.start is progress.request.rng is None
    if not (end := is_free and progress.problem.smooth_end()):
        return
    preconditioner = progress.counted(end.preconditioner(0))
    while len(locked := basis.spectrum()[0]) < progress.request.k:
        pairs = basis.examine(next(end.starts))
        if any(pair.norm == np.inf for pair in pairs) or progress.steps_left < 2:
            return
        values = [pair.value for pair in pairs]
        tolerance = progress.observe(locked + values, -np.inf, 0)
        progress.step()
        if max(pair.norm for pair in pairs) > AIM * tolerance:
            pairs = _converge(progress, basis, pairs, preconditioner, AIM * tolerance)
        if pairs and max(pair.norm for pair in pairs) > ACCEPTED * tolerance:
            parts = np.array([pair.vector for pair in pairs])
            damped = progress.counted(
                end.preconditioner(DAMPING * progress.problem.norm)
            )
            pairs = basis.refine(parts, [damped], AIM * tolerance, ACCEPTED * tolerance)
        if not pairs or max(pair.norm for pair in pairs) > ACCEPTED * tolerance:
            return
        for home, pair in enumerate(pairs):
            basis.lock(home, pair)


def _converge(
    progress: Progress, basis: Basis, pairs: list[Pair], inverse: Action, aim: float
) -> list[Pair]:
    """Return the improved pairs, or none if the latest rate would take too long."""
    classes, norms = basis.classes, []
    spaces = [
        Davidson(x, residual + value * x, value, MAX_STEPS)
        for x, value, residual, _ in pairs
    ]
    residuals = np.array([space.residual for space in spaces])
    while (norm := max(space.residual_norm for space in spaces)) > aim:
        norms.append(norm)
        rate = min(norm / norms[max(len(norms) - 4, 0)], 1) ** (1 / 3)
        left = min(MAX_STEPS + 1 - len(norms), progress.steps_left - 1)
        if norm <= STALL * aim and len(norms) > 1 and norm > norms[-2] / 2:
            break
        if not left or (len(norms) > WARM_UP and norm * rate ** (2 * left) > aim):
            return []
        directions = classes.apply(inverse, residuals)
        for home, space in enumerate(spaces):
            if basis.values[home]:
                core.orthonormalise(directions[home], basis.locked(home))
            if (x := space.extend(directions[home])) is None:
                return []
            directions[home] = x
        residuals = classes.apply(basis.product, directions)
        for space, product in zip(spaces, residuals, strict=True):
            space.absorb(product)
        progress.step()
    return basis.examine(np.array([space.vector() for space in spaces]))


def next_value(values: list[float], model: Model) -> Trial:
    """Return a shift just short of the eigenvalue after these, the lowest ones."""
    spacing = (values[-1] - values[0]) / len(values)
    gap = max(spacing, model.values(range(len(values) + 2)).item(-1) - values[-1]) / 2
    return Trial(values[-1] + gap, gap / 4)
