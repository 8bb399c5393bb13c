"""The superfast Schur algorithm, in O(n log² n) time and O(n) memory.

m Schur steps map the generator (α, β) to z⁻ᵐ Θ (α, β), where Θ = [[A, B], [B̃, Ã]] is a
polynomial matrix that depends on the first m coefficients alone, and X̃ is the
conjugate reversal zᵐ X̄(1/z). So half of the steps can be taken on half of the
coefficients, and applied to the rest by FFT. A "transfer" below is the pair (A, B).
"""

import numpy as np
from scipy.linalg import blas

from scipy_toeplitz_eig._factor.factorization import (
    LAST_PIVOTS,
    Factorization,
    level_of,
)
from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array, FloatArray

# Up to this many steps, the compiled recurrence beats one more halving.
MAX_LEAF = 512
# Steps whose pivot stands this far above the later ones are not applied by FFT. They
# are looked for in this many first steps.
STEEP_FALL = 4.0
LOOK_AHEAD = 512
# A later fall by this factor restarts the factorization, to treat those steps likewise,
# unless that would update more than this many entries: some ten seconds' work.
LATE_FALL = 1024.0
MAX_HEAD_ENTRIES = 1 << 33
# A fall within this last fraction of the steps has little left to magnify errors in. A
# sparse column has as many small pivots there as its lowest eigenvalue has copies.
LAST_SHARE = 64
# A band of the spectrum that is nearly empty makes the transfers large. Beyond this
# size, the errors of applying them were seen to grow in proportion.
HARMLESS_TRANSFER = 64.0


class _BadPivot(Exception):
    """Unwinds the recursion."""


class Superfast:
    """The recursion, for one type of data. With `definite`, pivots must be positive."""

    def __init__(self, dtype: np.dtype, definite: bool, options: FFTOptions) -> None:
        self.dtype = dtype
        self.definite = definite
        self.options = options
        # The largest value of any transfer that was applied in this attempt.
        self.largest = 0.0

    def factor(
        self, generator: Array, pivots: FloatArray, spare: float
    ) -> Factorization | None:
        """Fill in the pivots after the first, or return None at a bad one.

        A step that shrinks the pivot cancels most of the generator. An FFT would leave
        errors relative to the size before the cancellation, and on a matrix of low rank
        plus a small shift those would swamp what remains. So the steps up to the end of
        a steep fall, the head, are taken one by one in double-double.
        """
        steps = min(LOOK_AHEAD, len(pivots) - 2)
        window, ahead = generator[:, :steps], pivots[1 : steps + 1]
        if core.leaf(window, ahead, self.definite, None) < steps:
            reflections = np.empty(steps, self.dtype)
            if core.schur(window, reflections, ahead, self.definite, None) < steps:
                return None
        sizes = np.abs(pivots[: steps + 1])
        head = int(np.count_nonzero(sizes > STEEP_FALL * sizes[-1]))
        while True:
            try:
                result, good = self.attempt(generator, head, pivots, spare), pivots
            except _BadPivot:
                result, good = None, pivots[: np.argmin(pivots > 0)]
            level = level_of(good)
            if not self.definite or good[head : head + 1].sum() <= LATE_FALL * level:
                return result
            head = max(head + 1, int(np.count_nonzero(good > STEEP_FALL * level)))
            if head * len(pivots) > MAX_HEAD_ENTRIES:
                return result

    def attempt(
        self, generator: Array, head: int, pivots: FloatArray, spare: float
    ) -> Factorization:
        """Factor with a head of the given length."""
        first = np.ones(head + 1, self.dtype)
        if head:
            reflections, early = np.empty(head, self.dtype), pivots[1 : head + 1]
            remainder = np.empty((2, generator.shape[1] - head), self.dtype)
            if (
                core.schur(generator, reflections, early, self.definite, remainder)
                < head
            ):
                raise _BadPivot
            core.step_up(reflections, first)
            generator = remainder
        beta = generator[1]
        peak = self.peak(beta)
        # The last factor is near one for a few tones, whose rounding errors add up in
        # step. It is small for noise, whose errors do not.
        square = peak * peak * (peak / float(np.abs(beta).sum()))
        keep = not square <= spare * abs(pivots.item(head))
        self.largest = 0.0
        transfer = self.run(generator, pivots[head + 1 :], keep)
        last = pivots[-max(LAST_PIVOTS, len(pivots) // LAST_SHARE) :]
        coherence = square / float(np.abs(last).max())
        coherence *= max(1, self.largest / HARMLESS_TRANSFER)
        if not keep:
            return Factorization(pivots, first[:0], coherence)
        # The later steps turn the predictor a of the first ones into Aa + zBã.
        predictor = np.append(np.convolve(transfer[0], first), 0)
        predictor[1:] += np.convolve(transfer[1], first[::-1].conj())
        return Factorization(pivots, predictor, coherence)

    def peak(self, coefficients: Array) -> float:
        """Return about the largest modulus of a polynomial on the unit circle."""
        length = fast_length(2 * len(coefficients))
        with borrow(length, self.dtype, None, self.options) as transform:
            return float(np.abs(transform.forward(coefficients)).max())

    def run(self, generator: Array, pivots: FloatArray, keep: bool) -> Array:
        """Take every step, and return the transfer if `keep` is set."""
        depth = ((len(pivots) - 1) // MAX_LEAF).bit_length()
        leaf = fast_length(-(-len(pivots) >> depth))
        return self.split(generator, pivots, leaf << depth, keep)

    def split(
        self, generator: Array, pivots: FloatArray, length: int, keep: bool
    ) -> Array:
        """Do as `run`, with transforms of a `length` that covers the steps."""
        steps, half = len(pivots), length // 2
        if steps <= MAX_LEAF:
            return self.leaf(generator, pivots, keep)
        if steps <= half:
            return self.split(generator, pivots, half, keep)
        first = self.split(generator[:, :half], pivots[:half], half, True)
        with borrow(length, self.dtype, 2, self.options) as transform:
            first = transform.forward(first).copy()
            parts = first.reshape(-1).view(float)
            self.largest = max(self.largest, abs(parts.item(blas.idamax(parts))))
            # The product wraps around, but only onto powers below `half`.
            transform.forward(generator)
            core.advance(first, transform.spectrum, transform.run)
            generator = transform.backward(half, steps)
            second = self.split(generator, pivots[half:], half, keep)
            if not keep:
                return second
            core.compose(first, transform.forward(second), transform.run)
            return transform.backward(0, steps)

    def leaf(self, generator: Array, pivots: FloatArray, keep: bool) -> Array:
        """Take the steps one by one. Without `keep`, the transfer is left unfilled."""
        transfer = np.empty((2, len(pivots)), self.dtype)
        wanted = transfer if keep else None
        if core.leaf(generator, pivots, self.definite, wanted) < len(pivots):
            raise _BadPivot
        return transfer
