"""The block Toeplitz matrix as a `LinearOperator`."""

from functools import partial
from operator import methodcaller
from typing import Any

import numpy as np
import scipy.fft
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike, DTypeLike

from scipy_toeplitz_eig._fft import Backend
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._operators.algebra import PICKLE_FORMAT, EdgeOperator, rebuilt
from scipy_toeplitz_eig._operators.arguments import (
    as_block_edges,
    as_options,
    as_right_hand_sides,
    as_scalar,
)
from scipy_toeplitz_eig._operators.base import Operator
from scipy_toeplitz_eig._operators.cholesky import Cholesky
from scipy_toeplitz_eig._operators.inverse import SolverInverse
from scipy_toeplitz_eig._operators.preconditioners import MIN_EIGENVALUE
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._solve import (
    SAFE_MAGNITUDE,
    BlockMatrix,
    BlockProducts,
    BlockSolver,
    PlainLU,
    SlogdetResult,
    accuracy_warning,
    block_cholesky_factor,
    block_diagonals,
    dense_blocks,
    exponent_of,
    plain_block_lu,
    scaled,
    warn,
)
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_double

HERMITIAN_REMEDY = (
    "leave out r, and replace c[0] by its Hermitian part, (c[0] + c[0].conj().T) / 2"
)


class BlockToeplitzOperator(EdgeOperator):
    """A matrix of blocks, in which block (i, j) depends on i − j alone.

    A vector holds one block after another, so it is ``x.ravel()`` for `x` of shape
    (time, channel). The operator copies its input, and is immutable, picklable and
    safe to share between threads.

    Parameters
    ----------
    c : array_like, shape (m, p, q)
        The first block column. For the covariance of a vector series, ``c[k]`` is the
        mean of x(t + k) x(t)ᴴ.
    r : array_like, shape (n, p, q), optional
        The first block row, whose first block is ignored. By default each block is the
        conjugate transpose of that of `c`. A ``c[0]`` that is Hermitian but for
        rounding is then made so exactly.
    dtype, workers, backend, planner_effort : optional
        As for `ToeplitzOperator`.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy_toeplitz_eig import BlockToeplitzOperator
    >>> B = BlockToeplitzOperator([[[4, 1], [1, 3]], [[0, 2], [1, 0]]])
    >>> B.toarray()
    array([[4., 1., 0., 1.],
           [1., 3., 2., 0.],
           [0., 2., 4., 1.],
           [1., 0., 1., 3.]])
    >>> B.solve([6, 6, 7, 5]).round(12)
    array([1., 1., 1., 1.])
    """

    _sum_remedy = "for B + a·I use B.shifted(-a), and for an array aslinearoperator(A)"
    _largest: float

    def __init__(
        self,
        c: ArrayLike,
        r: ArrayLike | None = None,
        *,
        dtype: DTypeLike | None = None,
        workers: int | None = None,
        backend: Backend | None = None,
        planner_effort: str | None = None,
    ) -> None:
        options = as_options(backend, workers, planner_effort)
        column, row, largest = as_block_edges(c, r, dtype)
        self.__dict__.update(
            _column=column, _row=row, _options=options, _largest=largest
        )
        (m, p, q), limit = column.shape, SAFE_MAGNITUDE["d"]
        super().__init__(
            column.dtype,
            (m * p, len(row) * q),
            0 if 2 / limit <= largest < limit else exponent_of(column, row),
            (rebuilt, (BlockToeplitzOperator, PICKLE_FORMAT, column, row, *options)),
        )

    def toarray(self) -> Array:
        """Return the matrix as a new dense array."""
        return dense_blocks(block_diagonals(self._column, self._row), len(self._row))

    def shifted(self, sigma: complex) -> "BlockToeplitzOperator":
        """Return B − sigma·I, again as a `BlockToeplitzOperator`."""
        sigma = as_scalar(sigma, "sigma")
        self._check_square("shifted")
        identity = np.eye(self._column.shape[1], dtype=self.dtype)
        return self._entrywise(
            lambda edge: np.concatenate([edge[:1] - sigma * identity, edge[1:]]),
            "subtracting sigma",
        )

    def solve(self, b: ArrayLike) -> Array:
        """Solve B x = b, with the promises of `ToeplitzOperator.solve`.

        It takes O(p³ n log² n) time for n blocks of size p, and the factorization is
        kept for later calls.

        Parameters
        ----------
        b : array_like, shape (n·p,) or (n·p, k)
            One right-hand side, or one in each column.

        Returns
        -------
        ndarray
            The solution, shaped like `b`, and always in double precision.

        Raises
        ------
        LinAlgError
            If B is found to be singular, or if no solution has a small backward error.

        Warns
        -----
        LinAlgWarning
            If the condition number is above 1e14.
        """
        self._check_square("solve")
        sides = as_right_hand_sides(b, self.shape[0])
        if (lu := self._plain_lu) and (x := lu.solve(sides)) is not None:
            return x
        x, warning = self._solver(0).solve(sides)
        if warning:
            warn(warning)
        return x

    def inverse(self, shift: complex = 0) -> SolverInverse:
        """Return (B − shift·I)⁻¹, factored once, as a `LinearOperator`.

        Its products are checked and refined, and it raises and warns, as `solve` does.
        It is fit for ``eigsh(B, sigma=shift, OPinv=...)``, and has ``toarray()``.
        """
        self._check_square("inverse")
        inverse = _BlockInverse(self, as_scalar(shift, "shift"))
        if warning := accuracy_warning(inverse._solver.condition):
            warn(warning)
        return inverse

    def slogdet(self) -> SlogdetResult:
        """Return the determinant's sign and logarithm, as `numpy.linalg.slogdet` does.

        Raises
        ------
        ValueError
            If B is not Hermitian, and has more than 4096 rows.
        LinAlgError
            If an indefinite B has as many, and a leading minor that all but vanishes.

        Warns
        -----
        LinAlgWarning
            If B is ill-conditioned.
        """
        self._check_square("slogdet")
        (sign, logabsdet), warning = self._solver(0).slogdet
        if warning:
            warn(warning)
        scalar = np.complex128 if self.dtype.kind == "c" else np.float64
        return SlogdetResult(scalar(sign), np.float64(logabsdet))

    def cholesky(self) -> Cholesky:
        """Return the lower triangular L with B = L Lᴴ, as a `LinearOperator`.

        It is like that of `ToeplitzOperator.cholesky`. A large L is not formed, and
        takes O(p² n log n) memory.

        Raises
        ------
        LinAlgError
            If B is not Hermitian and positive definite.
        """
        self._check_square("cholesky")
        if not self._is_hermitian:
            raise LinAlgError(
                "the matrix is not Hermitian, so it has no Cholesky factor; "
                + HERMITIAN_REMEDY
            )
        if self._column.shape[1] == 1:
            return self._scalar.cholesky()
        matrix = self._solver(0).matrix
        factor = self._cached("cholesky", partial(block_cholesky_factor, matrix))
        return Cholesky(factor, False, self.dtype, (methodcaller("cholesky"), (self,)))

    def preconditioner(self, *, shift: complex = 0) -> "BlockToeplitzOperator":
        """Return an approximate inverse of B − shift·I, for use as ``M=``.

        It inverts the nearest block circulant, in the Frobenius norm. If the shifted
        matrix is positive definite, so is this.

        Raises
        ------
        LinAlgError
            If the approximation is singular.
        """
        self._check_square("preconditioner")
        n, shift = len(self._column), as_scalar(shift, "shift")
        diagonals = self._shifted_diagonals(shift)
        exponent = exponent_of(diagonals, diagonals[:0])
        diagonals, k = scaled(diagonals, exponent, diagonals.dtype), np.arange(n)
        column = diagonals[n - 1 :] * (1 - k / n)[:, None, None]
        column[1:] += diagonals[: n - 1] * (k[1:] / n)[:, None, None]
        symbol = scipy.fft.fft(column, axis=0)
        values = np.linalg.svd(symbol, compute_uv=False)
        if not values.min() > MIN_EIGENVALUE * values.max():
            raise LinAlgError(
                "the block circulant approximation is singular; pass another shift"
            )
        column = scipy.fft.ifft(np.linalg.inv(symbol), axis=0)
        column = column.real if diagonals.dtype.kind == "f" else column
        column = times_power_of_two(column, -exponent)
        column = column.astype(np.result_type(self.dtype, shift), copy=False)
        return self._like(column, column[-k])

    @lazy
    def _diagonals(self) -> Array:
        return as_double(block_diagonals(self._column, self._row))

    @lazy
    def _plain_lu(self) -> PlainLU | None:
        return plain_block_lu(self._diagonals, self._largest)

    @lazy
    def _is_hermitian(self) -> bool:
        return np.array_equal(self._column, self._row.conj().swapaxes(1, 2))

    @lazy
    def _scalar(self) -> ToeplitzOperator:
        """The same matrix, if its blocks are single entries."""
        edges = self._column.ravel(), self._row.ravel()
        return ToeplitzOperator(*edges, **self._options._asdict())

    @lazy
    def _products(self) -> BlockProducts:
        diagonals = scaled(self._diagonals, self._exponent, self._diagonals.dtype)
        return BlockProducts(diagonals, len(self._row), self._options)

    def _map(self, rows: Array) -> Array:
        return self._products(rows)

    def _transpose(self) -> "BlockToeplitzOperator":
        edges = self._row.swapaxes(1, 2), self._column.swapaxes(1, 2)
        return self._cached("T", lambda: self._like(*edges))

    def _adjoint(self) -> "BlockToeplitzOperator":
        transpose = self._transpose()
        if self.dtype.kind == "f":
            return transpose
        return self._cached("H", lambda: transpose._entrywise(np.conjugate, ""))

    def _like(self, *edges: Array) -> "BlockToeplitzOperator":
        return BlockToeplitzOperator(*edges, **self._options._asdict())

    def _is_like(self, other: Any) -> bool:
        is_block = isinstance(other, BlockToeplitzOperator)
        return is_block and other._column.shape[1:] == self._column.shape[1:]

    def _check_square(self, purpose: str) -> None:
        (m, p, q), n = self._column.shape, len(self._row)
        if m != n or p != q:
            raise ValueError(
                f"{purpose} needs a square of square blocks, not {m} × {n} blocks of "
                f"shape {(p, q)}; for least squares, pass the operator to "
                "scipy.sparse.linalg.lsmr"
            )

    def _shifted_diagonals(self, shift: complex) -> Array:
        if not shift:
            return self._diagonals
        diagonals = self._diagonals.astype(np.result_type(self._diagonals, shift))
        corner = diagonals[len(self._row) - 1]
        with np.errstate(over="ignore"):
            corner -= shift * np.eye(len(corner))
        as_scalar(core.largest(corner), "c[0] - shift")
        return diagonals

    def _solver(self, shift: complex) -> Any:
        if self._column.shape[1] == 1:
            return self._scalar._solver(shift, "")

        def build() -> BlockSolver:
            diagonals = self._shifted_diagonals(shift)
            hermitian, largest = (
                self._is_hermitian and not shift.imag,
                core.largest(diagonals),
            )
            return BlockSolver(
                BlockMatrix(diagonals, self._options, hermitian, largest)
            )

        # Keeping every shift's solver would let a loop over shifts fill the memory.
        return build() if shift else self._cached("solver", build)


class _BlockInverse(SolverInverse):
    """An inverse that, unlike a Toeplitz matrix's, is no mirror of its adjoint."""

    def __init__(self, operator: BlockToeplitzOperator, shift: complex) -> None:
        dtype = np.result_type(operator.dtype, shift) if shift else operator.dtype
        recipe = methodcaller("inverse", shift), (operator,)
        super().__init__(operator._solver(shift), dtype, recipe)
        self._operator, self._shift = operator, shift

    def _adjoint(self) -> Operator:
        if self._solver.matrix.shape.is_hermitian:
            return self
        adjoint, shift = self._operator._adjoint(), self._shift.conjugate()
        return self._cached("H", lambda: _BlockInverse(adjoint, shift))
