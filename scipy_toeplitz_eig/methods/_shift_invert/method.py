"""Shift and invert, with shifts that rise towards the eigenvalue."""

from dataclasses import dataclass

from scipy_toeplitz_eig._bracket import IterativeMethod, ToeplitzSearch
from scipy_toeplitz_eig.methods._shift_invert.shifts import ShiftInvertIteration


@dataclass(frozen=True)
class ShiftInvert(IterativeMethod):
    """Safeguarded shifts, Schur factorizations and Gohberg–Semencul solves.

    It covers every Hermitian Toeplitz matrix, in O(n log² n) time and O(n) memory. A
    step is one solve or one factorization.
    """

    name = "shift-invert"

    def _narrow(self, search: ToeplitzSearch) -> None:
        iteration = ShiftInvertIteration(search)
        if not search.closed and iteration.is_nearly_converged():
            iteration.try_closing()
        iteration.finish()
