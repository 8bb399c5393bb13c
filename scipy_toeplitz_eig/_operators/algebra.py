"""Multiples, sums and pickles of the operators that a few arrays define."""

from collections.abc import Callable
from pickle import UnpicklingError
from typing import Any, ClassVar, Self

import numpy as np
import scipy.sparse

from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._operators.arguments import as_scalar, is_scalar
from scipy_toeplitz_eig._operators.base import Operator
from scipy_toeplitz_eig._types import Array

PICKLE_FORMAT = 1


class EdgeOperator(Operator):
    """An operator that is linear in its first column and row."""

    _sum_remedy: ClassVar[str] = "for an array A, use aslinearoperator(A)"
    _column: Array
    _row: Array
    _options: FFTOptions

    def dot(self, x: Any) -> Any:
        """Return the product with a vector, a matrix, an operator or a scalar."""
        if not is_scalar(x):
            return super().dot(x)
        factor = as_scalar(x, "the factor")
        return self._entrywise(lambda edge: edge * factor, "the product")

    def __rmul__(self, x: Any) -> Any:
        return self.dot(x) if is_scalar(x) else super().__rmul__(x)

    def __truediv__(self, x: Any) -> Self:
        divisor = as_scalar(x, "the divisor")
        if not divisor:
            raise ZeroDivisionError(f"division of a {type(self).__name__} by zero")
        return self._entrywise(lambda edge: edge / divisor, "the quotient")

    def __neg__(self) -> Self:
        return self._like(-self._column, -self._row)

    def __add__(self, x: Any) -> Any:
        if is_scalar(x) or isinstance(x, np.ndarray) or scipy.sparse.issparse(x):
            raise TypeError(
                f"a {type(self).__name__} and a {type(x).__name__} cannot be added or "
                f"subtracted; {self._sum_remedy}"
            )
        if not self._is_like(x):
            return super().__add__(x)
        if x.shape != self.shape:
            raise ValueError(f"the shapes {self.shape} and {x.shape} must be equal")
        return self._entrywise(np.add, "the sum", x)

    def __radd__(self, x: Any) -> Any:
        return self + x

    def __rsub__(self, x: Any) -> Any:
        return -self + x

    def _like(self, *edges: Array) -> Any:
        """Return an operator of this kind and these FFT settings."""
        raise NotImplementedError

    def _is_like(self, other: Any) -> bool:
        """Return whether a sum with `other` is of this kind again."""
        raise NotImplementedError

    def _entrywise(
        self, function: Callable[..., Array], what: str, *others: "EdgeOperator"
    ) -> Any:
        with np.errstate(all="ignore"):
            column = function(*(each._column for each in (self, *others)))
            row = function(*(each._row for each in (self, *others)))
        if not (np.isfinite(column).all() and np.isfinite(row).all()):
            raise OverflowError(
                f"{what} overflows {column.dtype}; scale the matrix down"
            )
        return self._like(column, row)


def rebuilt(kind: type, version: int, *state: Any) -> Any:
    """Rebuild an operator. Stored pickles name this function, so it must not move."""
    if version != PICKLE_FORMAT:
        raise UnpicklingError(
            f"this {kind.__name__} was stored in format {version}; "
            "upgrade scipy-toeplitz-eig to read it"
        )
    *arguments, backend, workers, effort = state
    return kind(*arguments, backend=backend, workers=workers, planner_effort=effort)
