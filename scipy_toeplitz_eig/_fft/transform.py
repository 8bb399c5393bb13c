"""Polynomial products by FFT.

Products are taken modulo zᴺ + 1, so what wraps around changes sign. A real polynomial
is determined by its remainder modulo z^(N/2) − i, which one complex FFT of half the
length evaluates. That is as fast as FFTW's real transform, and FFTW plans it twenty
times sooner, which decides the time of a first call.
"""

import math
from functools import cached_property, lru_cache
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from scipy_toeplitz_eig._fft.chain import PartedChain
from scipy_toeplitz_eig._fft.fftw import guard_against_fork
from scipy_toeplitz_eig._fft.layout import Layout, Part
from scipy_toeplitz_eig._fft.plans import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._fft.pool import Pool
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import EPS, Array

# A transform's length, type code, rows and options.
Key: TypeAlias = tuple[int, str, int | None, FFTOptions]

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
        self.key: Key = (length, dtype.char, rows, options)
        self.length, self.dtype = length, dtype
        self._leading = () if rows is None else (rows,)
        self._layout = layout = Layout(length, dtype, rows, options)
        self.grid, self.spectrum = layout.grid, layout.spectrum
        self.nbytes, self.last_use = layout.nbytes, 0
        self.membership: object = None
        self._chain = self._make_chain(1)
        # z^(N/2) is i and −i by turns, for this many points of `spectrum` at a time.
        self._run = size = self.grid.size
        if dtype.kind == "c":
            self._run = 1 if self.grid.blocks == 1 else size // core.MAX_BLOCKS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._layout.is_abandoned:
            pool.give_back(self)

    def forward(self, coefficients: Array) -> Array:
        """Fill and return `spectrum`. Rows must be contiguous and of type `dtype`."""
        self._chain.forward(coefficients)
        return self.spectrum

    def backward(self, start: int, stop: int) -> Array:
        """Return the powers start … stop − 1 of `spectrum`'s polynomial, as a copy."""
        out = np.empty((*self._leading, stop - start), self.dtype)
        self._chain.backward(start, out)
        return out

    def evaluate(self, coefficients: Array, out: Array, cyclic: bool = False) -> Array:
        """Do as `forward`, but into `out`. With `cyclic`, at the roots of zᴺ − 1."""
        (self._cyclic_chain if cyclic else self._chain).evaluate(coefficients, out)
        return out

    def interpolate(self, values: Array, start: int, out: Array) -> None:
        """Do as `backward`, but from `values` and into `out`."""

        def copy(part: Part) -> None:
            points = ..., slice(part.start, part.stop)
            self.spectrum[points] = values[points]

        if self._layout.threads > 1:
            self._layout.map(copy)
        else:
            self.spectrum[...] = values
        self._chain.backward(start, out)

    def multiply(self, coefficients: Array, factor: Array, count: int) -> Array:
        """Return the first `count` powers of a product, given one factor's spectrum.

        That is contiguous, in the transform's precision, and may be real.
        """
        out = np.empty((*self._leading, count), self.dtype)
        self._chain.multiply(coefficients, factor, out)
        return out

    def multiply_twice(self, x: Array, skew: Array, cyclic: Array) -> Array:
        """Return the powers of CΣSx that a complex `x` has, where Σ negates the others.

        S and C are the skew-circulant and the circulant with these spectra.
        """
        middle, out = self._layout.folded, np.empty(x.shape, self.dtype)
        self._chain.multiply(x, skew, middle)
        tail = middle[..., x.shape[-1] :]
        np.negative(tail, tail)
        self._cyclic_chain.multiply(middle, cyclic, out)
        return out

    def mix(
        self, coefficients: Array, mode: int, factor: Array, start: int, out: Array
    ) -> tuple[float, float]:
        """Form a product by `core.mix`, and return its `core.product_sizes`."""
        return self._chain.mix(coefficients, mode, self._run, factor, start, out)

    def mix_spectra(
        self, values: Array, mode: int, factor: Array
    ) -> tuple[float, float]:
        """Do as `mix`, but in place on spectra, which may have any number of rows."""

        def visit(part: Part) -> core.MixSizes:
            return core.mix(mode, self._run, factor, values, part.start, part.stop)

        return core.product_sizes(self._layout.map(visit))

    @cached_property
    def _cyclic_chain(self) -> core.Chain | PartedChain:
        return self._make_chain(0)

    def _make_chain(self, angle: int) -> core.Chain | PartedChain:
        twist, layout = self.grid.twist(self.dtype, angle), self._layout
        if layout.threads > 1 or len(layout.parts) > 1:
            return PartedChain(twist, layout)
        _, _, forward, backward = layout.parts[0]
        return core.Chain(twist, layout.folded, layout.spectrum, forward, backward)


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


def filtered(key: Key, x: Array, factor: Array) -> tuple[Array, float]:
    """Return `Transform.multiply` in the shape of `x`, and its spectrum's squared norm.

    It borrows the transform with this `key`. A short product is half as slow again
    through a ``with`` statement, and an iteration is made of them.
    """
    transform, out = pool.take(key) or borrow(*key), np.empty(x.shape, x.dtype)
    squares = transform._chain.multiply(x, factor, out)
    pool.give_back(transform)
    return out, squares
