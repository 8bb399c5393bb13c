"""The factorizations that a search has tried, and what they say of the next."""

import math
from typing import Literal, NamedTuple

from scipy_toeplitz_eig._bracket import ToeplitzSearch

# A shift above the eigenvalue is tried once the estimate's error is under the first
# share of the gap. It lies the second share above, but at least so many tolerances.
RESOLVED, OVERSHOOT, MIN_OVERSHOOT = 1 / 3, 1 / 256, 16
# After this many such counts have left the bracket open, none is tried again.
MAX_COUNTS = 2


class Trial(NamedTuple):
    """A shift under the eigenvalue, just under it or above it, and how it fared."""

    kind: Literal["inverse", "closing", "count"]
    shift: float
    succeeded: bool


class Trials(list[Trial]):
    """The trials in order. Unless they `are_checked`, a failure is only a hint."""

    def __init__(self, search: ToeplitzSearch, are_checked: bool) -> None:
        self._search, self.are_checked = search, are_checked

    @property
    def lowest_failure(self) -> float:
        """The lowest shift at which the matrix did not seem definite."""
        failed = (t.shift for t in self if not t.succeeded and t.kind != "count")
        return min(failed, default=math.inf)

    @property
    def in_cluster(self) -> bool:
        """Whether the last closing shift failed, as it does at a cluster's edge."""
        closings = [trial for trial in self if trial.kind == "closing"]
        return bool(closings) and not closings[-1].succeeded

    @property
    def counts(self) -> int:
        """The number of counts above the eigenvalue."""
        return [trial.kind for trial in self].count("count")

    @property
    def may_count(self) -> bool:
        """Whether another is allowed.

        At a smooth end, a count that leaves the bracket open has met a multiple value.
        """
        is_smooth = self._search.problem.tones.shape().is_smooth
        return not self or self.counts < (1 if is_smooth else MAX_COUNTS)

    def overshoot(self, gap: float, error: float) -> float:
        """Return how far above an estimate with this error to count, or zero."""
        least = MIN_OVERSHOOT * self._search.tolerance
        is_resolved = max(error, 8 * least) < RESOLVED * gap and self.may_count
        return max(OVERSHOOT * gap, least) if is_resolved else 0.0

    def invert(self, shift: float) -> bool:
        """Factor at `shift`, as one step, and return whether that succeeded."""
        search = self._search
        search.begin_step()
        succeeded = search.invert(shift, self.are_checked) is not None
        search.end_step(search.estimate)
        self.append(Trial("inverse", shift, succeeded))
        return succeeded

    def close(self, wants_inverse: bool) -> bool:
        """Do the same at the closing shift, with a check, unless that must fail."""
        search, shift, succeeded = self._search, self._search.closing_shift(), False
        if shift < self.lowest_failure:
            search.begin_step()
            test = search.invert if wants_inverse else search.is_definite
            succeeded = bool(test(shift))
            search.end_step(search.estimate)
        self.append(Trial("closing", shift, succeeded))
        return succeeded
