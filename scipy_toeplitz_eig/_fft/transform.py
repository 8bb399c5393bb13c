"""Polynomial products by FFT.

Products are taken modulo zᴺ + 1, so what wraps around changes sign. A real polynomial
is determined by its remainder modulo z^(N/2) − i, which one complex FFT of half the
length evaluates. That is as fast as FFTW's real transform, and FFTW plans it twenty
times sooner, which decides the time of a first call.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from scipy_toeplitz_eig._fft.fftw import guard_against_fork
from scipy_toeplitz_eig._fft.layout import Layout, Part
from scipy_toeplitz_eig._fft.plans import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._fft.pool import Pool
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._threads import run_together
from scipy_toeplitz_eig._types import EPS, Array

_T = TypeVar("_T")
# A function that changes the points start … stop − 1 of a spectrum, in place.
Pointwise: TypeAlias = Callable[[Array, int, int], _T]

pool: "Pool[Transform]" = Pool()
# A race in pyFFTW can give our plan the thread count of the program's own, and OpenMP
# would hang on it in a child.
guard_against_fork(pool.lock, pool.clear)


@lru_cache(maxsize=1024)
def fast_length(minimum: int) -> int:
    """Return the least transform length from `minimum` on that is fast.

    The lengths are 2ᵃ times a small odd factor, because FFTW's estimated plans are
    slower for other smooth numbers than for a slightly longer length of this form.
    """
    candidates = []
    for odd in (1, 3, 5, 7, 9, 15, 25, 35, 45):
        candidates.append(odd << max(1, (-(-minimum // odd) - 1).bit_length()))
    return min(candidates)


def transform_error(length: int) -> float:
    """Return γ, a bound on the rounding of `Transform.forward` or `backward`.

    The result errs by γ of its 2-norm, and each entry by γ of the input's 1-norm. A
    level of butterflies adds (2 + √5)/2 eps (Percival, Math. Comp. 72, 2003), and the
    twist, the scaling and the rounding of the input add 6.
    """
    return (2.12 * math.log2(length) + 6) * EPS


class Transform:
    """Evaluation of polynomials at the roots of zᴺ + 1, and interpolation back.

    Get one from `borrow`, as a context manager. It owns its buffers, so only one
    thread may hold it, and `spectrum` is overwritten by every call. On the unit
    circle, conjugating a spectrum turns a convolution into a correlation.
    """

    def __init__(
        self, length: int, dtype: np.dtype, rows: int | None, options: FFTOptions
    ) -> None:
        self.key: object = (length, dtype.char, rows, options)
        self.length, self.dtype = length, dtype
        self._leading = () if rows is None else (rows,)
        self._layout = layout = Layout(length, dtype, rows, options)
        self.grid = grid = layout.grid
        self.spectrum = layout.spectrum
        self._folded, self._parts = layout.folded, layout.parts
        self._threads, self.nbytes = layout.threads, layout.nbytes
        self._twist, self._scale = grid.twist(dtype), 1 / grid.size
        self._is_abandoned, self.last_use = False, 0
        # z^(N/2) is i and −i by turns, for this many points of `spectrum` at a time.
        self.run = grid.size
        if dtype.kind == "c":
            self.run = 1 if grid.blocks == 1 else grid.size // core.MAX_BLOCKS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._is_abandoned:
            pool.give_back(self)

    def forward(self, coefficients: Array) -> Array:
        """Fill and return `spectrum`. Rows must be contiguous and of type `dtype`."""
        self._fold(coefficients, self._twist)
        self.for_each_part(_forward)
        return self.spectrum

    def backward(self, start: int, stop: int) -> Array:
        """Return the powers start … stop − 1 of `spectrum`'s polynomial, as a copy."""
        self.for_each_part(_backward)
        return self._unfold(self._twist, start, self._empty(stop - start))

    def evaluate(self, coefficients: Array, out: Array, cyclic: bool = False) -> Array:
        """Do as `forward`, but into `out`. With `cyclic`, at the roots of zᴺ − 1."""
        self._fold(coefficients, self._cyclic_twist if cyclic else self._twist)
        self.for_each_part(_forward_into, self.spectrum, out)
        return out

    def interpolate(self, values: Array, start: int, out: Array) -> Array:
        """Do as `backward`, but from `values` and into `out`."""
        self.for_each_part(_backward_from, values, self.spectrum)
        return self._unfold(self._twist, start, out)

    def filter(
        self, coefficients: Array, change: Pointwise[_T], start: int, stop: int
    ) -> tuple[Array, list[_T]]:
        """Go `forward`, change the spectrum part by part, and go `backward`.

        Returns the powers start … stop − 1, and what `change` returned for each part.
        """
        self._fold(coefficients, self._twist)
        results = self.for_each_part(_filter, change, self.spectrum)
        return self._unfold(self._twist, start, self._empty(stop - start)), results

    def multiply(self, coefficients: Array, factor: Array, count: int) -> Array:
        """Return the first `count` powers of a product, given one factor's spectrum.

        That is contiguous, in the transform's precision, and may be real.
        """
        return self.filter(coefficients, partial(core.scale, factor), 0, count)[0]

    def multiply_and_measure(
        self, coefficients: Array, factor: Array, count: int
    ) -> tuple[Array, float]:
        """Do as `multiply`, and sum the squared moduli of the product's spectrum."""
        product, sums = self.filter(coefficients, partial(core.scale, factor), 0, count)
        return product, sum(sums)

    def multiply_twice(self, x: Array, skew: Array, cyclic: Array) -> Array:
        """Return the powers of CΣSx that a complex `x` has, where Σ negates the others.

        S and C are the skew-circulant and the circulant with these spectra.
        """
        count, middle = x.shape[-1], self._folded
        self._fold(x, self._twist)
        self.for_each_part(_filter, partial(core.scale, skew), self.spectrum)
        tail = self._unfold(self._twist, 0, middle)[..., count:]
        np.negative(tail, out=tail)
        self._fold(middle, self._cyclic_twist)
        self.for_each_part(_filter, partial(core.scale, cyclic), self.spectrum)
        return self._unfold(self._cyclic_twist, 0, self._empty(count))

    def for_each_part(self, visit: Callable[..., _T], *arguments: object) -> list[_T]:
        """Return ``visit(part, *arguments)`` for each part, from any of the threads."""
        parts, threads = self._parts, self._threads
        if threads == 1 and len(parts) == 1:
            return [visit(parts[0], *arguments)]
        results: dict[int, _T] = {}

        def visit_share(share: int, shares: int) -> None:
            for i in range(share, len(parts), shares):
                results[i] = visit(parts[i], *arguments)

        self._share(visit_share, min(threads, len(parts)))
        return [results[i] for i in range(len(parts))]

    @cached_property
    def _cyclic_twist(self) -> Array:
        return self.grid.twist(self.dtype, 0)

    def _empty(self, count: int) -> Array:
        return np.empty((*self._leading, count), self.dtype)

    def _fold(self, coefficients: Array, twist: Array) -> None:
        if self._threads == 1:
            core.fold(coefficients, twist, self._folded, 0, 1)
        else:
            fold = partial(core.fold, coefficients, twist, self._folded)
            self._share(fold, self._threads)

    def _unfold(self, twist: Array, start: int, out: Array) -> Array:
        if self._threads == 1:
            core.unfold(self._folded, twist, self._scale, start, out, 0, 1)
        else:
            unfold = partial(core.unfold, self._folded, twist, self._scale, start, out)
            self._share(unfold, self._threads)
        return out

    def _share(self, work: Callable[[int, int], None], shares: int) -> None:
        # After an interrupt, another thread may still be writing to the buffers.
        self._is_abandoned = True
        if shares == 1:
            work(0, 1)
        else:
            run_together([partial(work, i, shares) for i in range(shares)])
        self._is_abandoned = False


def _forward(part: Part) -> None:
    part.forward()


def _backward(part: Part) -> None:
    part.backward()


def _forward_into(part: Part, spectrum: Array, out: Array) -> None:
    part.forward()
    out[..., part.start : part.stop] = spectrum[..., part.start : part.stop]


def _backward_from(part: Part, values: Array, spectrum: Array) -> None:
    spectrum[..., part.start : part.stop] = values[..., part.start : part.stop]
    part.backward()


def _filter(part: Part, change: Pointwise[_T], spectrum: Array) -> _T:
    start, stop, forward, backward = part
    forward()
    result = change(spectrum, start, stop)
    backward()
    return result


def borrow(
    length: int,
    dtype: DTypeLike,
    rows: int | None = None,
    options: FFTOptions = DEFAULT_OPTIONS,
) -> Transform:
    """Return a transform of even `length`, to be used in a ``with`` statement.

    It takes 1-D polynomials, or `rows` of them at a time.
    """
    dtype = np.dtype(dtype)
    idle = pool.take((length, dtype.char, rows, options))
    return idle or Transform(length, dtype, rows, options)
