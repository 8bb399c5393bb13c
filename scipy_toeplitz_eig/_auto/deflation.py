"""Search what is left of a matrix once its undamped tones are taken out.

The tones are semidefinite, so a lower bound for the remainder holds for the matrix. An
eigenvector of the remainder is nearly orthogonal to them, unless it lies at one of
their frequencies, and so it nearly attains that bound. The remainder is also far
smaller than the matrix, so that δ is a loose tolerance for it.
"""

from collections.abc import Callable

import numpy as np

from scipy_toeplitz_eig._auto.state import State
from scipy_toeplitz_eig._bracket import ToeplitzSearch
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._problems import ToeplitzProblem, find_tones

# Tones are looked for if n times a late lag reaches this share of the norm, so that
# they make up much of it. This many lags of the last quarter are sampled.
MIN_SHARE = 1 / 2
SAMPLES = 61
# On a column of fewer real numbers, the closing factorization costs less than ESPRIT.
MIN_NUMBERS = 768


def search_remainder(state: State, narrow: Callable[[ToeplitzSearch], object]) -> None:
    """Run `narrow` on the remainder, as one step, if the column ends in tones."""
    search, problem = state.search, state.problem
    tones = find_tones(problem.column) if _may_end_in_tones(problem) else None
    if tones is None or tones.rounding > search.tolerance / 2:
        return
    search.begin_step()
    inner = search.bound_by_remainder(tones, narrow)
    # The best tone may have the lower quotient, and the vector the smaller residual.
    has_vector = inner.vector is not None and inner.quotient <= inner.upper
    if not search.closed and not has_vector:
        search.offer(tones.phasors.projected_out(inner.problem.tones.lowest_vector()))
    if inner.vector is not None and not search.done:
        search.offer(tones.phasors.projected_out(inner.vector))
    search.end_step(search.estimate)


def _may_end_in_tones(problem: ToeplitzProblem) -> bool:
    """Return whether the late lags are large, and do not simply fall."""
    n = problem.order
    if problem.column.nbytes < 8 * MIN_NUMBERS:
        return False
    late = np.abs(problem.column[: 3 * n // 4 : -(n // (4 * SAMPLES) + 1)])
    if n * core.largest(late) <= MIN_SHARE * problem.norm:
        return False
    return bool((late[1:] <= late[:-1]).any())
