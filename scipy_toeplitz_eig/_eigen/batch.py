"""Solve many matrices, a chunk at a time, on several threads."""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from scipy_toeplitz_eig._auto import solve_small_stack
from scipy_toeplitz_eig._bracket import (
    EigenInfo,
    Method,
    NoConvergence,
    Request,
    Solution,
)
from scipy_toeplitz_eig._dense import Spectrum
from scipy_toeplitz_eig._eigen.inputs import checked_columns
from scipy_toeplitz_eig._eigen.options import Options, as_request
from scipy_toeplitz_eig._eigen.outputs import fix_phases
from scipy_toeplitz_eig._eigen.routing import choose, solve_column
from scipy_toeplitz_eig._threads import map_in_threads
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_integer, as_numbers
from scipy_toeplitz_eig.methods import Dense, ShiftInvert

# The dense matrices of a chunk have about this many entries in all. That bounds the
# working memory, and keeps a chunk to some tens of milliseconds.
CHUNK_ENTRIES = 1 << 20
MAX_CHUNK_ROWS = 1 << 13
# From this order on, checking all the input first costs little beside the solves, and
# spares the wait for an error in a late row.
MIN_PRECHECKED_ORDER = 32
# An iteration driven from Python holds the GIL between its compiled calls. Under this
# order they are too short, and threads that take turns are slower than one.
MIN_THREADED_ORDER = 8192
# The calls of a method whose steps cost O(n²) are long enough from this order on.
MIN_THREADED_QUADRATIC_ORDER = 1024


def solve_batch(
    c: Any, axis: Any, sign: int, method: Method | None, options: Options, workers: int
) -> Solution:
    """Solve the matrices whose first columns lie along `axis`."""
    batch = Batch(c, axis)
    request = as_request(batch.order, batch.is_complex, *options)
    threads = min(workers, batch.count)
    method = choose(method, batch.order, batch.is_complex, request.k, threads)
    return BatchRun(batch, sign, method, request).run(workers)


class Batch:
    """First columns along one axis of an array, which is never copied whole."""

    def __init__(self, c: Any, axis: Any) -> None:
        if isinstance(c, LinearOperator) or scipy.sparse.issparse(c):
            raise ValueError(
                f"c is one {type(c).__name__}, not a batch; leave axis as None, or "
                "pass a dense array of first columns"
            )
        array = as_numbers(c, "c")
        axis = as_integer(axis, "axis")
        if not -array.ndim <= axis < array.ndim:
            raise np.exceptions.AxisError(
                f"axis is {axis}, but c has shape {array.shape}; pass the axis along "
                "which the first columns lie"
            )
        self._axis = axis % array.ndim
        self._columns = np.moveaxis(array, axis, -1)
        *leading, self.order = self._columns.shape
        if self.order == 0:
            raise ValueError("c is empty along axis; each first column needs an entry")
        self.shape = tuple(leading)
        self.count = math.prod(self.shape)
        self.is_complex = array.dtype.kind == "c"
        if array.ndim <= 2 or self._columns.flags.c_contiguous:
            self._columns = self._columns.reshape(self.count, self.order)

    def chunks(self, size: int) -> Iterator[slice]:
        """Yield the positions of `size` matrices at a time."""
        return (slice(i, min(i + size, self.count)) for i in range(0, self.count, size))

    def check(self) -> None:
        """Raise for the first column that is not finite and Hermitian."""
        for chunk in self.chunks(max(CHUNK_ENTRIES // (16 * self.order), 1)):
            self.rows(chunk)

    def rows(self, chunk: slice) -> Array:
        """Return a chunk of checked columns, in C order of the batch."""
        if self._columns.ndim == 2:
            rows = self._columns[chunk]
        else:
            positions = np.arange(chunk.start, chunk.stop)
            rows = self._columns[np.unravel_index(positions, self.shape)]

        def locate(row: int, lag: int) -> tuple[int, ...]:
            index = self.index(chunk.start + row)
            return (*index[: self._axis], lag, *index[self._axis :])

        return checked_columns(rows, locate)

    def index(self, position: int) -> tuple[int, ...]:
        """Return the index of a matrix in the batch's own shape."""
        return tuple(int(i) for i in np.unravel_index(position, self.shape))


class BatchRun:
    """The results of a batch, filled in as chunks finish."""

    def __init__(
        self, batch: Batch, sign: int, method: Method | None, request: Request
    ) -> None:
        self.batch, self.sign, self.method = batch, sign, method
        self.callback = request.callback
        self.request = request._replace(callback=None, rng=None)
        # Each matrix has its own stream, so the result does not depend on scheduling.
        self.seed = None if request.rng is None else int(request.rng.integers(2**63))
        shape = (batch.count, request.k)
        self.values = np.empty(shape)
        self.lower, self.upper = np.full(shape, -np.inf), np.full(shape, np.inf)
        self.vectors = self.residual_norm = None
        if request.want_vectors:
            dtype = complex if batch.is_complex else float
            self.vectors = np.empty((batch.count, batch.order, request.k), dtype)
            self.residual_norm = np.full(shape, np.nan)
        self.done = 0
        self.work = np.zeros(3, np.int64)
        self.shortfall: str | None = None

    def run(self, workers: int) -> Solution:
        """Solve every matrix. The callback runs in the calling thread."""
        if self.method is not None or self.batch.order >= MIN_PRECHECKED_ORDER:
            self.batch.check()
        # Closing stops the threads at once if the callback raises.
        with closing(self._finished_chunks(workers)) as finished:
            for work, shortfall, count in finished:
                self.done += count
                self.work += work
                self.shortfall = self.shortfall or shortfall
                if self.callback is not None:
                    self.callback(self._info())
        vectors = None if self.vectors is None else self._reshape(self.vectors)
        return Solution(
            self._reshape(self.values), vectors, self._info(), self.shortfall
        )

    def _finished_chunks(
        self, workers: int
    ) -> Generator[tuple[Array, str | None, int], None, None]:
        count, size = self.batch.count, 1
        if self.method is None or isinstance(self.method, Dense):
            size = min(CHUNK_ENTRIES // self.batch.order**2, MAX_CHUNK_ROWS)
            pieces = workers * -(-count // (workers * max(size, 1)))
            # Whole vectors of lanes, so that no lane idles but in the last chunk.
            size = -(-count // max(pieces, 1))
            size = size + -size % 8 if self.method is None else size
        elif self.batch.order < self._min_threaded_order(self.method):
            workers = 1
        chunks = self.batch.chunks(max(size, 1))
        yield from map_in_threads(
            self._solve_chunk, chunks, workers if count > size else 1
        )

    @staticmethod
    def _min_threaded_order(method: Method) -> int:
        is_quadratic = method._max_order is not None
        return MIN_THREADED_QUADRATIC_ORDER if is_quadratic else MIN_THREADED_ORDER

    def _solve_chunk(self, chunk: slice) -> tuple[Array, str | None, int]:
        """Store a chunk's results, and return its work, shortfall and size."""
        columns = self.batch.rows(chunk)
        redone, blamed = {}, chunk.start
        if self.method is None:
            solution, converged = solve_small_stack(columns, self.sign, self.request)
            # Alone, a matrix that ran out of steps raises the error with its history.
            for row in np.flatnonzero(~converged).tolist():
                position = chunk.start + row
                redone[position] = self._solve_one(columns[row], position, None)
        elif isinstance(self.method, Dense):
            wants = self.request.want_vectors, self.request.want_info
            spectrum = Spectrum.of_toeplitz(columns, *wants, in_batch=True)
            solution = spectrum.stack(self.request.indices(self.batch.order, self.sign))
            blamed += int(spectrum.falls_short.argmax())
        else:
            solution = self._solve_one(columns[0], chunk.start, self.method)

        self._store(chunk, solution)
        for position, single in redone.items():
            self._store(position, single)
        work, shortfall = np.zeros(3, np.int64), None
        for position, part in [(blamed, solution), *redone.items()]:
            work += part.info.n_matvecs, part.info.n_solves, part.info.n_factorizations
            if shortfall is None and part.shortfall is not None:
                shortfall = self._name(position) + part.shortfall
        return work, shortfall, len(columns)

    def _store(self, where: int | slice, solution: Solution) -> None:
        info = solution.info
        self.values[where] = solution.values
        self.lower[where], self.upper[where] = info.lower, info.upper
        if self.vectors is not None and self.residual_norm is not None:
            assert solution.vectors is not None
            self.vectors[where] = fix_phases(solution.vectors)
            if info.residual_norm is not None:
                self.residual_norm[where] = info.residual_norm

    def _solve_one(
        self, column: Array, position: int, method: Method | None
    ) -> Solution:
        request = self.request
        if self.seed is not None:
            request = request._replace(rng=np.random.default_rng([self.seed, position]))
        try:
            return solve_column(column, self.sign, method, request)
        except (NoConvergence, ValueError) as error:
            error.args = (self._name(position) + str(error),)
            raise

    def _name(self, position: int) -> str:
        return f"matrix {list(self.batch.index(position))} of the batch: "

    def _reshape(self, array: Array) -> Array:
        return array.reshape(self.batch.shape + array.shape[1:])

    def _info(self) -> EigenInfo:
        residual_norm = self.residual_norm
        matvecs, solves, factorizations = self.work.tolist()
        return EigenInfo(
            self._reshape(self.lower),
            self._reshape(self.upper),
            None if residual_norm is None else self._reshape(residual_norm),
            (self.method or ShiftInvert).name,
            self.done,
            matvecs,
            solves,
            factorizations,
            np.empty(0),
        )
