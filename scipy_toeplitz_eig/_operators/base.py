"""What every operator here shares: operand forms, blocking, scaling, immutability."""

import math
from collections.abc import Callable, Hashable
from functools import lru_cache
from operator import methodcaller
from typing import Any, TypeAlias, TypeVar

import numpy as np
import scipy.sparse
from scipy.linalg import blas
from scipy.sparse.linalg import LinearOperator

from scipy_toeplitz_eig._arithmetic import guard_methods
from scipy_toeplitz_eig._scaling import row_exponents, times_power_of_two
from scipy_toeplitz_eig._solve import SAFE_MAGNITUDE, Map, blocks, in_parts
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_numbers

_T = TypeVar("_T")
# A function and its arguments. This is all that a pickle holds: no plan or factor.
Recipe: TypeAlias = tuple[Callable[..., Any], tuple[Any, ...]]

_RANGE_CHECKS = {
    char: (np.dtype(real), SAFE_MAGNITUDE[real], index_of_largest)
    for real, index_of_largest in [("f", blas.isamax), ("d", blas.idamax)]
    for char in (real, real.upper())
}


class Operator(LinearOperator):
    """An immutable operator that maps each row of a contiguous block.

    A subclass gives `_map`, and `_adjoint` unless it is symmetric about its
    antidiagonal. Its matrix is 2^`exponent` times the one that `_map` applies,
    and `recipe` makes it again.
    """

    # Whether `_map` takes single precision too.
    _maps_single = False
    # Whether this is a user's subclass, whose methods no shortcut may skip, and whether
    # it has a product of its own.
    _is_foreign = _is_overridden = False
    _exponent: int
    _recipe: Recipe
    _cache: dict[Hashable, Any]
    # The length and type of an operand that needs no checks and no conversion.
    _plain: tuple[int, np.dtype] | None

    def __init__(
        self, dtype: np.dtype, shape: tuple[int, int], exponent: int, recipe: Recipe
    ) -> None:
        direct = 0 not in shape and (self._maps_single or dtype.char in "dD")
        # One update spares a small operator several calls of `__setattr__`.
        self.__dict__.update(
            _base_attributes(dtype, shape),
            _exponent=exponent,
            _recipe=recipe,
            _cache={},
            _plain=(shape[1], dtype) if direct else None,
        )

    def __init_subclass__(cls) -> None:
        guard_methods(cls, LinearOperator)
        cls._is_foreign = not cls.__module__.startswith("scipy_toeplitz_eig.")
        if {"_matvec", "matvec"} & vars(cls).keys():
            cls._is_overridden = True

    def __reduce__(self) -> Recipe:
        return self._recipe

    def __setattr__(self, name: str, value: object) -> None:
        if name in self.__dict__:
            self.__delattr__(name)
        self.__dict__[name] = value

    def __delattr__(self, name: str) -> None:
        raise AttributeError(
            f"{type(self).__name__} is immutable; make a new one to change {name}"
        )

    def _cached(self, key: Hashable, build: Callable[[], _T]) -> _T:
        """Return ``build()``, kept for later calls.

        Threads that race may each build it, and all get the first result. A lock
        could be left held in a forked child.
        """
        if key not in self._cache:
            self._cache.setdefault(key, build())
        value: _T = self._cache[key]
        return value

    def _map(self, rows: Array) -> Array:
        """Return a new array with the image of a vector, or of each row.

        `rows` is contiguous, is complex just if the operator is, and stays unchanged.
        """
        raise NotImplementedError

    def _whole_map(self, count: int, dtype: np.dtype) -> Map | None:
        """Return a map for this many rows at once, if that beats `_map` on blocks.

        It takes rows of any stride and size, and includes the factor 2^`exponent`.
        """
        return None

    def _adjoint(self) -> "Operator":
        return _PersymmetricAdjoint(self)

    def dot(self, x: Any) -> Any:
        """Return the product with a vector, a matrix, an operator or a scalar."""
        if scipy.sparse.issparse(x):
            return self.matmat(x) if x.ndim == 2 else self.dot(x.toarray())
        return super().dot(as_numbers(x, "x") if np.ma.isMaskedArray(x) else x)

    # SciPy's checks take longer than a small product, so a plain operand skips them.

    def matvec(self, x: Any) -> Any:
        """Return the product with a vector."""
        if self._is_plain(x) and x.ndim == 1 and not self._is_foreign:
            return self._apply_plain(x)
        return super().matvec(x)

    def __matmul__(self, x: Any) -> Any:
        if self._is_plain(x) and not self._is_foreign:
            return self._apply_plain(x)
        return super().__matmul__(x)

    def matmat(self, x: Any) -> Any:
        """Return the product with a matrix."""
        if self._is_overridden and type(self)._matmat is Operator._matmat:
            by_columns = LinearOperator(self.shape, self.matvec, dtype=self.dtype)
            return by_columns.matmat(x.toarray() if scipy.sparse.issparse(x) else x)
        return super().matmat(x)

    def _is_plain(self, x: Any) -> bool:
        is_array = type(x) is np.ndarray and 0 < x.ndim <= 2
        return is_array and (len(x), x.dtype) == self._plain and x.size > 0

    def _apply_plain(self, x: Array) -> Array:
        """Apply the operator to a plain vector, or to each column of a plain block."""
        if x.ndim == 1:
            return self._map_scaled(x, self.dtype)
        whole = self._whole_map(x.shape[1], self.dtype)
        if whole and x.flags.aligned:
            return whole(x.T).T
        return self._apply_blocks(x.T).T

    def _matvec(self, x: Any) -> Array:
        # SciPy passes (n,) or (n, 1) up to 1.17, and (..., n) from 1.18 on.
        return self._apply(x) if x.shape[-1] == self.shape[1] else self._matmat(x)

    def _matmat(self, x: Any) -> Array:
        if scipy.sparse.issparse(x):
            return self._apply_blocks(scipy.sparse.csr_array(x.T)).T
        return self._apply(as_numbers(x, "x").mT).mT

    def _apply(self, x: Any) -> Array:
        """Apply the operator along the last axis of any dense operand."""
        if self._is_plain(x) and x.ndim == 1:
            return self._apply_plain(x)
        x = as_numbers(x, "x")
        rows = x.reshape(math.prod(x.shape[:-1]), self.shape[1])
        return self._apply_blocks(rows).reshape(*x.shape[:-1], self.shape[0])

    def _apply_blocks(self, rows: Any) -> Array:
        result = floating_dtype(np.result_type(self.dtype, rows.dtype))
        precision = result.char.lower() if self._maps_single else "d"
        working = np.result_type(self.dtype, precision)
        count = rows.shape[0]
        if 0 in (count, *self.shape):
            return np.zeros((count, self.shape[0]), result)
        parts = 1 + (result.kind != working.kind)
        whole = isinstance(rows, np.ndarray) and self._whole_map(count * parts, working)
        if whole and parts == 1:
            return whole(np.require(rows, working, "A")).astype(result, copy=False)
        if whole:
            columns = rows.T.astype(np.result_type(working, np.complex64), copy=False)
            return in_parts(lambda x: whole(x.T).T, columns).T.astype(
                result, copy=False
            )
        images = np.empty((count, self.shape[0]), result)
        for where in blocks(len(images), sum(self.shape)):
            block, image = rows[where], images[where]
            if not isinstance(block, np.ndarray):
                block = block.toarray()
            if len(block) == 1:
                block, image = block[0], image[0]
            if result.kind == working.kind:
                image[...] = self._map_scaled(block, working)
            else:
                image.real = self._map_scaled(block.real, working)
                image.imag = self._map_scaled(block.imag, working)
        return images

    def _map_scaled(self, rows: Array, dtype: np.dtype) -> Array:
        """Call `_map`, with the operand brought near one if it is far from it."""
        if rows.dtype is not dtype or not rows.flags.carray:
            rows = np.require(rows, dtype, ["C", "A"])
        real, safe, index_of_largest = _RANGE_CHECKS[dtype.char]
        flat = rows.ravel() if real is dtype else rows.ravel().view(real)
        exponent: Any = self._exponent
        if 1 / safe < abs(flat.item(index_of_largest(flat))) < safe:
            if not exponent:
                return self._map(rows)
        else:
            sizes = row_exponents(rows)
            rows, exponent = times_power_of_two(rows, -sizes), exponent + sizes
        return times_power_of_two(self._map(rows), exponent)


guard_methods(Operator, LinearOperator)


class _PersymmetricAdjoint(Operator):
    """The adjoint of an operator A whose transpose is JAJ, where J reverses."""

    def __init__(self, operator: Operator) -> None:
        recipe = methodcaller("adjoint"), (operator,)
        super().__init__(operator.dtype, operator.shape, operator._exponent, recipe)
        self._operator = operator

    def _map(self, rows: Array) -> Array:
        image = self._operator._map(np.conjugate(rows[..., ::-1]))
        return np.conjugate(image[..., ::-1])

    def _whole_map(self, count: int, dtype: np.dtype) -> Map | None:
        whole = self._operator._whole_map(count, dtype)
        if whole is None:
            return None
        return lambda rows: np.conjugate(whole(np.conjugate(rows[:, ::-1]))[:, ::-1])

    def _adjoint(self) -> Operator:
        return self._operator


@lru_cache(maxsize=8)
def _base_attributes(dtype: np.dtype, shape: tuple[int, int]) -> dict[str, Any]:
    """Return what `LinearOperator.__init__` sets, since it is slower than a solve."""
    blank = object.__new__(Operator)
    LinearOperator.__init__(blank, dtype, shape)
    return dict(vars(blank))


def floating_dtype(dtype: np.dtype) -> np.dtype:
    """Return the type, of the four that LAPACK has, that stands in for `dtype`."""
    if dtype.char in "fdFD" and dtype.isbuiltin:
        return dtype
    if dtype.kind == "c":
        return np.dtype("F" if dtype.itemsize <= 8 else "D")
    return np.dtype("f" if dtype.kind == "f" and dtype.itemsize <= 4 else "d")
