"""Checks of user input that the operator and the eigensolver share."""

import math
import numbers
import operator
import os
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.sparse

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import EPS, Array

# Entries that should be equal may differ by this many roundings of the largest entry.
ROUNDINGS = 100

_INTEGERS = (int, np.integer)


def as_numbers(value: Any, name: str) -> Array:
    """Return `value` as a plain numeric array, which may share its memory."""
    if type(value) is np.ndarray and value.dtype.kind in "fc":
        return value
    if np.ma.is_masked(value):
        raise ValueError(
            f"{name} has masked entries; if you know their value, pass "
            f"{name}.filled(value){_gap_remedy(name)}"
        )
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and all(
            isinstance(entry, numbers.Number) for entry in array.flat
        ):
            array = array.astype(complex)
            array = array if array.imag.any() else array.real
    except (ValueError, OverflowError) as error:
        raise ValueError(
            f"{name} must be a rectangular array of floating-point numbers: {error}"
        ) from None
    if array.dtype.kind not in "biufc":
        raise TypeError(
            f"{name} must hold real or complex numbers, not {array.dtype.name} "
            f"(from {type(value).__name__}); convert it to a numeric array first"
        )
    return array


def as_double(array: Array) -> Array:
    """Return `array` as contiguous float64 or complex128, copying only if needed."""
    dtype = np.complex128 if array.dtype.kind == "c" else np.float64
    if array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned:
        return array
    if array.itemsize <= 8:
        return np.array(array, dtype, order="C")
    # A long double out of range becomes inf, which check_finite reports.
    with np.errstate(over="ignore"):
        return np.array(array, dtype, order="C")


def as_vector(value: Any, name: str, remedy: str = "") -> Array:
    """Return a sequence, or a column or row vector, as a 1-D numeric array.

    `remedy` ends the error for a matrix.
    """
    if type(value) is np.ndarray and value.ndim == 1:
        return value if value.dtype.kind in "fc" else as_numbers(value, name)
    sparse = remedy and scipy.sparse.issparse(value)
    array: Any = value if sparse else as_numbers(value, name)
    if array.ndim == 1 or (array.ndim == 2 and 1 in array.shape):
        array = array.toarray() if sparse else array
        return array if array.ndim == 1 else array.reshape(-1)
    raise ValueError(
        f"{name} has shape {array.shape}; pass a 1-D array, a column or a row"
        + (f".{remedy}" if remedy and array.ndim else "")
    )


def finite_size(array: Array, name: str) -> float:
    """Return the largest real or imaginary part of a contiguous array, if finite."""
    largest = core.largest(array)
    if not largest < math.inf:
        check_finite(array, name)
    return largest


def check_finite(array: Array, name: str) -> None:
    """Name the first entry of `array` that is NaN or infinite, if there is one."""
    finite = np.isfinite(array)
    if not finite.all():
        index = np.unravel_index(np.argmin(finite), array.shape)
        raise not_finite(name, index, array[index])


def not_finite(name: str, index: tuple[Any, ...], value: complex) -> ValueError:
    """Return the error for an entry that is NaN or infinite."""
    return ValueError(
        f"{entry_name(name, index)} is {value}, but {name} must be finite; "
        f"replace it with its true value{_gap_remedy(name)}"
    )


def _gap_remedy(name: str) -> str:
    """Return the end of a message about an entry that may be a missing observation."""
    return (name == "b") * (
        ". If it is a missing observation, any stand-in changes the model, so solve "
        "for the others with ToeplitzOperator(c).restrict(observed).solve(b[observed])"
    )


def entry_name(name: str, index: tuple[Any, ...]) -> str:
    """Return an entry as a user would write it, such as ``c[3, 0]``."""
    return f"{name}[{', '.join(str(i) for i in index)}]"


def as_integer(value: Any, name: str, minimum: int | None = None) -> int:
    """Return `value` as an int, refusing floats, booleans and anything too small."""
    if isinstance(value, bool) or not isinstance(value, _INTEGERS):
        raise TypeError(f"{name} is {value!r}; pass an integer")
    if minimum is not None and value < minimum:
        raise ValueError(f"{name} is {value}; pass an integer of at least {minimum}")
    return operator.index(value)


def check_choice(value: Any, name: str, choices: Sequence[str]) -> None:
    """List the choices, unless `value` is one of them."""
    if not (isinstance(value, str) and value in choices):
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} is {value!r}; pass one of {listed}")


def as_workers(workers: Any) -> int:
    """Return a thread count. As in `scipy.fft`, −1 means every processor."""
    if workers is None:
        return 1
    if (count := as_integer(workers, "workers")) == 1:
        # Counting the processors takes longer than a small solve.
        return 1
    processors = os.cpu_count() or 1
    if count == 0 or count < -processors:
        raise ValueError(
            f"workers is {count}; pass a positive count, or -1 for every processor"
        )
    return min(count, processors) if count > 0 else count + processors + 1


def as_generator(rng: Any) -> np.random.Generator:
    """Return a generator, which for None is seeded afresh."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng is {rng!r}; pass None, a non-negative seed or a numpy Generator"
        ) from None


@lru_cache(maxsize=4)
def relative_allowance(order: int) -> float:
    """Return the promise's δ for a matrix of norm one."""
    return max(256, 4 * math.sqrt(order)) * EPS


def rounding_tolerance(dtype: np.dtype) -> float:
    """Return the relative difference that rounding in `dtype` can explain."""
    if dtype.kind not in "fc":
        return 0.0
    # Half precision is held to the tolerance of single, or 10 % would pass.
    return ROUNDINGS * min(max(float(np.finfo(dtype).eps), 2.0**-52), 2.0**-23)
