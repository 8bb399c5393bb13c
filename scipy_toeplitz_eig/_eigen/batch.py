"""Solve many matrices, a chunk at a time, on several threads."""

import math
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from scipy_toeplitz_eig._batching import map_chunks, member_name
from scipy_toeplitz_eig._bracket import (
    EigenInfo,
    Method,
    NoConvergence,
    Options,
    Request,
    Solution,
    as_request,
)
from scipy_toeplitz_eig._bracket.departure import (
    allowing_for,
    has_objects,
    lost_in_rounding,
    widened,
)
from scipy_toeplitz_eig._eigen.inputs import Form, checked_columns
from scipy_toeplitz_eig._eigen.outputs import fix_phases
from scipy_toeplitz_eig._eigen.routing import choose
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS
from scipy_toeplitz_eig._threads import has_gil
from scipy_toeplitz_eig._types import Array, FloatArray
from scipy_toeplitz_eig._validation import as_integer, as_numbers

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
    c: Any, axis: Any, sign: int, named: Method | None, options: Options, workers: int
) -> Solution:
    """Solve the matrices whose first columns lie along `axis`."""
    batch = Batch(c, axis)
    request = as_request(*batch.form[:2], *options)
    method = choose(named, batch.form, request.k, min(workers, batch.count))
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
        *leading, order = self._columns.shape
        if order == 0:
            raise ValueError("c is empty along axis; each first column needs an entry")
        self.form, self.shape = Form(order, array.dtype.kind == "c"), tuple(leading)
        self.count, self._had_objects = math.prod(self.shape), has_objects(c)
        if array.ndim <= 2 or self._columns.flags.c_contiguous:
            self._columns = self._columns.reshape(self.count, order)

    def check(self) -> None:
        """Raise for the first column that is not finite and Hermitian."""
        most = CHUNK_ENTRIES // (16 * self.form.order)
        for _ in map_chunks(self.read, self.count, 1, most):
            pass

    def read(self, chunk: slice) -> tuple[Array, FloatArray | None]:
        """Return a chunk of checked columns, in C order, and any departures."""
        if self._columns.ndim == 2:
            rows = self._columns[chunk]
        else:
            positions = np.arange(chunk.start, chunk.stop)
            rows = self._columns[np.unravel_index(positions, self.shape)]

        def locate(row: int, lag: int) -> tuple[Any, ...]:
            index = np.unravel_index(chunk.start + row, self.shape)
            return (*index[: self._axis], lag, *index[self._axis :])

        columns = checked_columns(rows, locate)
        return columns, lost_in_rounding(rows, columns, self._had_objects)


class BatchRun:
    """The results of a batch, filled in as chunks finish."""

    def __init__(
        self, batch: Batch, sign: int, method: Method, request: Request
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
            dtype = complex if batch.form.is_complex else float
            self.vectors = np.empty((batch.count, batch.form.order, request.k), dtype)
            self.residual_norm = np.full(shape, np.nan)
        self.done = 0
        self.work = np.zeros(3, np.int64)
        self.shortfall: str | None = None

    def run(self, workers: int) -> Solution:
        """Solve every matrix. The callback runs in the calling thread."""
        method, order, most = self.method, self.batch.form.order, 1
        if not method._takes_stacks or order >= MIN_PRECHECKED_ORDER:
            self.batch.check()
        if method._takes_stacks:
            most = min(CHUNK_ENTRIES // order**2, MAX_CHUNK_ROWS)
        elif order < _min_threaded_order(method) and has_gil():
            workers = 1
        finished: Any = map_chunks(self._solve_chunk, self.batch.count, workers, most)
        # Closing stops the threads at once if the callback raises.
        with closing(finished):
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

    def _solve_chunk(self, chunk: slice) -> tuple[Array, str | None, int]:
        """Store a chunk's results, and return its work, shortfall and size."""
        columns, departures = self.batch.read(chunk)
        left, infos, shortfall = np.ones(len(columns), bool), [], None
        if self.method._takes_stacks:
            solution, left = self.method._solve_stack(columns, self.sign, self.request)
            if departures is not None:
                info = widened(solution.info, departures[:, None])
                solution = solution._replace(info=info)
            self._store(chunk, solution)
            infos.append(solution.info)
        # Alone, a matrix that fell short gets its own warning, or error with history.
        for row in np.flatnonzero(left).tolist():
            departure = 0.0 if departures is None else departures.item(row)
            solution = self._solve_one(columns[row], departure, chunk.start + row)
            self._store(chunk.start + row, solution)
            infos.append(solution.info)
            if shortfall is None and solution.shortfall is not None:
                shortfall = self._name(chunk.start + row) + solution.shortfall
        work = [(x.n_matvecs, x.n_solves, x.n_factorizations) for x in infos]
        return np.sum(work, axis=0), shortfall, len(columns)

    def _store(self, where: int | slice, solution: Solution) -> None:
        info = solution.info
        self.values[where] = solution.values
        self.lower[where], self.upper[where] = info.lower, info.upper
        if self.vectors is not None and self.residual_norm is not None:
            assert solution.vectors is not None
            self.vectors[where] = fix_phases(solution.vectors)
            if info.residual_norm is not None:
                self.residual_norm[where] = info.residual_norm

    def _solve_one(self, column: Array, departure: float, position: int) -> Solution:
        request = self.request
        if self.seed is not None:
            request = request._replace(rng=np.random.default_rng([self.seed, position]))
        solve = partial(
            self.method._solve_column, column, self.sign, options=DEFAULT_OPTIONS
        )
        try:
            return allowing_for(departure, solve, request)
        except (NoConvergence, ValueError) as error:
            error.args = (self._name(position) + str(error),)
            raise

    def _name(self, position: int) -> str:
        return f"{member_name('matrix', self.batch.shape, position)} of the batch: "

    def _reshape(self, array: Array) -> Array:
        return array.reshape(self.batch.shape + array.shape[1:])

    def _info(self) -> EigenInfo:
        residual_norm = self.residual_norm
        matvecs, solves, factorizations = self.work.tolist()
        return EigenInfo(
            self._reshape(self.lower),
            self._reshape(self.upper),
            None if residual_norm is None else self._reshape(residual_norm),
            self.method.name,
            self.done,
            matvecs,
            solves,
            factorizations,
            np.empty(0),
        )


def _min_threaded_order(method: Method) -> int:
    is_quadratic = method._max_order is not None
    return MIN_THREADED_QUADRATIC_ORDER if is_quadratic else MIN_THREADED_ORDER
