"""A block Toeplitz matrix: its entries, its products, and what a solver sees of it."""

import math

import numpy as np

from scipy_toeplitz_eig._factor.matrix_products import BlockEmbedding, as_vectors
from scipy_toeplitz_eig._factor.split_products import slices_for
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._scaling import norms, times_power_of_two
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.choice import Job, Route, Table, always
from scipy_toeplitz_eig._solve.costs import STEP, Shape
from scipy_toeplitz_eig._solve.edges import NEGLIGIBLE, Map, blocks, in_blocks
from scipy_toeplitz_eig._solve.matrix import SAFE_SCALE, Square
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array


def block_diagonals(column: Array, row: Array) -> Array:
    """Return the blocks from the top right corner to the bottom left."""
    return np.concatenate([row[:0:-1], column])


def dense_blocks(diagonals: Array, width: int) -> Array:
    """Return the matrix of `width` block columns, from contiguous `diagonals`."""
    (count, p, q), (step, down, along) = diagonals.shape, diagonals.strides
    shape, strides = (count - width + 1, p, width, q), (step, down, -step, along)
    view = np.ndarray(shape, diagonals.dtype, diagonals, (width - 1) * step, strides)
    return view.copy().reshape(-1, width * q)


class BlockProducts:
    """Products with each row of a block, for `diagonals` of a safe size."""

    def __init__(self, diagonals: Array, width: int, options: FFTOptions) -> None:
        self._arguments, (count, p, q) = (diagonals, width, options), diagonals.shape
        m, n = (count - width + 1) * p, width * q
        is_complex = diagonals.dtype.kind == "c"
        self._shape = Shape(m, n, m - 1, n - 1, is_complex, block=min(p, q))
        self._built: dict[str, Map] = {}

    def __call__(self, rows: Array) -> Array:
        count = rows.size // self._shape.n
        name = PRODUCTS.ranked(Job(self._shape, count, costs.OPERATOR_CALLS))[0]
        if name not in self._built:
            self._built[name] = PRODUCTS.routes[name].build(*self._arguments)
        if name == "dense" or rows.ndim == 1:
            return self._built[name](rows)
        return in_blocks(self._built[name], rows, self._shape.m)


def _dense(diagonals: Array, width: int, options: FFTOptions) -> Map:
    matrix = dense_blocks(diagonals, width)
    return lambda rows: rows.dot(matrix.T)


def _embedding(diagonals: Array, width: int, options: FFTOptions) -> Map:
    return BlockEmbedding(diagonals, width, 1, options).multiply


PRODUCTS = Table(
    dense=Route(
        _dense,
        lambda s: s.m * s.n <= costs.MAX_KEPT_ENTRIES,
        lambda s: 2 * costs.form(s),
        lambda job: 1 + costs.gemm(job.shape, job.sides),
    ),
    embedding=Route(
        _embedding,
        always,
        lambda s: 6 * STEP + s.block * costs.transform(s),
        lambda job: 6 * STEP + job.sides * costs.block_transform(job.shape),
    ),
)


class BlockMatrix(Square):
    """The matrix with these finite, square `diagonals`, in double precision.

    Attributes
    ----------
    diagonals, lags
        The scaled blocks, and those of the first column.
    """

    def __init__(
        self, diagonals: Array, options: FFTOptions, hermitian: bool, largest: float
    ) -> None:
        self.steps, p = (len(diagonals) + 1) // 2, diagonals.shape[1]
        n = self.order = self.steps * p
        self.dtype, self.options, self.exponent = diagonals.dtype, options, 0
        if largest and not 1 / SAFE_SCALE < largest < SAFE_SCALE:
            # It is even, for the sake of the Cholesky factor.
            self.exponent = math.frexp(largest)[1] // 2 * 2
            diagonals = times_power_of_two(diagonals, -self.exponent)
        self.largest = math.ldexp(largest, -self.exponent)
        moduli = np.abs(diagonals)
        self.diagonals = np.where(moduli < NEGLIGIBLE * self.largest, 0, diagonals)
        self.lags = self.diagonals[self.steps - 1 :]
        sums = moduli.sum(axis=0)
        self.norm_bound = math.sqrt(sums.sum(axis=0).max() * sums.sum(axis=1).max())
        self.row_norm = float(norms(self.diagonals.ravel())) / math.sqrt(2 * p)
        self.shape = Shape(n, n, n, n, self.dtype.kind == "c", hermitian, block=p)
        self.multiply = BlockProducts(self.diagonals, self.steps, options)
        self._split: dict[int, BlockEmbedding] = {}

    @lazy
    def adjoint_diagonals(self) -> Array:
        """The diagonals of Tᴴ."""
        return np.ascontiguousarray(self.diagonals[::-1].conj().swapaxes(1, 2))

    @lazy
    def _adjoint(self) -> Map:
        return BlockProducts(self.adjoint_diagonals, self.steps, self.options)

    def multiply_adjoint(self, rows: Array) -> Array:
        return self._adjoint(rows)

    def turned(self, rows: Array, adjoint: Map | None) -> Array:
        if not self.shape.is_hermitian and adjoint is not None:
            rows = adjoint(rows / norms(rows)[:, None])
        return rows / norms(rows)[:, None]

    def entries(self, mirror: bool = False) -> Array:
        transposed = self.diagonals[::-1].swapaxes(1, 2)
        transposed = transposed[::-1, ::-1, ::-1] if mirror else transposed
        return dense_blocks(np.ascontiguousarray(transposed), self.steps).T

    def slices_for(self, precision: float, rank: int = 2) -> int:
        """Return how many slices give this precision to products of `rank` blocks."""
        return slices_for(precision, 2 * self.steps * (rank * self.shape.block) ** 2)

    def residuals(self, x: Array, sides: Array, precision: float) -> Array:
        slices, out = max(self.slices_for(precision, 1), 2), np.empty(x.shape, x.dtype)
        if slices not in self._split:
            embedding = BlockEmbedding(self.diagonals, self.steps, slices, self.options)
            self._split[slices] = embedding
        embedding = self._split[slices]
        for block in blocks(len(x), slices * 2 * self.order):
            high, low = as_vectors(embedding.words(embedding.prepare(x[block])))
            np.subtract(sides[block], high, out=out[block])
            out[block] -= low
        return out
