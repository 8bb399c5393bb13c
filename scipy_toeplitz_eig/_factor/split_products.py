"""Polynomial products to nearly twice the working precision, from ordinary FFTs.

Each operand is cut into slices. All but the last hold small multiples of a power of
two, so that rounding an FFT's result makes their leading products exact. Only the rest
is rounded, and each slice makes that smaller by about √N·2⁻²³.
docs/internals/bounds.rst has the argument, under "Split products".

Polynomials here have the shape (words, rows, length). A second word is the low part of
a double-double number.
"""

import math
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length, transform_error
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import EPS, Array

# c + a·b in double-double errs by at most this times |c| + |a||b|.
WIDE_EPS = 2.0**-100

# From this length on, slices go through one transform in turn. A taller one for each
# number of slices would take more memory than all the rest, and leave the cache.
MIN_UNSTACKED_LENGTH = 1 << 14

_UNCUT = np.empty(0)


class Spectra(NamedTuple):
    """Some factors' transforms, of shape (slices, rows, points), and their quanta."""

    values: Array
    quanta: Array


class Product(NamedTuple):
    """Some powers of a product, and a bound on the 2-norm of their error.

    `peak` is the largest modulus of the whole product at the transform's points. Beside
    the `transform_error`, each coefficient errs only by `WIDE_EPS` times its modulus.
    """

    polynomials: Array
    error: float
    peak: float
    transform_error: float


class SplitTransform:
    """Products modulo zᴺ + 1, as a context manager. One slice is working precision.

    It takes `count` items of `rows` polynomials at a time. Each item is cut by its own
    size, so a small one keeps its digits beside a large one. A product's error bound is
    for a single item.
    """

    def __init__(
        self,
        length: int,
        dtype: np.dtype,
        rows: int,
        slices: int,
        options: FFTOptions,
        count: int = 1,
    ) -> None:
        self.length, self.slices = length, slices
        self._rows, self._count = rows * count, count
        self._is_stacked = slices == 1 or length < MIN_UNSTACKED_LENGTH
        height = self._rows * (slices if self._is_stacked else 1)
        self._transform = borrow(length, dtype, height, options)
        self._rounding, self._limit, self._ratio = split_constants(
            length, dtype.itemsize // 8 * rows, slices
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._transform.__exit__()

    def prepare(self, factor: Array) -> Spectra:
        """Return a factor in the form that `multiply` takes."""
        pieces, quanta = (
            (factor[0], _UNCUT) if self.slices == 1 else self._split(factor)
        )
        values = self._evaluate(pieces)
        return Spectra(values.reshape(self.slices, self._rows, -1), quanta)

    def multiply(
        self, mode: int, factor: Spectra, operand: Array, start: int, stop: int
    ) -> Product:
        """Return the powers start … stop − 1 of a product, in a mode of `core.mix`.

        `factor` may have fewer items than `operand`, and they are then used in turn.
        """
        transform, (values, factor_quanta) = self._transform, factor
        levels = np.empty((self._rows * self.slices, stop - start), operand.dtype)
        if self.slices == 1:
            inexact, peak = transform.mix(operand[0], mode, values, start, levels)
            error = self._rounding * inexact
            return Product(levels[None], error, peak, error)
        pieces, quanta = self._split(operand)
        if self._is_stacked:
            inexact, peak = transform.mix(pieces, mode, values, start, levels)
        else:
            pieces = self._evaluate(pieces)
            inexact, peak = transform.mix_spectra(pieces, mode, values)
            for block in self._blocks():
                transform.interpolate(pieces[block], start, levels[block])
        del pieces
        polynomials = np.empty((2, self._rows, stop - start), levels.dtype)
        quanta = (quanta.reshape(-1, len(factor_quanta)) * factor_quanta).ravel()
        core.join(levels, quanta, self._ratio, polynomials)
        error = self._rounding * inexact
        return Product(polynomials, error + WIDE_EPS * peak, peak, error)

    def _split(self, polynomials: Array) -> tuple[Array, Array]:
        """Return the rows of each slice in turn, and the first slice's quanta."""
        shape = self._rows * self.slices, polynomials.shape[2]
        pieces, quanta = np.empty(shape, polynomials.dtype), np.empty(self._count)
        core.split(polynomials, self._limit, self._ratio, pieces, quanta)
        return pieces, quanta

    def _evaluate(self, pieces: Array) -> Array:
        values = np.empty((len(pieces), self._transform.grid.size), complex)
        if self._is_stacked:
            return self._transform.evaluate(pieces, values)
        for block in self._blocks():
            self._transform.evaluate(pieces[block], values[block])
        return values

    def _blocks(self) -> list[slice]:
        return [slice(i * self._rows, (i + 1) * self._rows) for i in range(self.slices)]


def more_slices(error: float, goal: float, length: int) -> int:
    """Return how many more slices are likely to bring an error bound down to `goal`."""
    if error <= goal:
        return 0
    if not error < goal * 2.0**200:
        return core.MAX_SLICES
    return math.ceil(math.log(goal / error, split_constants(length, 1, 2)[2]))


def slices_for(precision: float, length: int) -> int:
    """Return how many slices are likely to give a product this relative precision."""
    return min(1 + more_slices(EPS, max(precision, WIDE_EPS), length), core.MAX_SLICES)


@lru_cache(maxsize=256)
def split_constants(
    length: int, reals: int, slices: int, terms: int = 1
) -> tuple[float, float, float]:
    """Return the error of the last level, the quanta in a slice, and their ratio.

    An item has `reals` numbers for each power, and a product sums so many `terms`.
    """
    # Three transforms, and the sums of products between them.
    rounding = 3 * transform_error(length) + (4 + 2 * slices * terms) * EPS
    # An exact level has up to slices − 1 terms, and must err by under half a quantum.
    limit = math.sqrt(0.49 / (max(slices - 1, 1) * rounding))
    # What a slice leaves is at most half a quantum in each of reals·length numbers.
    ratio = 2.0 ** math.ceil(math.log2(math.sqrt(reals * length) / (2 * limit)))
    # `inexact` counts each term twice, and a 2×2 factor's norm is √2 times its row's.
    return rounding * 0.5**0.5, limit, ratio


def as_words(x: Array, slices: int) -> Array:
    """Return `x` with a first axis of as many words as these slices need."""
    return x[None] if slices == 1 else np.array([x, np.zeros_like(x)])


def widened(polynomials: Array, length: int) -> Array:
    """Return a copy with two words, cut or padded to `length`."""
    words, rows, given = polynomials.shape
    wide = np.zeros((2, rows, length), polynomials.dtype)
    wide[:words, :, :given] = polynomials[:, :, :length]
    return wide


class AccurateFactor:
    """A lone polynomial, whose products take as many slices as their goal needs."""

    def __init__(
        self, polynomial: Array, slices: int, length: int, options: FFTOptions
    ) -> None:
        self._polynomial, self._slices = polynomial, slices
        self._length, self._options = length, options
        self._spectra: Spectra | None = None

    def multiply(
        self, operand: Array, start: int, stop: int, goal: float = math.inf
    ) -> Product:
        """Return the powers start … stop − 1 of the product with each row.

        A `goal` for the error is for a single row.
        """
        while True:
            if self._spectra is None:
                with self._transform(1) as transform:
                    self._spectra = transform.prepare(self._polynomial)
            with self._transform(operand.shape[1]) as transform:
                product = transform.multiply(
                    core.MULTIPLY, self._spectra, operand, start, stop
                )
            if not product.error > goal or self._slices == core.MAX_SLICES:
                return product
            self._slices, self._spectra = self._slices + 1, None
            del product

    def _transform(self, count: int) -> SplitTransform:
        dtype = self._polynomial.dtype
        return SplitTransform(
            self._length, dtype, 1, self._slices, self._options, count
        )


class AccurateResiduals:
    """Tx − value·x for a Hermitian T, to within `goal` and its own rounding."""

    def __init__(self, column: Array, goal: float, options: FFTOptions) -> None:
        self._column, self._goal, self._options = column, goal, options
        self._factor: AccurateFactor | None = None

    def __call__(self, x: Array, value: float) -> tuple[Array, float]:
        """Return the residual of a unit vector, and a bound on its error."""
        column, n, operand = self._column, len(x), x[None, None]
        if self._factor is None:
            diagonals = np.concatenate([column[:0:-1].conj(), column])[None, None]
            length = fast_length(2 * n - 1)
            self._factor = AccurateFactor(diagonals, 2, length, self._options)
        words, error, *_ = self._factor.multiply(operand, n - 1, 2 * n - 1, self._goal)
        core.add_multiple(words, -value, 0.0, operand)
        rounding = EPS * core.norms(words)[1] + 2 * WIDE_EPS * abs(value)
        return words[0, 0], error + rounding


def accurate_product(
    factor: Array,
    operand: Array,
    start: int,
    stop: int,
    goal: float,
    slices: int,
    length: int,
    options: FFTOptions,
) -> Product:
    """Multiply two lone polynomials, adding to `slices` until the error is `goal`."""
    accurate = AccurateFactor(factor, slices, length, options)
    return accurate.multiply(operand, start, stop, goal)
