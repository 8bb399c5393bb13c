"""Checks of the arguments that operators take."""

import cmath
import numbers
from typing import Any

import numpy as np
import scipy.sparse

from scipy_toeplitz_eig._fft import DEFAULT_BACKEND, DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._operators.base import floating_dtype
from scipy_toeplitz_eig._types import EPS, Array
from scipy_toeplitz_eig._validation import (
    as_double,
    as_integer,
    as_numbers,
    as_vector,
    as_workers,
    check_choice,
    finite_size,
    rounding_tolerance,
)

PLANNER_EFFORTS = ("FFTW_ESTIMATE", "FFTW_MEASURE", "FFTW_PATIENT", "FFTW_EXHAUSTIVE")

_MATRIX_REMEDY = (
    " For a dense or sparse matrix, use ToeplitzOperator.from_matrix; for a batch of "
    "first columns, solve_toeplitz or matmul_toeplitz."
)


def as_edges(c: Any, r: Any, dtype: Any) -> tuple[Array, Array, float]:
    """Return read-only copies of the first column and row, and their largest part.

    They agree at the corner, and are one array if `r` is None and `c` is real.
    """
    if r is None and type(c) is tuple and len(c) == 2 and np.ndim(c[0]) == 1:
        raise ValueError(
            "c is a tuple of two arrays; pass the first column and row as two "
            "arguments, ToeplitzOperator(c, r)"
        )
    c = as_vector(c, "c", _MATRIX_REMEDY)
    r = r if r is None else as_vector(r, "r")
    given = c.dtype if r is None else np.promote_types(c.dtype, r.dtype)
    dtype = _as_dtype(dtype, given)
    row = column = _converted(c, dtype)
    largest = finite_size(column, "c")
    if r is not None:
        row = _converted(r, dtype)
    elif dtype.kind == "c":
        imaginary = abs(column.item(0).imag) if len(column) else 0
        if imaginary and imaginary <= rounding_tolerance(dtype) * largest:
            column[0] = column[0].real
        row = column.conj()
    if row is not column and len(row):
        row[0] = column[0] if len(column) else 0
        largest = max(largest, finite_size(row, "r"))
    column.setflags(write=False)
    row.setflags(write=False)
    return column, row, largest


def as_hankel_edges(c: Any, r: Any, dtype: Any) -> tuple[Array, Array]:
    """Return copies of the first column and the last row, which agree at the corner."""
    c = as_vector(c, "c")
    r = np.zeros_like(c) if r is None else as_vector(r, "r")
    given = np.promote_types(c.dtype, r.dtype)
    dtype = _as_dtype(dtype, given)
    column, row = _converted(c, dtype), _converted(r, dtype)
    row[:1] = column[-1] if len(column) else 0
    finite_size(column, "c")
    finite_size(row, "r")
    return column, row


def as_kernel(
    kernel: Any, grid_shape: Any, dtype: Any
) -> tuple[Array, tuple[int, ...]]:
    """Return a read-only copy of a centred kernel, and the shape of its grid."""
    given = as_numbers(kernel, "kernel")
    sizes = grid_shape if np.iterable(grid_shape) else (grid_shape,)
    grid = tuple(as_integer(n, "a length in grid_shape", 1) for n in sizes)
    if given.ndim != len(grid) or not grid:
        raise ValueError(
            f"kernel has shape {given.shape}, and grid_shape is {grid}; pass a kernel "
            "with one axis for each of the grid's"
        )
    if not all(size % 2 for size in given.shape):
        raise ValueError(
            f"kernel has shape {given.shape}, so it has no centre; pad it with zeros "
            "to an odd length on each axis"
        )
    converted = _converted(given, _as_dtype(dtype, given.dtype))
    finite_size(converted, "kernel")
    converted.setflags(write=False)
    return converted, grid


def as_block_edges(c: Any, r: Any, dtype: Any) -> tuple[Array, Array, float]:
    """Do as `as_edges` does, for the first block column and row."""
    c = _as_blocks(c, "c")
    if r is not None and (r := _as_blocks(r, "r")).shape[1:] != c.shape[1:]:
        raise ValueError(
            f"the blocks of c have shape {c.shape[1:]}, and those of r {r.shape[1:]}; "
            "pass blocks of one shape, with r[k] as the block in row 0 and column k"
        )
    if r is None and c.shape[1] != c.shape[2]:
        raise ValueError(
            f"the blocks of c have shape {c.shape[1:]}, so they cannot be mirrored; "
            "pass the first block row as r"
        )
    given = c.dtype if r is None else np.promote_types(c.dtype, r.dtype)
    dtype = _as_dtype(dtype, given)
    column = _converted(c, dtype)
    largest = finite_size(column, "c")
    if r is None:
        row = np.conjugate(column.swapaxes(1, 2), order="C")
        gap = core.largest(column[0] / 2 - row[0] / 2)
        if 0 < 2 * gap <= rounding_tolerance(dtype) * largest:
            column[0] = column[0] / 2 + row[0] / 2
    else:
        row = _converted(r, dtype)
    row[0] = column[0]
    largest = largest if r is None else max(largest, finite_size(row, "r"))
    column.setflags(write=False)
    row.setflags(write=False)
    return column, row, largest


def _as_blocks(value: Any, name: str) -> Array:
    blocks = as_numbers(value, name)
    if blocks.ndim != 3 or not blocks.size:
        raise ValueError(
            f"{name} has shape {blocks.shape}; pass at least one block, in an array of "
            "shape (blocks, rows, columns). For scalars, use ToeplitzOperator"
        )
    return blocks


def _converted(edge: Array, dtype: np.dtype) -> Array:
    if edge.dtype is dtype or np.can_cast(edge.dtype, dtype):
        return edge.astype(dtype, order="C")
    # An entry out of range becomes inf, which is reported as such.
    with np.errstate(over="ignore"):
        return edge.astype(dtype, order="C")


def _as_dtype(requested: Any, given: np.dtype) -> np.dtype:
    if requested is None:
        return floating_dtype(given)
    try:
        dtype = np.dtype(requested)
    except TypeError:
        dtype = None
    if dtype is None or dtype.char not in "fdFD":
        raise TypeError(
            f"dtype is {requested!r}; pass float32, float64, complex64 or complex128"
        )
    if given.kind == "c" and dtype.kind != "c":
        raise TypeError(
            f"dtype is {dtype}, but the entries are complex; pass a complex dtype, "
            "or take their .real"
        )
    return floating_dtype(dtype)


def as_right_hand_sides(b: Any, n: int) -> Array:
    """Return a finite vector or matrix of `n` rows, in double precision."""
    sparse = type(b) is not np.ndarray and scipy.sparse.issparse(b)
    sides = as_double(as_numbers(b.toarray() if sparse else b, "b"))
    if sides.ndim not in (1, 2) or len(sides) != n:
        raise ValueError(f"b has shape {sides.shape}; pass shape ({n},) or ({n}, k)")
    finite_size(sides, "b")
    return sides


def as_options(backend: Any, workers: Any, planner_effort: Any) -> FFTOptions:
    """Return the FFT settings, with SciPy standing in for a missing pyFFTW."""
    if backend is workers is planner_effort is None:
        return DEFAULT_OPTIONS
    if backend is not None:
        check_choice(backend, "backend", ("fftw", "scipy"))
    if planner_effort is not None:
        check_choice(planner_effort, "planner_effort", PLANNER_EFFORTS)
    return FFTOptions(
        "scipy" if backend == "scipy" else DEFAULT_BACKEND,
        as_workers(workers),
        planner_effort or DEFAULT_OPTIONS.planner_effort,
    )


def is_scalar(value: Any) -> bool:
    """Return whether `value` is a number, which a 0-D array is too."""
    if isinstance(value, np.ndarray | np.generic):
        return value.ndim == 0 and value.dtype.kind in "biufc"
    return isinstance(value, numbers.Number)


def as_scalar(value: Any, name: str) -> complex:
    """Return a finite Python float or complex, which keeps an array's precision."""
    if type(value) in (int, float) and abs(value) < 1e300:
        return float(value)
    if not is_scalar(value):
        raise TypeError(f"{name} is {value!r}; pass a real or complex number")
    number = complex(value)
    if not cmath.isfinite(number):
        raise ValueError(f"{name} is {value}; pass a finite number")
    return number if number.imag else number.real


def as_cutoff(rcond: Any) -> float:
    """Return the relative size up to which a singular value counts as zero."""
    cutoff = as_scalar(rcond, "rcond")
    if cutoff.imag or cutoff.real >= 1:
        raise ValueError(f"rcond is {rcond}; pass a real number under 1, or None")
    return cutoff.real if cutoff.real > 0 else EPS / 2
