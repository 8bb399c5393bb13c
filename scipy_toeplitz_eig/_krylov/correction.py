"""Inverse iteration, written so that an inexact inverse does no harm.

In the step x ← x − (A − σI)⁻¹(Ax − θx), the inverse's errors are relative to the
residual, and vanish with it.
"""

import math
from collections.abc import Callable
from typing import Protocol, TypeVar

import numpy as np

from scipy_toeplitz_eig._types import Array

MAX_CORRECTIONS = 30
# A step is poor if it leaves more than this share of every residual.
PROGRESS = 0.6


class Approximation(Protocol):
    """A unit vector, its residual, and the norm that is to be lowered."""

    @property
    def vector(self) -> Array: ...
    @property
    def residual(self) -> Array: ...
    @property
    def norm(self) -> float: ...


_A = TypeVar("_A", bound=Approximation)


def corrected(
    pairs: list[_A],
    solve: Callable[[Array], Array],
    examine: Callable[[Array], list[_A]],
    aim: float,
    patience: int,
) -> list[_A]:
    """Return the best that each of some vectors becomes, which share their solves.

    `solve` and `examine` take a row for each. The steps end once every finite norm is
    at most `aim`, or after `patience` poor ones.
    """
    best = pairs
    for _ in range(MAX_CORRECTIONS):
        late = [aim < pair.norm < math.inf for pair in best]
        if not (patience and any(late)):
            break
        # A vector that is done could only add its rounding to the others.
        residuals = np.array([pair.residual for pair in pairs])
        if not all(late):
            residuals[np.logical_not(late)] = 0
        vectors = solve(residuals)
        for x, pair, is_late in zip(vectors, pairs, late, strict=True):
            x[:] = pair.vector - x if is_late else 0
        before, pairs = pairs, examine(vectors)
        gains = zip(pairs, before, strict=True)
        patience -= not any(new.norm < PROGRESS * old.norm for new, old in gains)
        best = [min(two, key=lambda p: p.norm) for two in zip(best, pairs, strict=True)]
    return best
