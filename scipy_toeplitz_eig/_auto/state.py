"""What the stages of ``method="auto"`` hand on to each other."""

import math

from scipy_toeplitz_eig._bracket import ToeplitzSearch
from scipy_toeplitz_eig.methods._shift_invert import ShiftInvertIteration


class State:
    """A search for the smallest eigenvalue of a Toeplitz matrix.

    Attributes
    ----------
    is_converged
        Whether the estimate seems accurate enough to be tested by a factorization.
    error
        A guess at how far the best vector's quotient lies above the eigenvalue.
    """

    def __init__(self, search: ToeplitzSearch) -> None:
        self.search, self.iteration = search, ShiftInvertIteration(search)
        self.problem = self.iteration.problem
        self.error = math.inf
        self.is_converged = search.closed or self.iteration.is_nearly_converged()
