"""A covariance with gaps in its series, or with noise that varies along it."""

from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._operators.algebra import EdgeOperator
from scipy_toeplitz_eig._operators.arguments import as_right_hand_sides
from scipy_toeplitz_eig._operators.base import Operator, Recipe, floating_dtype
from scipy_toeplitz_eig._solve import (
    AlteredMatrix,
    AlteredSolver,
    PlainCholesky,
    SlogdetResult,
    costs,
    plain_cholesky,
    restricted_entries,
    spread,
    warn,
)
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_double, as_numbers, finite_size


class AlteredOperator(Operator):
    """Some rows and columns of a Hermitian Toeplitz matrix, plus a diagonal.

    `ToeplitzOperator.restrict` and `ToeplitzOperator.add_diagonal` return it.
    """

    _maps_single = True
    _toeplitz: EdgeOperator
    _places: Array
    _diagonal: Array | None

    def __init__(
        self, toeplitz: EdgeOperator, places: Array, diagonal: Array | None = None
    ) -> None:
        recipe: Recipe = methodcaller("restrict", places), (toeplitz,)
        dtype = toeplitz.dtype
        if diagonal is not None:
            dtype = np.promote_types(dtype, diagonal.dtype)
            restricted = AlteredOperator(toeplitz, places)
            recipe = methodcaller("add_diagonal", diagonal), (restricted,)
        super().__init__(dtype, (len(places), len(places)), 0, recipe)
        self.__dict__.update(_toeplitz=toeplitz, _places=places, _diagonal=diagonal)

    def restrict(self, observed: ArrayLike) -> "AlteredOperator":
        """Keep some rows and columns, as `ToeplitzOperator.restrict` does."""
        chosen, d = as_places(observed, self.shape[0]), self._diagonal
        return AlteredOperator(
            self._toeplitz, self._places[chosen], d if d is None else d[chosen]
        )

    def add_diagonal(self, d: ArrayLike) -> "AlteredOperator":
        """Add to the diagonal, as `ToeplitzOperator.add_diagonal` does."""
        diagonal = _as_diagonal(d, self.shape[0], self.dtype)
        with np.errstate(over="ignore"):
            if self._diagonal is not None:
                diagonal = diagonal + self._diagonal
            if not np.isfinite(diagonal + self._toeplitz._column[:1]).all():
                raise OverflowError("the diagonal overflows; scale the matrix down")
        return AlteredOperator(self._toeplitz, self._places, diagonal)

    def toarray(self) -> Array:
        """Return the matrix as a new dense array."""
        column = self._toeplitz._column.astype(self.dtype)
        return restricted_entries(column, self._places, self._diagonal)

    def solve(self, b: ArrayLike) -> Array:
        """Solve A x = b for a positive definite A, of any order.

        The factorization is kept for later calls. Every solution has
        ``‖b − A x‖₂ ≤ 1e-13 (‖A‖₂ ‖x‖₂ + ‖b‖₂)``.

        Parameters
        ----------
        b : array_like, shape (n,) or (n, k)
            One right-hand side, or one in each column, with the observed rows only.

        Returns
        -------
        ndarray
            The solution, shaped like `b`, and always in double precision.

        Raises
        ------
        LinAlgError
            If A is found not to be positive definite, or that error cannot be reached.
        """
        sides = as_right_hand_sides(b, self.shape[0])
        if not sides.size:
            return np.empty(sides.shape, np.result_type(self.dtype, sides))
        if (plain := self._plain_factor) and (x := plain.solve(sides)) is not None:
            return x
        x, warning = self._solver.solve(sides)
        if warning:
            warn(warning)
        return x

    def slogdet(self) -> SlogdetResult:
        """Return the sign, which is 1, and the logarithm of the determinant.

        It is computed from a factorization, and is no random estimate.

        Raises
        ------
        ValueError
            If more than 8192 rows are missing or altered, and more than 8192 are left,
            unless the matrix is a narrow band. A row is altered if its diagonal entry
            is not the commonest one.
        LinAlgError
            If the matrix is found not to be positive definite.
        """
        logabsdet = 0.0
        if plain := self._plain_factor:
            logabsdet = plain.logarithm()
        elif self.shape[0]:
            (_, logabsdet), warning = self._solver.slogdet
            if warning:
                warn(warning)
        scalar = np.complex128 if self.dtype.kind == "c" else np.float64
        return SlogdetResult(scalar(1), np.float64(logabsdet))

    @lazy
    def _plain_factor(self) -> PlainCholesky | None:
        if not 0 < self.shape[0] <= costs.MAX_PLAIN_CHOLESKY_ORDER:
            return None
        column = as_double(self._toeplitz._column)
        return plain_cholesky(restricted_entries(column, self._places, self._diagonal))

    @lazy
    def _solver(self) -> AlteredSolver:
        column, d = as_double(self._toeplitz._column), self._diagonal
        d = d if d is None else as_double(d)
        return AlteredSolver(
            AlteredMatrix(column, self._places, d, self._toeplitz._options)
        )

    @lazy
    def _terms(self) -> tuple[Operator, Array | None]:
        """T and d, with T's diagonal moved into d if the two might cancel."""
        T, d = self._toeplitz, self._diagonal
        if d is None or d.min() >= 0:
            return T, d
        return T._like(np.append(0 * T._column[0], T._column[1:])), d + T._column[
            0
        ].real

    def _map(self, rows: Array) -> Array:
        T, d = self._terms
        image = T._apply(spread(rows, self._places, T.shape[0])).take(self._places, -1)
        if d is not None:
            with np.errstate(all="ignore"):
                image += d * rows
        return image

    def _adjoint(self) -> Operator:
        return self


def as_places(observed: Any, order: int) -> Array:
    """Return a new, increasing array of indices, from one or from a boolean mask."""
    given = as_numbers(observed, "observed")
    if given.ndim != 1 or (given.dtype.kind == "b" and len(given) != order):
        raise ValueError(
            f"observed has shape {given.shape}; pass a mask of shape ({order},), or a "
            "1-D array of indices"
        )
    if given.dtype.kind == "b":
        return given.nonzero()[0]
    if given.dtype.kind not in "iu" and given.size:
        raise TypeError(
            f"observed holds {given.dtype.name}; pass booleans or integer indices, "
            "such as ~np.isnan(y)"
        )
    if given.size and not (
        given[0] >= 0 and given[-1] < order and (given[1:] > given[:-1]).all()
    ):
        raise ValueError(
            f"observed must hold increasing indices from 0 to {order - 1}; sort them "
            "with np.unique, or pass a mask of booleans"
        )
    return given.astype(np.intp)


def _as_diagonal(d: Any, order: int, dtype: np.dtype) -> Array:
    """Return a new real array. A Python number takes the matrix's precision."""
    given = as_numbers(d, "d")
    if given.shape not in ((), (order,)):
        raise ValueError(
            f"d has shape {given.shape}; pass a number, or shape ({order},)"
        )
    if given.dtype.kind == "c" and given.imag.any():
        raise ValueError("d is complex, so the sum is not Hermitian; pass d.real")
    is_weak = type(d) in (int, float)
    diagonal = np.empty(
        order, floating_dtype(dtype if is_weak else given.dtype).char.lower()
    )
    with np.errstate(all="ignore"):
        diagonal[:] = given.real
    finite_size(diagonal, "d")
    return diagonal
