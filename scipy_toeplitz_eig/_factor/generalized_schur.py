"""The generalized Schur algorithm for any displacement rank, in O(n log² n) time.

It factors A = LSLᴴ, where S holds the pivots' signs. Read the generator as a polynomial
G(z) of p × r blocks. Then m steps multiply it by an r × r polynomial Θ, the "transfer",
and divide by zᵐ. Θ depends on the first m blocks alone, so half of the steps can be
taken first, and applied to the rest by FFT. ``superfast.py`` is the case p = 1, r = 2,
in which half of Θ mirrors the rest.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.matrix_products import (
    MatrixSpectra,
    MatrixTransform,
    as_polynomials,
    as_vectors,
)
from scipy_toeplitz_eig._fft import FFTOptions, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array, FloatArray


def leaf_cost(p: int, rank: int, steps: int, carried: int, slices: int) -> float:
    """Return the microseconds for some steps one by one, with so many rows of Θ."""
    reflected = rank if rank > 2 * p else p
    each = (5e-4 + 1.7e-4 * reflected) * (1 if slices == 1 else 5)
    return 10 + steps * p * (0.15 + steps * (p + carried) / 2 * each)


def node_cost(p: int, rank: int, steps: int, slices: int) -> float:
    """Return the microseconds for the products that join two halves of some steps."""
    transforms, terms = rank * (3 * rank + 2 * p), rank * rank * (rank + p)
    each = 4e-3 * transforms * slices + 1e-4 * terms * slices * (slices + 1)
    return (150 if slices == 1 else 300) + steps * each


def cost(p: int, rank: int, steps: int, carried: int, slices: int) -> float:
    """Return the microseconds for the faster way. Only ratios matter."""
    whole, join = (
        leaf_cost(p, rank, steps, carried, slices),
        node_cost(p, rank, steps, slices),
    )
    if whole < 2 * join:
        return whole
    return min(whole, join + 2 * cost(p, rank, steps // 2, rank, slices))


class GeneralizedSchur:
    """One run, which raises LinAlgError at a pivot that is zero, or not `definite`.

    With more than one of `slices`, it is in double-double.

    Attributes
    ----------
    pivots
        The diagonal blocks of L, with the signs S on their diagonals.
    generator, start
        What `Displacement.generator` returns.
    sections
        With `keep_sections`, each step's factor of Θ at z = 1, as coefficients.
    """

    _with_defect = _has_split = False
    # A leaf that fails is split in two, if it has more steps than this.
    _min_leaf = math.inf

    def __init__(
        self,
        displacement: Displacement,
        shift: float,
        slices: int,
        options: FFTOptions,
        definite: bool = False,
        keep_sections: bool = False,
    ) -> None:
        self.slices, self.options, self._definite = slices, options, definite
        self.generator, self.start = displacement.generator(shift, min(slices, 2))
        (words, p, rank, n), dtype = self.generator.shape, self.generator.dtype
        self.pivots, self.sections = np.empty((n, p, p), dtype), None
        if keep_sections:
            self.sections = np.empty((words, rank * rank, n), dtype)

    @property
    def diagonal(self) -> FloatArray:
        """The diagonal of SL."""
        return self.pivots.diagonal(0, 1, 2).real.ravel()

    def transfer(self) -> Array:
        """Take all the steps, and return Θ."""
        return self._node(self.generator, 0)

    def inverse_generator(self, transfer: Array | None = None) -> Array:
        """Return CΘ, which generates −A⁻¹. Without `transfer`, take the steps too."""
        words, p, rank, n = self.generator.shape
        if transfer is None and self._is_leaf(n, p):
            return self._leaf(self.generator, 0, self.start)
        transfer = self.transfer() if transfer is None else transfer
        # A row of C has two equal entries, which are a power of two.
        rows, others = transfer[:, :p].copy(), transfer[:, rank // 2 :][:, :p]
        if words == 1:
            rows += others
        else:
            shape = 2, -1, n + 1
            core.add_multiple(rows.reshape(shape), 1.0, 0.0, others.reshape(shape))
        rows *= self.start.diagonal().real[:, None, None]
        return rows

    def _is_leaf(self, steps: int, carried: int) -> bool:
        _, p, rank, _ = self.generator.shape
        whole = leaf_cost(p, rank, steps, carried, self.slices)
        return whole <= cost(p, rank, steps, carried, self.slices)

    def _node(self, generator: Array, first: int) -> Array:
        """Return the transfer of the steps from `first` on that `generator` covers."""
        rank, steps = generator.shape[2:]
        if self._is_leaf(steps, rank):
            try:
                return self._leaf(generator, first, np.eye(rank, dtype=generator.dtype))
            except LinAlgError:
                if steps <= self._min_leaf:
                    raise
                self._has_split = True
        half = steps // 2
        early = self._node(generator[..., :half], first)
        transform = self._transform(steps + 1, self.slices)
        spectra = transform.prepare(early)
        # The product wraps around, but only onto powers below `half`.
        rest = transform.multiply(transform.prepare(generator), spectra, half, steps)
        late = self._node(rest, first + half)
        del rest
        others = transform.prepare(late)
        self._inspect(early, late, transform, spectra, others)
        return transform.multiply(spectra, others, 0, steps + 1)

    def _leaf(self, generator: Array, first: int, start: Array) -> Array:
        words, p, rank, steps = generator.shape
        where = slice(first, first + steps)
        transfer = np.empty((words, len(start) * rank, steps + 1), generator.dtype)
        rows, defect = core.generalized_schur(
            generator.reshape(words, -1, steps),
            start,
            self._definite,
            self._with_defect,
            transfer,
            self.pivots[where],
            None if self.sections is None else self.sections[:, :, where],
            None,
            None,
        )
        if rows < steps * p or not defect <= 1 / 2:
            raise LinAlgError("a leading minor is too small")
        return transfer.reshape(words, -1, rank, steps + 1)

    def _transform(self, minimum: int, slices: int) -> MatrixTransform:
        length, rank = fast_length(minimum), self.generator.shape[2]
        return MatrixTransform(length, self.pivots.dtype, rank, slices, self.options)

    def _inspect(
        self,
        early: Array,
        late: Array,
        transform: MatrixTransform,
        *spectra: MatrixSpectra,
    ) -> None:
        """Let a subclass check two transfers that are about to be multiplied."""


class DisplacementInverse:
    """The matrix −L(left) J L(right)ᴴ, where L(g) is lower block triangular Toeplitz.

    As in the Gohberg–Semencul formula the terms cancel, so in working precision a solve
    is not backward stable.
    """

    def __init__(
        self, left: Array, right: Array, slices: int, options: FFTOptions
    ) -> None:
        _, self._block, rank, count = left.shape
        self._steps, length = count - 1, fast_length(2 * count - 3)
        self._transform = MatrixTransform(length, left.dtype, rank, slices, options)
        self._left = self._right = self._transform.prepare(left[..., : count - 1])
        if right is not left:
            self._right = self._transform.prepare(right[..., : count - 1])

    def solve(self, x: Array) -> Array:
        """Apply it to a vector, or to each row."""
        return self._apply(self._left, self._right, as_polynomials(x, self._block))

    def solve_words(self, words: Array) -> Array:
        """Apply a matrix of scalars to rows in double-double, and round the result."""
        return self._apply(self._left, self._right, words[..., None, None, :])

    def solve_adjoint(self, x: Array) -> Array:
        """Apply its adjoint to a vector, or to each row."""
        return self._apply(self._right, self._left, as_polynomials(x, self._block))

    def size(self) -> float:
        """Return a bound on the norm."""
        left = self._left.sizes()[1].sum()
        right = left if self._right is self._left else self._right.sizes()[1].sum()
        return float(left * right)

    def _apply(self, left: MatrixSpectra, right: MatrixSpectra, x: Array) -> Array:
        transform, steps = self._transform, self._steps
        operand = transform.prepare(x)
        middle = transform.multiply(right, operand, 0, steps, adjoint=True)
        middle[..., : middle.shape[-3] // 2, :, :] *= -1
        product = transform.multiply(left, transform.prepare(middle), 0, steps)
        return as_vectors(product[0])


class TriangularSummary(NamedTuple):
    """What bounds on the smallest singular value need to know of R = Lᴴ.

    These are its diagonal, the squared lengths of the columns of R⁻¹, and R⁻¹z for the
    unit vector z that Duff and Vömel's incremental estimate picks to make it long.
    """

    diagonal: FloatArray
    squares: FloatArray
    image: Array


def summarise(displacement: Displacement) -> TriangularSummary | None:
    """Describe the factor of a matrix of scalars in O(n²) time, if it is definite."""
    generator, start = displacement.generator(0.0, 2)
    (*_, rank, n), dtype = generator.shape, generator.dtype
    transfer, pivots = np.empty((2, rank, n + 1), dtype), np.empty((n, 1, 1), dtype)
    squares, image = np.empty(n), np.empty(n, dtype)
    rows, _ = core.generalized_schur(
        generator[:, 0], start, True, False, transfer, pivots, None, squares, image
    )
    return TriangularSummary(pivots.real.ravel(), squares, image) if rows == n else None
