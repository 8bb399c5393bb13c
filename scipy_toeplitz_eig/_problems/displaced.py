"""The counts and inverses of any problem that has a low displacement rank."""

import math
from abc import abstractmethod

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_inertia import Signs, signs
from scipy_toeplitz_eig._factor.generalized_schur import (
    DisplacementInverse,
    GeneralizedSchur,
)
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._krylov import Action, length
from scipy_toeplitz_eig._problems.base import (
    NUDGES,
    POWER_STEPS,
    Count,
    Problem,
    Verdict,
)
from scipy_toeplitz_eig._problems.blocks import MAX_BLOCK_ORDER
from scipy_toeplitz_eig._types import EPS, Array

# The slices of a run whose inverse has to be accurate beside an eigenvalue.
WIDE = 3
# A shift whose margin is under this many allowances is likely to need them.
NEAR = 64


class DisplacedProblem(Problem):
    """A problem that the generalized Schur algorithm factors, in O(n log² n) time."""

    max_dense_order = MAX_BLOCK_ORDER
    options: FFTOptions
    _description: tuple[Displacement, float] | None = None

    @abstractmethod
    def _describe(self, goal: float) -> tuple[Displacement, float]:
        """Return the displacement, and its error, which should be at most `goal`."""

    def _described(self, goal: float) -> tuple[Displacement, float]:
        """Do the same, unless an earlier description will do."""
        if self._description is None or self._description[1] > goal:
            self._description = self._describe(goal)
        return self._description

    def test(self, shift: float, margin: float, want_inverse: bool) -> Verdict:
        best = Verdict(False, math.inf)
        for nudge in NUDGES:
            self.own_factorizations += nudge > 0
            moved = shift - nudge * min(margin, self.norm)
            found = self._signs(moved, (1 - nudge) * margin, True, want_inverse)
            if found and (error := found.error + (shift - moved)) < best.error:
                is_wanted = want_inverse and not found.negatives
                inverse = self._inverse(found.inverse) if is_wanted else None
                best = Verdict(not found.negatives, error, inverse)
            if best.error <= margin:
                break
        return best

    def count(self, shift: float, margin: float, two_sided: bool) -> Count | None:
        found = self._signs(shift, margin, two_sided, margin < NEAR * self.allowance)
        if found is None:
            return None
        least = found.negatives if two_sided else None
        return Count(shift, found.error, found.negatives, least, found.inverse)

    def invert(self, shift: float, count: Count | None = None) -> Action | None:
        generator = count and count.factorization
        if generator is None:
            self.own_factorizations += 1
            displacement = self._described(EPS * min(self.norm, abs(shift) or 1))[0]
            run = GeneralizedSchur(displacement, shift, WIDE, self.options)
            try:
                with np.errstate(all="ignore"):
                    generator = run.inverse_generator()
            except LinAlgError:
                return None
        return self.classes.whole(self._inverse(generator).solve)

    def _signs(
        self, shift: float, margin: float, two_sided: bool, is_wide: bool
    ) -> Signs | None:
        displacement, error = self._described(min(margin / 16, EPS * self.norm))
        goal, slices = max(margin - error, margin / 2), WIDE if is_wide else 1
        found = signs(displacement, shift, goal, two_sided, slices, self.options)
        return found and found._replace(error=found.error + error)

    def _inverse(self, generator: Array) -> DisplacementInverse:
        return DisplacementInverse(generator, generator, 1, self.options)

    def _power_norm(self) -> float:
        """Return a lower bound on the norm, by the power method from a fixed vector."""
        x = self.noise(np.random.default_rng(0))
        size = length(x)
        for _ in range(POWER_STEPS if size else 0):
            x = self.multiply(x / size)
            self.own_matvecs += 1
            if not (size := length(x)):
                break
        return size
