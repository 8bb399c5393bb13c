"""Count the eigenvalues under a shift, and turn a count into lower bounds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._bracket import (
    FACTOR_MARGIN,
    Ledger,
    ToeplitzProblem,
    has_true_inertia,
)
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._factor.schur import factor
from scipy_toeplitz_eig._subset.subspace import Subspace
from scipy_toeplitz_eig._types import EPS, FloatArray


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
    """Test a count, since elimination through pivots of both signs is not stable."""
    return has_true_inertia(
        lambda x: ledger.multiply(x) - cut.shift * x,
        lambda x: ledger.solve(cut.inverse, x),
        ledger.noise(),
    )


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
