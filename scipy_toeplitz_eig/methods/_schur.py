"""Bounds from the QR factorization of T, which the generalized Schur algorithm gives.

N. Mastronardi, M. Van Barel and R. Vandebril, "A Schur-based algorithm for computing
the smallest eigenvalue of a symmetric positive definite Toeplitz matrix", report
TW 461, K.U.Leuven, 2006.
"""

import math
from dataclasses import dataclass

import numpy as np

from scipy_toeplitz_eig._bracket import (
    IterativeMethod,
    Search,
    ToeplitzProblem,
    factor_at_origin,
)
from scipy_toeplitz_eig._factor.generalized_schur import (
    Displacement,
    TriangularSummary,
    summarise,
)
from scipy_toeplitz_eig._types import EPS, Array
from scipy_toeplitz_eig.methods._newton import iterate_from

# Algorithm 5 stops once R(n, n) is under this times √n, for a unit diagonal.
THRESHOLD = 1e-4
# On a cluster Fassino's bound creeps, and Newton's steps are far cheaper. A well
# separated eigenvalue takes fewer than half this many.
MAX_FASSINO_STEPS = 24


@dataclass(frozen=True)
class Schur(IterativeMethod):
    """Fassino's and Duff and Vömel's bounds on a singular value, finished by Newton.

    The bounds come from TᴴT, which holds only half the digits, so `Newton` goes on from
    the lower one. A step is one factorization of either kind, in O(n²) time and O(n)
    memory, and its estimate is the lower bound. The order is limited to 16,384.

    Examples
    --------
    >>> from scipy_toeplitz_eig import toeplitz_eigmin
    >>> toeplitz_eigmin([2, 1, 0, 0], method="schur")[0].round(6)
    array([0.381966])
    """

    name = "schur"
    _max_order = 1 << 14

    def _narrow(self, search: Search) -> None:
        lower, _ = enclose(search)
        iterate_from(search, lower)


def enclose(search: Search) -> tuple[float, float]:
    """Run Algorithm 5, and return its lower and upper bound."""
    problem = search.problem
    assert isinstance(problem, ToeplitzProblem)
    # Singular values are eigenvalues only while the shifted matrix is definite.
    lower, upper = factor_at_origin(search), math.inf
    threshold = THRESHOLD * math.sqrt(problem.order) * (problem.column[0].real - lower)
    for _ in range(MAX_FASSINO_STEPS):
        search.begin_step()
        summary, increment = _factor(search, problem.column, lower), 0.0
        if summary is not None:
            # Duff and Vömel's vector also serves for a Rayleigh quotient.
            upper = lower + 1 / float(np.linalg.norm(summary.image))
            search.offer(summary.image)
            if summary.diagonal[-1] > threshold:
                increment = fassino(summary)
        # An increment means nothing if its square is within the rounding of TᴴT.
        done = increment <= math.sqrt(EPS) * problem.norm
        lower += 0.0 if done else increment
        search.end_step(lower)
        if done:
            break
    return lower, upper


def _factor(search: Search, column: Array, shift: float) -> TriangularSummary | None:
    """Run Algorithm 4 on the generator of T − shift·I."""
    column = column.copy()
    column[0] -= shift
    product = search.multiply(column) - shift * column
    search.n_factorizations += 1
    return summarise(Displacement.of_gram(product, column.conj(), column[::-1]))


def fassino(summary: TriangularSummary) -> float:
    """Return Algorithm 2's lower bound δ on the smallest singular value of R."""
    pivots = summary.diagonal**2
    # By Lemma 2.1, x is −R(k, k) times the part of R⁻¹'s column above the diagonal.
    x_squares = np.maximum(pivots * summary.squares - 1, 0)
    delta2 = float(pivots[0])
    for rho2, x2 in zip(pivots[1:].tolist(), x_squares[1:].tolist(), strict=True):
        # δ²E of Theorem 2.1 is the smaller root of t² − (δ²(1 + x²) + ρ²)t + δ²ρ².
        # Dividing their product by the larger root avoids the cancellation in E.
        half_gap = math.hypot((delta2 * (x2 - 1) + rho2) / 2, delta2 * math.sqrt(x2))
        delta2 *= rho2 / ((delta2 * (x2 + 1) + rho2) / 2 + half_gap)
    return math.sqrt(delta2)
