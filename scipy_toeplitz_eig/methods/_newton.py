"""Newton's method on the characteristic polynomial.

N. Mastronardi and D. Boley, "Computing the smallest eigenpair of a symmetric positive
definite Toeplitz matrix", SIAM J. Sci. Comput. 20 (1999), 1921–1927.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from scipy_toeplitz_eig._bracket import (
    MAX_QUADRATIC_ORDER,
    IterativeMethod,
    ToeplitzSearch,
    certify,
    factor_at_origin,
    probe,
)
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul

# Towards a cluster of m eigenvalues, a step covers only 1/m of the distance. Bisection
# joins in after this many steps, twice what a well separated eigenvalue takes.
UNGUARDED_STEPS = 32


@dataclass(frozen=True)
class Newton(IterativeMethod):
    """Newton's method on det(T − σI), whose iterates rise to the smallest eigenvalue.

    A step is one factorization, in O(n²) time and O(n) memory, and its estimate is a
    lower bound. Convergence to a cluster is only linear, so after 32 steps each starts
    from the middle of the bracket if that is higher. The order is limited to 65,536.

    Examples
    --------
    >>> from scipy_toeplitz_eig import toeplitz_eigmin
    >>> toeplitz_eigmin([2, 1, 0, 0], method="newton")[0].round(6)
    array([0.381966])
    """

    name = "newton"
    _max_order = MAX_QUADRATIC_ORDER

    def _narrow(self, search: ToeplitzSearch) -> None:
        iterate_from(search, factor_at_origin(search))


def iterate_from(search: ToeplitzSearch, shift: float) -> None:
    """Take Newton steps from a shift under the eigenvalue until the bracket closes."""
    iterate = shift
    for step in itertools.count(1):
        search.begin_step()
        inverse = probe(search, shift)
        if inverse is not None:
            iterate = shift + newton_increment(inverse)
        search.end_step(min(iterate, search.estimate))
        if search.closed or (iterate >= search.closing_shift() and certify(search)):
            return
        # Rounding can carry an iterate past the eigenvalue, or leave it where it was.
        if iterate >= search.closing_shift():
            iterate = search.lower
        middle = (search.lower + search.upper) / 2
        unguarded = step < UNGUARDED_STEPS and iterate > shift
        shift = iterate if unguarded else max(iterate, middle)


def newton_increment(inverse: GohbergSemencul) -> float:
    """Return −χ(σ)/χ′(σ), which is 1/trace((T − σI)⁻¹)."""
    # Summing the diagonal of the Gohberg–Semencul formula gives Σ (n − 2j)|aⱼ|² / E.
    squares, n = np.abs(inverse.predictor) ** 2, len(inverse.predictor)
    total = float(np.arange(n, -n, -2) @ squares)
    # The sum cancels, but the trace is at least the first diagonal entry, 1/E.
    return inverse.pivot / max(total, 1.0)
