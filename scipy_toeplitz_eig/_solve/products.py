"""The ways to multiply by a Toeplitz matrix of any shape."""

from functools import partial

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._fft import FFTOptions, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.choice import Job, Route, Table, always
from scipy_toeplitz_eig._solve.costs import STEP, Shape
from scipy_toeplitz_eig._solve.edges import NEGLIGIBLE, Map, band_of, dense, in_blocks
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_double


class Products:
    """Products with the matrix that has these edges, which are of a safe size.

    The edges need not reach beyond the band.
    """

    def __init__(
        self,
        column: Array,
        row: Array,
        shape: Shape,
        options: FFTOptions,
        calls: int = costs.OPERATOR_CALLS,
    ) -> None:
        self._arguments, self._shape = (column, row, shape, options), shape
        self._calls = calls
        self._built: dict[str, Map] = {}

    def is_explicit(self, count: int) -> bool:
        """Return whether so many operands meet the entries, and need no blocks."""
        return self._route(count) in ("dense", "direct")

    def mapping(self, count: int) -> Map:
        """Return the product with a contiguous vector, or with each row of a block."""
        name = self._route(count)
        if name not in self._built:
            self._built[name] = ROUTES.routes[name].build(*self._arguments)
        return self._built[name]

    def __call__(self, rows: Array) -> Array:
        """Multiply any number of rows, of any stride."""
        multiply = self.mapping(len(rows))
        if len(rows) > 1 and self.is_explicit(len(rows)):
            return multiply(rows)
        return in_blocks(multiply, rows, self._shape.m)

    def _route(self, count: int) -> str:
        names = ROUTES.ranked(Job(self._shape, count, self._calls))
        # The core has no single precision.
        return names[names[0] == "direct" and self._arguments[0].dtype.char in "fF"]


def products_of(
    column: Array,
    row: Array,
    largest: float,
    exponent: int,
    dtype: np.dtype,
    options: FFTOptions,
    calls: int = costs.OPERATOR_CALLS,
) -> Products:
    """Return the products in `dtype` with T / 2^exponent, given T's `largest` part.

    Entries are dropped if they are so far under that that their products would be
    subnormal, which is a hundred times slower.
    """
    floor = largest * (NEGLIGIBLE if dtype.char in "dD" else 2.0**-63)
    shape = shape_of(as_double(column), as_double(row), floor)
    edges = column[: shape.below + 1], row[: shape.above + 1]
    column, row = (edge.astype(dtype, copy=False) for edge in edges)
    if exponent:
        column, row = (times_power_of_two(edge, -exponent) for edge in (column, row))
    return Products(column, row, shape, options, calls)


def padded(edge: Array, length: int) -> Array:
    """Return an edge of the full length."""
    if len(edge) == length:
        return edge
    full = np.zeros(length, edge.dtype)
    full[: len(edge)] = edge
    return full


def _dense(column: Array, row: Array, shape: Shape, options: FFTOptions) -> Map:
    matrix = dense(padded(column, shape.m), padded(row, shape.n))
    return lambda x: x.dot(matrix.T) if x.flags.c_contiguous else matrix.dot(x.T).T


def _direct(column: Array, row: Array, shape: Shape, options: FFTOptions) -> Map:
    column, row = padded(column, shape.m), padded(row, shape.n)

    def multiply(x: Array) -> Array:
        product = np.empty((shape.m, *x.shape[:-1]), x.dtype)
        core.direct_product(column, row, np.ascontiguousarray(x.T), product)
        return product.T

    return multiply


def _embedding(column: Array, row: Array, shape: Shape, options: FFTOptions) -> Map:
    return Embedding(column, row, options, shape[:2]).multiply


def _thin(column: Array, row: Array, shape: Shape, options: FFTOptions) -> Map:
    m, n = shape[:2]
    diagonals = band_of(padded(column, m), padded(row, n), m - 1, n - 1)
    return partial(_each_row, partial(np.convolve, diagonals, mode="valid"))


def _narrow(column: Array, row: Array, shape: Shape, options: FFTOptions) -> Map:
    m, _, below, above = shape[:4]
    band = band_of(column, row, below, above)

    def multiply(x: Array) -> Array:
        return padded(np.convolve(x[: m + above], band)[above : above + m], m)

    return partial(_each_row, multiply)


def _sections(column: Array, row: Array, shape: Shape, options: FFTOptions) -> Map:
    """Overlap-save: each run of rows is the same short, wide Toeplitz matrix."""
    m, _, below, above = shape[:4]
    length = _section_length(shape)
    height = length - below - above
    count = -(-m // height)
    band = band_of(column, row, below, above)
    section = Embedding(band[-1:], band[::-1], options, (height, length))

    def multiply(x: Array) -> Array:
        extended = np.zeros(count * height + below + above, x.dtype)
        reached = x[: m + above]
        extended[below : below + len(reached)] = reached
        strides = height * x.itemsize, x.itemsize
        windows = np.ndarray((count, length), x.dtype, extended, 0, strides)
        return in_blocks(section.multiply, windows, height).ravel()[:m]

    return partial(_each_row, multiply)


def _section_length(shape: Shape) -> int:
    return fast_length(max(costs.SECTION_BANDS * shape.terms, costs.MIN_SECTION))


def _each_row(function: Map, x: Array) -> Array:
    if x.ndim == 1:
        return function(x)
    return (
        function(x[0])[None] if len(x) == 1 else np.array([function(row) for row in x])
    )


def _convolution_cost(job: Job, terms: int) -> float:
    s = job.shape
    return job.sides * (3 + max(s.m, s.n) * (6e-4 + 1e-4 * terms) * s.weight(10))


ROUTES = Table(
    direct=Route(
        _direct,
        lambda s: s.m and s.n,
        lambda s: 0,
        lambda job: costs.direct_products(job.shape, job.sides),
    ),
    dense=Route(
        _dense,
        lambda s: s.m * s.n <= costs.MAX_PRODUCT_ENTRIES,
        costs.form,
        lambda job: 1 + costs.gemm(job.shape, job.sides),
    ),
    embedding=Route(
        _embedding,
        always,
        lambda s: 6 * STEP + costs.transform(s),
        lambda job: 3 * min(job.sides, 6) + job.sides * costs.transform(job.shape),
    ),
    thin=Route(
        _thin,
        lambda s: min(s.m, s.n) <= costs.MAX_CONVOLUTION_TERMS,
        lambda s: 3 * STEP,
        lambda job: _convolution_cost(job, min(job.shape[:2])),
    ),
    narrow=Route(
        _narrow,
        lambda s: s.terms <= costs.MAX_CONVOLUTION_TERMS,
        lambda s: 3 * STEP,
        lambda job: _convolution_cost(job, job.shape.terms),
    ),
    sections=Route(
        _sections,
        lambda s: 2 * _section_length(s) <= s.m,
        lambda s: 6 * STEP,
        lambda job: job.sides * (3 * STEP + 0.45 * costs.transform(job.shape)),
    ),
)


def shape_of(column: Array, row: Array, floor: float = 0.0) -> Shape:
    """Describe a matrix in double precision, whose entries up to `floor` are zero."""
    below = core.bandwidth(column, floor)
    above = below if row is column else core.bandwidth(row, floor)
    return Shape(len(column), len(row), below, above, column.dtype.kind == "c")
