"""Find the undamped tones in the late lags of a column, by ESPRIT on scattered samples.

Frequencies are held as fractions of a turn in 64-bit integers. Their multiples then
wrap around exactly, whereas a float's would lose a digit for each factor of ten.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from scipy_toeplitz_eig._fft.phasors import real_sums
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length, solved
from scipy_toeplitz_eig._tables import kept_for_small_orders
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

RADIANS = 2 * math.pi / 2**64
# The orders of the sampled matrices, tried in turn while they are under √n, since the
# search then costs a small part of a factorization. A real tone counts as two.
SAMPLE_ORDERS = (12, 48, 144)
# A tone must stand this far above the noise, and above this share of the strongest.
MIN_CONTRAST = 32
WEAKEST = 64 * EPS
# Each delay is at most this many times the one before, which settles its whole turns.
DELAY_RATIO = 16
# A tone's amplitude and phase may be off by this much at the longest delay.
MAX_DRIFT = 0.05
# A term that drifts more is ignored if it is this much weaker than the strongest.
IGNORABLE = 1e-8
# Each of a term's two phasors errs by 1.5 eps, and their product with the power by 2.
TERM_ERROR = 5 * EPS
# A cosine of this size with the tones adds a small part of δ to a vector's residual.
NO_OVERLAP = 16 * EPS


class Phasors:
    """The vectors exp(2πi turns[j] k / 2⁶⁴) for k < `order`, as two short factors."""

    def __init__(self, turns: Array, order: int) -> None:
        self.turns, self.order = turns, order
        width = math.isqrt(order) + 1
        self._coarse = _phasors(0, turns, width, width)
        self._fine = _phasors(0, turns, 1, width)

    def fit(self, x: Array) -> Array:
        """Return the amplitudes whose sum comes nearest to `x`."""
        return self._amplitudes(self._overlaps(x))

    def projected_out(self, x: Array) -> Array:
        """Return `x` less its nearest sum, unless that is only rounding."""
        overlaps = self._overlaps(x)
        if length(overlaps) <= NO_OVERLAP * math.sqrt(self.order) * length(x):
            return x
        return x - self.sum(self._amplitudes(overlaps), x.dtype)

    def sum(self, amplitudes: Array, dtype: np.dtype) -> Array:
        """Return the sum with these amplitudes, or for a real `dtype` its real part."""
        left, right = self._coarse * amplitudes, self._fine
        table = real_sums(left, right) if dtype.kind == "f" else left @ right.T
        return table.reshape(-1)[: self.order]

    def _overlaps(self, x: Array) -> Array:
        padded = np.zeros((len(self._coarse), len(self._fine)), x.dtype)
        padded.reshape(-1)[: self.order] = x
        sums = (padded @ self._fine.conj().view(x.dtype)).view(complex)
        return np.vecdot(self._coarse.T, sums.T)

    def _amplitudes(self, overlaps: Array) -> Array:
        # The inner products are those of the factors, and of what the last row holds.
        coarse, fine = self._coarse, self._fine
        rows, rest = divmod(self.order, len(fine))
        left, right = coarse.conj().T, fine.conj().T
        gram = (left[:, :rows] @ coarse[:rows]) * (right @ fine)
        gram += left[:, rows, None] * coarse[rows] * (right[:, :rest] @ fine[:rest])
        # NumPy's checks around this driver take longer than its work.
        _, amplitudes, *_, status = lapack.zgelss(gram, overlaps)
        return solved(None if status else amplitudes)


class Tones(NamedTuple):
    """Phasors with positive powers, which sum to a semidefinite matrix's column."""

    phasors: Phasors
    powers: FloatArray

    @property
    def rounding(self) -> float:
        """A bound on the error of their sum, in the norm of its Toeplitz matrix."""
        # A row has n entries, and each is a sum with one rounding for each term.
        error = TERM_ERROR + len(self.powers) * EPS
        return error * self.phasors.order * float(self.powers.sum())

    def taken_from(self, column: Array) -> tuple[Array, float]:
        """Return a column less these tones, and a bound on its matrix's rounding."""
        rest = column - self.phasors.sum(self.powers, column.dtype)
        return rest, self.rounding + EPS * float(np.abs(rest).sum())

    def with_rank(self, dtype: np.dtype) -> tuple["Tones", int]:
        """Return nearly the same tones, and a bound on the rank of their matrix.

        A real column takes each phasor's real part, which has rank 2 unless it lies at
        0 or π. So only one of a conjugate pair is kept, with twice the power.
        """
        turns, order = self.phasors.turns, self.phasors.order
        if dtype.kind == "c":
            return self, len(turns)
        # Doubling takes both 0 and π to zero.
        is_end = np.abs(RADIANS * (2 * turns)) < MAX_DRIFT / order
        turns = np.where(is_end, turns - 2 * turns // 2, turns)
        kept = is_end | (turns > 0)
        ranks = 2 - is_end[kept]
        tones = Tones(Phasors(turns[kept], order), ranks * self.powers[kept])
        return tones, int(ranks.sum())


def find_tones(column: Array) -> Tones | None:
    """Return the tones in the last three quarters of `column`, if it has no more."""
    try:
        return _find_tones(column)
    except np.linalg.LinAlgError:
        # Damped or repeated terms can make the pencils defective.
        return None


def _find_tones(column: Array) -> Tones | None:
    n, start = len(column), len(column) // 4
    for order in SAMPLE_ORDERS:
        if order * order > n:
            break
        if (found := _pencils(column[start:], order)) is None:
            continue
        turns = _frequencies(*found)
        if turns is None:
            break
        amplitudes = Phasors(turns, n - start).fit(column[start:])
        amplitudes *= _phasors(-start, turns)[0]
        # A tone has no phase at lag zero. What it shows has built up by the mean lag.
        drifts, powers = np.angle(amplitudes), np.abs(amplitudes)
        if (steady := _steady(drifts, powers)) is None:
            break
        turns += _as_turns(drifts / ((start + n - 1) / 2))
        return Tones(Phasors(turns[steady], n), powers[steady])
    return None


def _pencils(tail: Array, order: int) -> tuple[list[int], Array, FloatArray] | None:
    """Return some delays, the matrices that apply them, and the singular values.

    The entries tail[s[i] + t[j]] of p tones form a matrix of rank p, and a delay turns
    each of its p terms. Scattered s and t resolve tones that are only 1/n apart.
    Returns None if the rank is too near the order to tell.
    """
    delays, lags = _samples(len(tail), order)
    left, sizes, right = np.linalg.svd(tail[lags[0]])
    noise = sizes[3 * order // 4]
    rank = np.count_nonzero(sizes > max(MIN_CONTRAST * noise, WEAKEST * sizes[0]))
    # Rounding the argument of a tone leaves noise that grows with the lag.
    if not noise < len(tail) * EPS * sizes[0] or 3 * rank > 2 * order:
        return None
    roots = np.sqrt(sizes[:rank])
    left, right = left[:, :rank] / roots, right[:rank].T / roots
    return delays, left.conj().T @ tail[lags[1:]] @ right.conj(), sizes[:rank]


@kept_for_small_orders
def _samples(count: int, order: int) -> tuple[list[int], Array]:
    """Return the delays, and the lags of the sampled matrix before and after each."""
    longest = count // 5
    steps = math.ceil(math.log(longest, DELAY_RATIO))
    delays = [int(longest ** (k / steps)) for k in range(steps + 1)]
    scattered = np.arange(2 * order) ** 2 * ((math.sqrt(5) - 1) / 2) % 1
    lags = np.add.outer(*(scattered * (2 * longest)).astype(np.intp).reshape(2, -1))
    return delays, np.add.outer([0, *delays], lags)


def _frequencies(delays: list[int], pencils: Array, sizes: FloatArray) -> Array | None:
    """Return the frequencies of the undamped terms, unless a strong one is damped."""
    # The pencils share their eigenvectors, and a sum of them has distinct eigenvalues.
    vectors = np.linalg.eig(pencils.sum(axis=0))[1]
    rotations = np.linalg.solve(vectors, pencils @ vectors).diagonal(0, 1, 2)
    steady = _steady(np.abs(rotations[-1]) - 1, sizes @ np.abs(vectors) ** 2)
    if steady is None:
        return None
    turns = np.zeros(np.count_nonzero(steady), np.int64)
    for delay, rotation in zip(delays, rotations[:, steady], strict=True):
        turns += _as_turns(np.angle(rotation * _phasors(-delay, turns)[0]) / delay)
    return turns


def _steady(drifts: FloatArray, strengths: FloatArray) -> Array | None:
    """Return which terms barely drift, or None unless the others are only noise."""
    steady = np.abs(drifts) < MAX_DRIFT
    others = strengths.max(initial=0, where=~steady)
    return steady if others < IGNORABLE * strengths.max() else None


def _phasors(first: int, turns: Array, step: int = 0, count: int = 1) -> Array:
    """Return a row of phasors for each of `count` lags, `step` apart."""
    table = np.empty((count, len(turns)), complex)
    core.phasors(first, step, turns, table)
    return table


def _as_turns(radians: FloatArray) -> Array:
    # Halved first, since half a turn is out of range.
    return (radians / (2 * RADIANS)).astype(np.int64) * 2
