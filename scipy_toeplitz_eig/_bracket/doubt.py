"""Tests of a factorization whose rounding errors may have changed its inertia."""

import math
from collections.abc import Callable

import numpy as np

from scipy_toeplitz_eig._types import Array

# A random vector has less than this share of its usual weight along a given direction
# about once in a million draws.
UNLUCKY = 1e-6
# Refinement is given up when a step after the first leaves more of the error than this.
CONTRACTION = 0.5


def has_true_inertia(
    shifted: Callable[[Array], Array], solve: Callable[[Array], Array], noise: Array
) -> bool:
    """Return whether the factorization's error is small against the shift's gap.

    `shifted` applies A = T − σI, and `solve` its computed inverse M, whose inertia the
    pivots give. If the iteration e ← (I − M A) e converges, no matrix between M⁻¹ and A
    is singular, so the two have the same inertia. A wrong sign would leave a part of e
    that never shrinks. `noise` is a random start of about unit length.
    """
    error, length, goal = noise, math.inf, UNLUCKY / math.sqrt(len(noise))
    while length > goal:
        error = error - solve(shifted(error))
        previous, length = length, float(np.linalg.norm(error))
        if not length < CONTRACTION * previous:
            return False
    return True
