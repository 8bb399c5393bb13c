"""The matrix of a convolution on a grid, which is Toeplitz on every axis."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike, DTypeLike

from scipy_toeplitz_eig._fft import Backend, FFTOptions
from scipy_toeplitz_eig._operators.algebra import PICKLE_FORMAT, rebuilt
from scipy_toeplitz_eig._operators.arguments import as_kernel, as_options, as_scalar
from scipy_toeplitz_eig._operators.base import Operator
from scipy_toeplitz_eig._operators.block import BlockToeplitzOperator
from scipy_toeplitz_eig._operators.draws import draws
from scipy_toeplitz_eig._operators.preconditioners import MIN_EIGENVALUE
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._solve import (
    SAFE_MAGNITUDE,
    CholeskyFactor,
    GridEmbedding,
    exponent_of,
    sampling,
    scaled,
)
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import rounding_tolerance

# `as_block` forms at most this many entries of the first block column, a gigabyte.
MAX_BLOCK_ENTRIES = 1 << 27
# `sample` factors a block matrix of at most this many, in some ten seconds.
MAX_FACTORED_ENTRIES = 1 << 21


class MultilevelToeplitzOperator(Operator):
    """Convolution with a kernel, on a grid of any number of dimensions.

    For `x` of shape `grid_shape`, ``G @ x.ravel()`` is
    ``scipy.signal.convolve(x, kernel, "same").ravel()``. That is a blur, or the
    covariance of a stationary random field. Like `ToeplitzOperator`, it copies its
    input, and is immutable, picklable and safe to share between threads.

    Parameters
    ----------
    kernel : array_like
        It has an odd length on each axis, with lag zero in its centre, and is zero
        beyond its edges.
    grid_shape : tuple of int
        A length for each axis of `kernel`.
    dtype, workers, backend, planner_effort : optional
        As for `ToeplitzOperator`.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy_toeplitz_eig import MultilevelToeplitzOperator
    >>> G = MultilevelToeplitzOperator([[0, 1, 0], [1, 4, 1], [0, 1, 0]], (2, 3))
    >>> (G @ np.ones(6)).reshape(2, 3).round(12)
    array([[6., 7., 6.],
           [6., 7., 6.]])
    """

    _maps_single = True
    _kernel: Array
    _grid: tuple[int, ...]
    _options: FFTOptions

    def __init__(
        self,
        kernel: ArrayLike,
        grid_shape: Sequence[int],
        *,
        dtype: DTypeLike | None = None,
        workers: int | None = None,
        backend: Backend | None = None,
        planner_effort: str | None = None,
    ) -> None:
        options = as_options(backend, workers, planner_effort)
        kernel, grid = as_kernel(kernel, grid_shape, dtype)
        self.__dict__.update(_kernel=kernel, _grid=grid, _options=options)
        used = self._used_lags()
        exponent, order = exponent_of(used, used[:0]), math.prod(grid)
        is_safe = abs(exponent) < math.log2(SAFE_MAGNITUDE["f"])
        state = MultilevelToeplitzOperator, PICKLE_FORMAT, kernel, grid, *options
        super().__init__(
            kernel.dtype, (order, order), 0 if is_safe else exponent, (rebuilt, state)
        )

    def toarray(self) -> Array:
        """Return the matrix as a new dense array."""
        return _formed(self._lags(self._grid), self._grid)

    def shifted(self, sigma: complex) -> "MultilevelToeplitzOperator":
        """Return G − sigma·I, again as a `MultilevelToeplitzOperator`."""
        sigma = as_scalar(sigma, "sigma")
        kernel = self._kernel.astype(np.result_type(self.dtype, sigma))
        with np.errstate(over="ignore"):
            kernel.flat[kernel.size // 2] -= sigma
        if not np.isfinite(kernel.flat[kernel.size // 2]):
            raise OverflowError("subtracting sigma overflows; scale the matrix down")
        return self._like(kernel)

    def as_block(self) -> BlockToeplitzOperator:
        """Return the same matrix with a block for each index of the first axis.

        That has exact solves, determinants and eigenvalues. For n blocks of size p they
        take O(p³ n log² n) time, so the longest axis should come first.
        """
        n, *rest = self._grid
        if n * math.prod(rest) ** 2 > MAX_BLOCK_ENTRIES:
            raise ValueError(
                f"the blocks of a grid of shape {self._grid} would take too much "
                "memory; pass the operator to scipy.sparse.linalg.cg, gmres or lobpcg "
                "with M=G.preconditioner()"
            )
        blocks = np.array([_formed(lags, rest) for lags in self._lags(self._grid)])
        edges = blocks[n - 1 :], blocks[n - 1 :: -1]
        return BlockToeplitzOperator(*edges, **self._options._asdict())

    def preconditioner(self, *, shift: complex = 0) -> "MultilevelToeplitzOperator":
        """Return an approximate inverse of G − shift·I, for use as ``M=``.

        It inverts the nearest multilevel circulant, in the Frobenius norm. If the
        shifted matrix is positive definite, so is this.

        Raises
        ------
        LinAlgError
            If the approximation is singular.
        """
        G = self.shifted(as_scalar(shift, "shift"))
        column = G._scaled(G._lags(G._grid))
        for axis, n in enumerate(G._grid):
            lags, weights = np.moveaxis(column, axis, -1), np.arange(n) / n
            folded = lags[..., n - 1 :] * (1 - weights)
            folded[..., 1:] += lags[..., : n - 1] * weights[1:]
            column = np.moveaxis(folded, -1, axis)
        eigenvalues = scipy.fft.fftn(column)
        if not np.abs(eigenvalues).min() > MIN_EIGENVALUE * np.abs(eigenvalues).max():
            raise LinAlgError(
                "the circulant approximation is singular; pass another shift"
            )
        column = scipy.fft.ifftn(1 / eigenvalues)
        column = column.real if G.dtype.kind == "f" else column
        kernel = column[np.ix_(*(np.arange(1 - n, n) for n in G._grid))]
        with np.errstate(all="ignore"):
            kernel = times_power_of_two(kernel, -G._exponent).astype(G.dtype)
        if not np.isfinite(kernel).all():
            raise OverflowError(f"the inverse overflows {G.dtype}; scale the matrix up")
        return self._like(kernel)

    def sample(
        self,
        size: int | tuple[int, ...] | None = None,
        *,
        rng: int | np.random.Generator | None = None,
    ) -> Array:
        """Return exact draws of the Gaussian random field with this covariance.

        It is like `ToeplitzOperator.sample`, and the result has the shape
        ``(*size, *grid_shape)``. For a field that is correlated across the whole grid,
        give the kernel as far as it takes to die out, up to four times the grid.

        Raises
        ------
        LinAlgError
            If G is not semidefinite. Also if the kernel ends too soon for a circulant
            embedding, and the grid is too large for a Cholesky factor.
        """
        sampler = partial(self._cached, "sampler", self._sampler)
        return draws(sampler, self._grid, size, rng)

    def _sampler(self) -> tuple[sampling.Sampler, int]:
        kernel, grid = self._scaled(self._kernel), self._grid
        used, mirrored = self._scaled(self._used_lags()), np.flip(kernel).conj()
        departure = np.abs(used - np.flip(used).conj()).max()
        if departure > rounding_tolerance(self.dtype) * np.abs(used).max():
            raise ValueError(
                "sample needs a Hermitian matrix; pass a kernel that equals "
                "np.flip(kernel).conj()"
            )
        kernel = (kernel + mirrored) / 2
        tolerance = sampling.rounding(self.shape[0], self.dtype)
        circulants = sampling.grid_circulants(kernel, grid)
        found = sampling.by_embedding(circulants, grid, tolerance, self._options)
        if found:
            return found, self._exponent
        if self.shape[0] * math.prod(grid[1:]) > MAX_FACTORED_ENTRIES:
            raise LinAlgError(
                "no circulant embedding of this kernel is semidefinite, and the grid "
                "is too large for a factor; if the kernel is a covariance, pass it "
                "over more lags, until it has died out"
            )
        block = self._like(kernel).as_block()

        def factor_at(shift: float) -> CholeskyFactor:
            return block.shifted(-shift).cholesky()._factor

        allowance = tolerance * block._solver(0).matrix.norm
        return sampling.by_factor(factor_at, allowance), self._exponent

    def _lags(self, extents: Sequence[int]) -> Array:
        """Return the kernel, cut or padded to the lags under these on each axis."""
        spare = [
            n - 1 - size // 2
            for n, size in zip(extents, self._kernel.shape, strict=True)
        ]
        cut = self._kernel[tuple(slice(-s, s) if s < 0 else slice(None) for s in spare)]
        return np.pad(cut, [(max(s, 0),) * 2 for s in spare])

    def _used_lags(self) -> Array:
        """Return the kernel without its lags beyond the grid."""
        sizes = zip(self._grid, self._kernel.shape, strict=True)
        return self._lags([min(n, size // 2 + 1) for n, size in sizes])

    def _scaled(self, kernel: Array, dtype: np.dtype | None = None) -> Array:
        return scaled(
            kernel, self._exponent, dtype or np.promote_types(self.dtype, float)
        )

    def _map(self, rows: Array) -> Array:
        def build() -> GridEmbedding:
            kernel = self._scaled(self._used_lags(), rows.dtype)
            return GridEmbedding(kernel, self._grid, self._options)

        return self._cached(rows.dtype, build).multiply(rows)

    def _transpose(self) -> "MultilevelToeplitzOperator":
        return self._cached("T", lambda: self._like(np.flip(self._kernel)))

    def _adjoint(self) -> "MultilevelToeplitzOperator":
        return self._cached("H", lambda: self._like(np.flip(self._kernel).conj()))

    def _like(self, kernel: Array) -> "MultilevelToeplitzOperator":
        return MultilevelToeplitzOperator(kernel, self._grid, **self._options._asdict())


def _formed(lags: Array, grid: Sequence[int]) -> Array:
    """Return the matrix for a kernel that has just the lags of this grid."""
    if not grid:
        return np.reshape(lags, (1, 1))
    windows = sliding_window_view(np.flip(lags), tuple(grid))
    order = math.prod(grid)
    return np.flip(windows, tuple(range(len(grid)))).copy().reshape(order, order)
