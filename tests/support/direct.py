"""A quick second opinion at large orders, by a recurrence that no route takes there."""

from scipy_toeplitz_eig._factor.schur import Elimination


def is_definite(c, shift):
    """Run the O(n²) Schur recurrence in double-double, which uses no FFT."""
    run = Elimination(c, shift, definite=True, wide=True)
    run.direct()
    return run.is_complete
