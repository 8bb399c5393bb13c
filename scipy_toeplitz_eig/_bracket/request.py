"""Check the options of a call for eigenvalues or singular values."""

import math
import numbers
from typing import Any, TypeAlias

from scipy_toeplitz_eig._bracket.result import Request
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import binary_scale
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import (
    as_double,
    as_generator,
    as_integer,
    as_vector,
    check_finite,
)

# A looser tolerance is tightened to this. Near 1, a bracket could close around a value
# that it then takes for larger than the eigenvalue's own size.
MAX_TOL = 0.1

# A call's unchecked options, in the order that `as_request` takes them.
Options: TypeAlias = tuple[Any, ...]


def as_request(
    order: int,
    is_complex: bool,
    k: Any,
    tol: Any,
    maxiter: Any,
    v0: Any,
    want_vectors: Any,
    callback: Any,
    rng: Any,
    want_info: Any = True,
) -> Request:
    """Return the checked options for a matrix of the given order and type."""
    k = as_integer(k, "k", 1)
    if k > order:
        raise ValueError(f"k is {k}, but the order is {order}; pass k <= {order}")
    if not isinstance(tol, (int, float, numbers.Real)):
        raise TypeError(f"tol is {tol!r}; pass a real number, or 0 for full precision")
    if not 0 <= float(tol) < math.inf:
        raise ValueError(
            f"tol is {tol}; pass a finite tol > 0, or 0 for full precision"
        )
    if callback is not None and not callable(callback):
        raise TypeError(f"callback is {callback!r}; pass a function of one argument")
    return Request(
        k,
        min(float(tol), MAX_TOL),
        None if maxiter is None else as_integer(maxiter, "maxiter", 1),
        None if v0 is None else _as_start(v0, order, is_complex),
        bool(want_vectors),
        # The callback must not leave other floating-point modes behind.
        None if callback is None else core.Guarded(callback),
        None if rng is None else as_generator(rng),
        bool(want_info) or callback is not None,
    )


def _as_start(v0: Any, order: int, is_complex: bool) -> Array:
    start = as_double(as_vector(v0, "v0"))
    if len(start) != order:
        raise ValueError(
            f"v0 has {len(start)} entries; pass {order}, the matrix's order"
        )
    check_finite(start, "v0")
    if not start.any():
        raise ValueError("v0 is zero; pass a nonzero vector, or None")
    start = start * (1 / binary_scale(start))
    if is_complex:
        return start.astype(complex)
    # Each part of a real matrix's complex eigenvector is an eigenvector.
    return max(start.real, start.imag, key=lambda part: part @ part).copy()
