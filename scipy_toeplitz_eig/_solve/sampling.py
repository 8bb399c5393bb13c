"""Exact draws from a stationary Gaussian process on a grid of any dimension.

A covariance that is the corner of a semidefinite circulant is sampled by one FFT. Any
other takes a Cholesky factor.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np
import scipy.fft
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._solve.cholesky import CholeskyFactor
from scipy_toeplitz_eig._solve.edges import blocks
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import relative_allowance

# A function that returns so many draws, one after another.
Sampler: TypeAlias = Callable[[int, np.random.Generator], Array]

# The circulants that are tried, as multiples of the least on each axis.
PADDINGS = (1, 2, 4)
# SciPy transforms a period of up to this length as a whole.
MAX_WHOLE_PERIOD = 1 << 13
# The shifts that are tried for a factor, as shares of what counts as rounding.
SHIFTS = (0, 1 / 64, 1 / 8, 1)


def rounding(order: int, precision: np.dtype) -> float:
    """Return the share of the norm by which rounding can move an eigenvalue."""
    eps = float(np.finfo(precision).eps)
    # Single precision is only stored, and no arithmetic is done in it.
    return max(relative_allowance(order), 4 * eps)


def series_circulants(column: Array) -> Iterator[Array]:
    """Yield first columns of circulants that have a Toeplitz matrix as their corner.

    The lags are continued geometrically, or, as suits a sample's own, by zeros.
    """
    n, (before, last) = len(column), np.append(0, column[-2:])[-2:]
    ratio = last / max(abs(before), abs(last)) * np.sign(before).conj() if last else 0
    trials = [(1, ratio), (1, 0), *((padding, ratio) for padding in PADDINGS[1:])]
    for padding, decay in trials[: None if ratio else 1]:
        half = fast_length(padding * n)
        tail = last * decay ** np.arange(1, half - n + 2)
        yield np.concatenate([column, tail, tail[-2::-1].conj(), column[:0:-1].conj()])


def grid_circulants(kernel: Array, grid: Sequence[int]) -> Iterator[Array]:
    """Do the same for a centred kernel, whose lags beyond the grid are the padding."""
    reaches, latest = [size // 2 for size in kernel.shape], None
    for padding in PADDINGS:
        lengths = [
            2
            * scipy.fft.next_fast_len(
                min(padding * n, (max(n, r) + r + 1) // 2), real=True
            )
            if n > 1
            else 1
            for n, r in zip(grid, reaches, strict=True)
        ]
        if lengths != latest:
            latest = lengths
            yield wrapped(kernel, lengths)


def wrapped(kernel: Array, lengths: Sequence[int]) -> Array:
    """Return the lags up to half of each length, with lag zero first."""
    lags = [
        np.arange(-min(size // 2, (length - 1) // 2), min(size // 2, length // 2) + 1)
        for size, length in zip(kernel.shape, lengths, strict=True)
    ]
    centred = (each + size // 2 for each, size in zip(lags, kernel.shape, strict=True))
    column = np.zeros(lengths, kernel.dtype)
    column[np.ix_(*lags)] = kernel[np.ix_(*centred)]
    return column


def by_embedding(
    circulants: Iterable[Array],
    grid: tuple[int, ...],
    tolerance: float,
    options: FFTOptions,
) -> Sampler | None:
    """Return the sampler for the first circulant that is semidefinite to rounding."""
    for column in circulants:
        sampler = _Embedded(column, grid, options)
        if sampler.least >= -tolerance * sampler.largest / 2 ** len(grid):
            return sampler
    return None


class _Embedded:
    """Draws that are transforms of white noise, weighted by the eigenvalues' roots.

    A long periodic series is the sum of two with half its period, of which one changes
    sign each time. That one suits `Transform`, and the other is split again.

    Attributes
    ----------
    least, largest
        The extreme eigenvalues of the circulant.
    """

    def __init__(
        self, column: Array, grid: tuple[int, ...], options: FFTOptions
    ) -> None:
        self._grid, self._options, self._dtype = grid, options, column.dtype
        self._periods: list[int] = []
        parts, gains = [], []
        while (
            column.ndim == 1 and len(column) > MAX_WHOLE_PERIOD and not len(column) % 4
        ):
            early, late = np.split(column, 2)
            column = early + late
            with borrow(len(column), self._dtype, None, options) as transform:
                parts.append(transform.forward(early - late).real.copy())
            self._periods.append(len(column))
            gains.append(len(column) / 2 ** (len(parts) + 1))
        is_real, self._shape = self._dtype.kind == "f", column.shape
        forward = scipy.fft.rfftn if is_real else scipy.fft.fftn
        parts.append(forward(column, workers=options.workers).real)
        gain = np.full(parts[-1].shape[-1], column.size / 2 ** len(parts))
        if is_real:
            # The real transform keeps only the real part of these frequencies.
            gain[:: max(column.shape[-1] // 2, 1)] *= 2
        self.least = min(part.min() for part in parts)
        self.largest = max(part.max() for part in parts)
        self._weights = [
            np.sqrt(each * np.maximum(part, 0)).ravel()
            for part, each in zip(parts, [*gains, gain], strict=True)
        ]

    def __call__(self, count: int, rng: np.random.Generator) -> Array:
        draws = np.empty((count, *self._grid), self._dtype)
        ends = np.cumsum([len(weights) for weights in self._weights])
        for block in blocks(count, int(ends[-1]) // 2 + 1):
            white = rng.standard_normal((len(draws[block]), 2 * ends[-1])).view(complex)
            *halves, rest = np.split(white, ends[:-1], axis=1)
            rest *= self._weights[-1]
            x = self._periodic(rest)
            for level in reversed(range(len(halves))):
                period = self._periods[level]
                with borrow(period, self._dtype, len(x), self._options) as transform:
                    np.multiply(halves[level], self._weights[level], transform.spectrum)
                    half = transform.backward(0, period)
                is_last = not level and period >= self._grid[0]
                x = (
                    np.add(x, half, half)
                    if is_last
                    else np.hstack([x + half, x - half])
                )
            draws[block] = x[..., : self._grid[-1]]
        return draws

    def _periodic(self, spectra: Array) -> Array:
        """Transform back, and keep only the grid on all but the last axis."""
        x = spectra.reshape(len(spectra), *self._shape[:-1], -1)
        options = {"overwrite_x": True, "workers": self._options.workers}
        for axis, n in enumerate(self._grid[:-1], 1):
            x = scipy.fft.ifft(x, axis=axis, **options).take(range(n), axis)
        backward = scipy.fft.irfft if self._dtype.kind == "f" else scipy.fft.ifft
        return backward(x, self._shape[-1], **options)


def by_factor(
    factor_at: Callable[[float], CholeskyFactor], allowance: float
) -> Sampler:
    """Return the sampler for the least shift, up to `allowance`, that has a factor."""
    for share in SHIFTS:
        try:
            factor = factor_at(share * allowance)
            break
        except LinAlgError:
            continue
    else:
        raise LinAlgError(
            "the matrix is not positive semidefinite, even to rounding, so it is no "
            "covariance; use shifted(s) with s a little under its smallest eigenvalue, "
            "which toeplitz_eigmin gives"
        )

    def draw(count: int, rng: np.random.Generator) -> Array:
        order, dtype = factor.matrix.order, factor.matrix.dtype
        reals = dtype.itemsize // 8
        white = rng.standard_normal((count, reals * order)).view(dtype)
        return factor.form(count).multiply(white, False) / math.sqrt(reals)

    return draw
