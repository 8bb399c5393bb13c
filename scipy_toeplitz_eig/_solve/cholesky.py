"""The Cholesky factor of a definite Toeplitz matrix: dense, banded or never formed."""

import math
from typing import Protocol

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_blas_funcs

from scipy_toeplitz_eig._factor.schur import MAX_DIRECT_ORDER, Elimination, factor
from scipy_toeplitz_eig._factor.split_products import (
    AccurateFactor,
    as_words,
    slices_for,
)
from scipy_toeplitz_eig._factor.superfast import Superfast, Transfer
from scipy_toeplitz_eig._fft import FFTOptions, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.band_cholesky import BandCholesky
from scipy_toeplitz_eig._solve.bezoutian import pair_by_prediction
from scipy_toeplitz_eig._solve.choice import Job, Route, Table
from scipy_toeplitz_eig._solve.costs import STEP, Shape
from scipy_toeplitz_eig._solve.edges import in_blocks
from scipy_toeplitz_eig._solve.factors import Pair
from scipy_toeplitz_eig._solve.lattice import Lattice
from scipy_toeplitz_eig._solve.matrix import Matrix, Square
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# Up to this bound on the condition number, working precision errs by under 1e-13.
MILD_CONDITION = 5e4


class Form(Protocol):
    """One way to hold the lower factor L. It maps rows of any stride."""

    diagonal: FloatArray
    # Whether it holds entries, whose products need no scaling and no blocks.
    is_explicit: bool

    def multiply(self, rows: Array, adjoint: bool) -> Array:
        """Apply L or Lᴴ."""

    def solve(self, rows: Array, adjoint: bool) -> Array:
        """Apply the inverse of L or of Lᴴ."""

    def toarray(self) -> Array:
        """Return the entries as a new array."""


class CholeskyFactor:
    """The factor of a Hermitian matrix, in whichever form is fastest for each call.

    Raises LinAlgError if there is none.
    """

    def __init__(self, matrix: Square, routes: Table) -> None:
        self.matrix, self._routes = matrix, routes
        self._forms: dict[str, Form] = {}
        self._first = routes.ranked(Job(matrix.shape, 1, 2))[0]
        self.diagonal = self.form(1).diagonal

    def form(self, sides: int) -> Form:
        """Return the form for this many operands."""
        name = self._first
        # A band is rounded in its own way, so it does not mix with the other two.
        if sides > 1 and name != "banded":
            ranked = self._routes.ranked(Job(self.matrix.shape, sides, 2))
            name = next(name for name in ranked if name != "banded")
        if name not in self._forms:
            try:
                self._forms[name] = self._routes.routes[name].build(self.matrix)
            except LinAlgError:
                raise _not_definite() from None
        return self._forms[name]

    def toarray(self) -> Array:
        """Return the entries as a new array."""
        return self.form(1).toarray()


def cholesky_factor(matrix: Matrix) -> CholeskyFactor:
    """Return the factor of a Toeplitz matrix."""
    if not matrix.shape.is_hermitian or matrix.column.item(0).imag:
        raise LinAlgError(
            "the matrix is not Hermitian, so it has no Cholesky factor; build it "
            "from a first column alone, whose first entry is real"
        )
    return CholeskyFactor(matrix, ROUTES)


def _not_definite() -> LinAlgError:
    return LinAlgError(
        "the matrix is not positive definite; use shifted(s) with s a little under "
        "info.lower[0], which toeplitz_eigmin gives with return_info=True"
    )


def _entries(matrix: Matrix) -> Array:
    """Run the Schur recurrence in double-double, in O(n²)."""
    transposed = np.zeros((matrix.order, matrix.order), matrix.dtype)
    core.schur_columns(_generator(matrix.edges[0]), None, transposed)
    return transposed.T


class DenseFactor:
    """The entries, in Fortran order."""

    is_explicit = True

    def __init__(self, entries: Array) -> None:
        self._entries = entries
        self.diagonal = self._entries.diagonal().real
        if not self.diagonal.item(self.diagonal.argmin()) > 0:
            raise _not_definite()

    def multiply(self, rows: Array, adjoint: bool) -> Array:
        if len(rows) < 4 or len(self.diagonal) < 64:
            return (self._entries.T.conj() if adjoint else self._entries).dot(rows.T).T
        return self._by_blas("trmm", rows, adjoint)

    def solve(self, rows: Array, adjoint: bool) -> Array:
        return self._by_blas("trsm", rows, adjoint)

    def toarray(self) -> Array:
        return self._entries.copy(order="K")

    def _by_blas(self, name: str, rows: Array, adjoint: bool) -> Array:
        routine = get_blas_funcs(name, dtype=rows.dtype)
        if rows.flags.c_contiguous or (adjoint and rows.dtype.kind == "c"):
            return routine(1, self._entries, rows.T, lower=True, trans_a=2 * adjoint).T
        # Multiplying from the right spares the transposition.
        return routine(1, self._entries, rows, side=1, lower=True, trans_a=not adjoint)


def _banded(matrix: Matrix) -> BandCholesky:
    return BandCholesky(matrix.column[None].repeat(matrix.order, axis=0))


class _Tree:
    """A tree of lattice filters, in O(n log n) memory.

    With the backward predictors U and the pivots D, L⁻ᴴ = U D^(−1/2) and L = T L⁻ᴴ.
    That product cancels by the square root of the condition number, so an
    ill-conditioned matrix is factored and multiplied with as many more digits.
    """

    is_explicit = False

    @np.errstate(all="ignore")
    def __init__(self, matrix: Matrix) -> None:
        column, n, options = matrix.edges[0], matrix.order, matrix.options
        found = factor(column, slices=2, options=options)
        if found is None:
            raise _not_definite()
        pivots, reflections = found.pivots, found.reflections[None]
        inverse = Pair(matrix, pair_by_prediction(found.predictor, pivots[-1]))
        loss = math.sqrt(matrix.norm_bound * inverse.sizes[0] / MILD_CONDITION)
        self._slices = slices = min(slices_for(EPS / loss, 4 * n), core.MAX_SLICES - 1)
        if slices > 1:
            pivots, reflections = _refactor(column, slices + 1, options)
        self.diagonal = np.sqrt(pivots)
        self._matrix, self._reflections = matrix, reflections
        length = fast_length(n + matrix.shape.below)
        self._band = AccurateFactor(matrix.band[None, None], slices, length, options)

    def multiply(self, rows: Array, adjoint: bool) -> Array:
        def apply(block: Array) -> Array:
            if adjoint:
                return self._whiten(self._times_matrix(as_words(block, self._slices)))
            return self._times_matrix(self._expand(block))[0]

        return in_blocks(apply, rows, self._matrix.order)

    def solve(self, rows: Array, adjoint: bool) -> Array:
        def apply(block: Array) -> Array:
            if adjoint:
                return self._expand(block)[0]
            return self._whiten(as_words(block, self._slices))

        return in_blocks(apply, rows, self._matrix.order)

    def toarray(self) -> Array:
        return _entries(self._matrix)

    @lazy
    def _lattice(self) -> Lattice:
        return Lattice(self._reflections, self._slices, self._matrix.options)

    def _expand(self, rows: Array) -> Array:
        return self._lattice.multiply(as_words(rows / self.diagonal, self._slices))

    def _whiten(self, words: Array) -> Array:
        return self._lattice.multiply_adjoint(words)[0] / self.diagonal

    def _times_matrix(self, words: Array) -> Array:
        start = self._matrix.shape.above
        return self._band.multiply(words, start, start + self._matrix.order)[0]


def _banded_cost(job: Job) -> float:
    return costs.band_sweeps(job.shape, job.sides) / 2


def _tree_setup(s: Shape) -> float:
    return 30 * STEP + costs.superfast(s, 2) + costs.lattice(s, 1)


ROUTES = Table(
    dense=Route(
        lambda matrix: DenseFactor(_entries(matrix)),
        lambda s: s.n**2 <= costs.MAX_KEPT_ENTRIES,
        costs.cholesky_entries,
        lambda job: costs.gemm(job.shape, job.sides) / 2,
    ),
    banded=Route(
        _banded,
        costs.is_band,
        costs.band_cholesky,
        _banded_cost,
    ),
    tree=Route(
        _Tree,
        lambda s: s.n > costs.MAX_LATTICE_LEAF,
        _tree_setup,
        lambda job: 10 * STEP + job.sides * costs.lattice(job.shape, 2),
    ),
)


def _generator(column: Array) -> Array:
    """Return (α, β) in two words, as long as the column."""
    generator = np.zeros((2, 2, len(column)), column.dtype)
    generator[0, 0, :-1], generator[0, 1] = column[1:], column
    return generator


def _wide_reflections(generator: Array) -> Array:
    reflections = np.empty(generator.shape[1:], generator.dtype)
    core.schur_columns(np.ascontiguousarray(generator), reflections, None)
    return reflections


class _Recording(Superfast):
    """The recursion, keeping both words of its leaves' reflection coefficients."""

    def __init__(self, slices: int, options: FFTOptions) -> None:
        super().__init__(slices, True, math.inf, options)
        self.recorded: list[Array] = []

    def _leaf(
        self, generator: Array, start: int, steps: int, may_halve: bool
    ) -> Transfer | None:
        self.recorded.append(_wide_reflections(generator[:, :, :steps]))
        return super()._leaf(generator, start, steps, False)


def _refactor(
    column: Array, slices: int, options: FFTOptions
) -> tuple[FloatArray, Array]:
    """Return the pivots, and the reflection coefficients in double-double."""
    run = Elimination(column, 0.0, True, True)
    if len(column) <= MAX_DIRECT_ORDER:
        run.direct()
        reflections = _wide_reflections(_generator(column))[:, :-1]
    else:
        recursion = _Recording(slices, options)
        run.superfast(recursion)
        reflections = np.concatenate(recursion.recorded, axis=1)
    if not run.is_complete:
        raise _not_definite()
    return run.pivots, reflections
