"""Products with a matrix that is Toeplitz on every axis of a grid."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from scipy_toeplitz_eig._fft import FFTOptions, Transform, borrow, fast_length
from scipy_toeplitz_eig._solve.edges import blocks
from scipy_toeplitz_eig._threads import run_together
from scipy_toeplitz_eig._types import Array

# A thread's share has at least this many blocks of rows.
MIN_SHARE = 4


class GridEmbedding:
    """Convolution with a centred `kernel` that has no lags beyond the grid.

    One axis is transformed at a time, and only then padded. So no transform is spent on
    a row of zeros, or on one that the result does not need.
    """

    def __init__(self, kernel: Array, grid: Sequence[int], options: FFTOptions) -> None:
        self._grid, self._dtype = grid, kernel.dtype
        self._options, self._workers = options._replace(workers=1), options.workers
        self._reaches = [size // 2 for size in kernel.shape]
        self._lengths = [
            fast_length(n + r) for n, r in zip(grid, self._reaches, strict=True)
        ]
        for axis in reversed(range(len(grid))):
            kernel = self._forward(kernel, axis)
        points = len(kernel)
        self._spectrum = kernel.reshape(points, -1).T.copy()

    def multiply(self, rows: Array) -> Array:
        """Return the product with a contiguous vector, or with each row."""
        x, axes = rows.reshape(-1, *self._grid), range(1, len(self._grid))
        count = len(x)
        for axis in reversed(axes):
            x = self._forward(x, axis)
        lines = x.reshape(-1, self._grid[0])

        def convolve(transform: Transform, block: slice) -> None:
            spectrum = transform.forward(lines[block])
            own = block if count == 1 else np.arange(block.start, block.stop) // count
            spectrum *= self._spectrum[own]
            result[block] = transform.backward(*self._window(0))

        result = lines if axes else np.empty_like(lines)
        self._in_blocks(convolve, len(lines), 0, x.dtype)
        x = result.reshape(x.shape)
        for axis in axes:
            x = self._backward(x, axis)
        return x.reshape(rows.shape)

    def _forward(self, x: Array, axis: int) -> Array:
        """Transform along the last axis of `x`, which then becomes its first."""
        lines = x.reshape(-1, x.shape[-1])
        points = self._lengths[axis] // (1 if x.dtype.kind == "c" else 2)
        spectra = np.empty((points, len(lines)), np.promote_types(x.dtype, "F"))

        def visit(transform: Transform, block: slice) -> None:
            spectra[:, block] = transform.forward(lines[block]).T

        self._in_blocks(visit, len(lines), axis, x.dtype)
        return spectra.reshape(points, *x.shape[:-1])

    def _backward(self, x: Array, axis: int) -> Array:
        """Undo that, for the powers that the product needs."""
        spectra = x.reshape(len(x), -1)
        dtype = self._dtype if axis == len(self._grid) - 1 else x.dtype
        lines = np.empty((math.prod(x.shape[1:]), self._grid[axis]), dtype)

        def visit(transform: Transform, block: slice) -> None:
            transform.interpolate(
                spectra[:, block].T, self._reaches[axis], lines[block]
            )

        self._in_blocks(visit, len(lines), axis, dtype)
        return lines.reshape(*x.shape[1:], -1)

    def _window(self, axis: int) -> tuple[int, int]:
        return self._reaches[axis], self._reaches[axis] + self._grid[axis]

    def _in_blocks(
        self,
        visit: Callable[[Transform, slice], None],
        count: int,
        axis: int,
        dtype: np.dtype,
    ) -> None:
        length = self._lengths[axis]

        def work(share: list[slice]) -> None:
            for block in share:
                height = block.stop - block.start
                with borrow(length, dtype, height, self._options) as transform:
                    visit(transform, block)

        every = list(blocks(count, 2 * length))
        threads = max(min(self._workers, len(every) // MIN_SHARE), 1)
        run_together([partial(work, every[i::threads]) for i in range(threads)])
