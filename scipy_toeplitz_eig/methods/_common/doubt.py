"""How far a matrix may be from definite, although its superfast factorization is.

The error can only matter along eigenvectors whose eigenvalues are smaller than it is.
If those are few, the computed inverse finds them all, and the matrix itself can then be
tested on their span.
"""

from collections.abc import Callable

import numpy as np

from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig.methods._common.projected import all_pairs, orthonormalise

# The inverse is applied at most this many times, and must yield this many directions
# outside the doubtful span, to show that it is exhausted.
MAX_STEPS = 10
CLEAR_DIRECTIONS = 3
# A measured error is multiplied by this, to cover directions that were not resolved.
SAFETY = 4


def examine(
    worst: float,
    shifted: Callable[[Array], Array],
    inverse: GohbergSemencul,
    solve: Callable[[Array], Array],
) -> float:
    """Return an estimate of the error, which is known to be under `worst`.

    `shifted` applies the matrix that was factored, and `solve` applies `inverse`.
    """
    # The predictor leans towards the lowest eigenvector. Its form is the last pivot.
    a = inverse.predictor
    square = np.vdot(a, a).real
    form = np.vdot(a, shifted(a)).real / square
    error = abs(form - inverse.pivot / square)

    # But it weights each eigenvector by its first entry, so the search starts anew.
    basis = np.empty((MAX_STEPS, len(a)), a.dtype)
    projection = np.zeros((MAX_STEPS, MAX_STEPS), a.dtype)
    x = np.random.default_rng(0).uniform(-1, 1, a.nbytes // 8).view(a.dtype)
    for k in range(MAX_STEPS):
        if SAFETY * error >= worst or not orthonormalise(x := solve(x), basis[:k]):
            break
        basis[k] = x
        projection[k, : k + 1] = np.vecdot(shifted(x), basis[: k + 1])
        values = all_pairs(projection[: k + 1, : k + 1])[0]
        error = max(error, -values[0])
        # An inverse that cannot even match the predictor proves nothing.
        if (
            np.count_nonzero(values > worst) >= CLEAR_DIRECTIONS
            and values[0] <= form + abs(form) + error
        ):
            return min(worst, SAFETY * float(error))
    return worst
