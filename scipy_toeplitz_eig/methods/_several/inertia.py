"""Count the eigenvalues under a shift, and turn a count into lower bounds."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._factor.schur import factor
from scipy_toeplitz_eig._types import EPS, FloatArray
from scipy_toeplitz_eig.methods._common.ledger import Ledger
from scipy_toeplitz_eig.methods._common.problem import ToeplitzProblem
from scipy_toeplitz_eig.methods._common.search import FACTOR_MARGIN
from scipy_toeplitz_eig.methods._several.subspace import Subspace

# A random vector has less than this share of its usual weight along a given direction
# about once in a million draws.
UNLUCKY = 1e-6
# Refinement is given up when a step after the first leaves more of the error than this.
CONTRACTION = 0.5


class Slice(NamedTuple):
    """A shift, the number of negative pivots there, and the shifted inverse.

    `doubt` is the estimated backward error, where every pivot is positive.
    """

    shift: float
    below: int
    inverse: GohbergSemencul
    doubt: float


def slice_at(ledger: Ledger, shift: float, definite: bool) -> Slice | None:
    """Factor at `shift`. Return None on a zero pivot, or with `definite` a negative."""
    problem = ledger.problem
    assert isinstance(problem, ToeplitzProblem)
    ledger.n_factorizations += 1
    with np.errstate(all="ignore"):
        factorization = factor(
            problem.column,
            shift,
            definite=definite,
            options=problem.options,
        )
    # Beyond this growth no digit of the inverse is left, and a solve could overflow.
    if factorization is None or not np.abs(factorization.predictor).max() < EPS**-2:
        return None
    below = int(np.count_nonzero(factorization.pivots < 0))
    margin = FACTOR_MARGIN * problem.allowance
    doubt = 0.0 if below else problem.doubt_in(factorization, shift, margin)
    return Slice(shift, below, GohbergSemencul(factorization, problem.options), doubt)


def is_trusted(ledger: Ledger, cut: Slice) -> bool:
    """Return whether the factorization's error is small against the shift's gap.

    Elimination through pivots of both signs is not stable, so its error is measured.
    The pivots give the inertia of M, the computed inverse of A = T − σI. If the
    iteration e ← (I − M A) e converges, no matrix between M⁻¹ and A is singular, so the
    two have the same inertia. A wrong sign would leave a part of e that never shrinks.
    """
    error = ledger.noise()
    length, goal = math.inf, UNLUCKY / math.sqrt(len(error))
    while length > goal:
        error -= ledger.solve(cut.inverse, ledger.multiply(error) - cut.shift * error)
        previous, length = length, float(np.linalg.norm(error))
        if not length < CONTRACTION * previous:
            return False
    return True


def lehmann_bounds(spaces: Sequence[Subspace], shift: float) -> FloatArray:
    """Bound the eigenvalues under `shift` from below, given as many Ritz values there.

    With Ritz values Θ, residual rows R and D = σ − Θ, the bounds are the eigenvalues of
    Θ − D^(-1/2) R Rᵀ D^(-1/2). They err by the square of the residuals.
    """
    bounds = []
    for space in spaces:
        values = space.values[space.values < shift]
        rows = space.residuals(slice(len(values)))
        rows /= np.sqrt(shift - values)[:, None]
        loss = rows @ rows.T
        rounding = len(values) * EPS * loss.trace()
        bounds.append(np.linalg.eigvalsh(np.diag(values) - loss) - rounding)
    return np.sort(np.concatenate(bounds))
