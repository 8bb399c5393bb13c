"""Solve Toeplitz systems, one or a batch, with SciPy's arguments."""

from typing import Literal

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._linalg.systems import Batch, Systems
from scipy_toeplitz_eig._solve import (
    MAX_CONDITION,
    MAX_REPEATED_ORDER,
    Solver,
    accuracy_warning,
    is_direct,
    solve_at_once,
    warn,
)
from scipy_toeplitz_eig._threads import map_in_threads
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_workers, check_choice


@standard_arithmetic
def solve_toeplitz(
    c_or_cr: ArrayLike | tuple[ArrayLike, ArrayLike],
    b: ArrayLike,
    check_finite: bool = True,
    *,
    workers: int | None = None,
    on_singular: Literal["raise", "nan"] = "raise",
) -> Array:
    """Solve T x = b for any nonsingular Toeplitz matrix T, or for a batch of them.

    It takes the place of `scipy.linalg.solve_toeplitz`. Every solution has
    ``‖b − T x‖₂ ≤ 1e-13 (‖T‖₂ ‖x‖₂ + ‖b‖₂)``. Up to a condition number of 1e14, its
    relative error is at most 1e-12, or 3 times that of pivoted LU.

    Parameters
    ----------
    c_or_cr : array_like or tuple of two array_like
        The first column `c`, or ``(c, r)`` with the first row, whose first entry is
        ignored. The default row is ``conj(c)``. Each has shape ``(..., n)``.
    b : array_like, shape (n,) or (..., n, k)
        One right-hand side, or one in each column. The leading axes of `c`, `r` and `b`
        broadcast against each other.
    check_finite : bool, optional
        If False, NaN or inf in the input makes the solutions that depend on it NaN,
        and raises no error. That saves no time.
    workers : int, optional
        The threads for a batch or a long FFT. The default is 1, and −1 means every
        processor.
    on_singular : {"raise", "nan"}, optional
        With ``"nan"``, the solution of each singular system is filled with NaN, and the
        others are solved.

    Returns
    -------
    ndarray, shape (..., n) or (..., n, k)
        The solution, as float64 or complex128.

    Raises
    ------
    LinAlgError
        If a matrix is singular, or if that backward error cannot be reached. In a
        batch, the message names the system.

    Warns
    -----
    LinAlgWarning
        If a condition number is above 1e14, so that no digit may be correct.
        The solution then fits `b` about as well as that of pivoted LU.

    See Also
    --------
    ToeplitzOperator.solve : Keeps the factorization for later right-hand sides.

    Examples
    --------
    >>> from scipy_toeplitz_eig import solve_toeplitz
    >>> solve_toeplitz(([4, 1, 0], [4, 2, 1]), [7, 7, 5])
    array([1., 1., 1.])
    >>> solve_toeplitz([[2, 0], [0, 1]], [2, 6])
    array([[1., 3.],
           [6., 2.]])
    """
    systems, threads = Systems.read(c_or_cr, b, "b", square=True), as_workers(workers)
    if on_singular != "raise":
        check_choice(on_singular, "on_singular", ("raise", "nan"))
    nan_if_singular = on_singular == "nan"
    if not systems.is_single():
        return _solve_batch(systems, check_finite, threads, nan_if_singular)
    # The compiled solve fails on what is not finite, which spares it a separate check.
    if found := solve_at_once(*systems):
        x, warning = found[0], accuracy_warning(found[1])
    else:
        options = DEFAULT_OPTIONS.with_workers(threads)
        x, warning = _solve_one(systems, options, check_finite, nan_if_singular)
    if warning:
        warn(warning)
    return x


def _solve_one(
    system: Systems, options: FFTOptions, check_finite: bool, nan_if_singular: bool
) -> tuple[Array, str]:
    """Return the solution, with NaN for what is not finite, and any warning."""
    sides = system.operands
    if not sides.size:
        if check_finite:
            system.check_finite("b")
        return np.empty_like(sides), ""
    column, row = system.edges()
    sizes = [core.largest(column), 0.0 if system.rows is None else core.largest(row)]
    matrix_is_finite = sizes[0] < np.inf > sizes[1]
    sides_are_finite = core.largest(sides) < np.inf
    if check_finite and not (matrix_is_finite and sides_are_finite):
        system.check_finite("b")
    if not matrix_is_finite:
        return np.full_like(sides, np.nan), ""
    hermitian = system.rows is None and not column.item(0).imag
    solver = Solver(column, row, options, hermitian, max(sizes))
    try:
        if sides_are_finite:
            return solver.solve(sides)
        finite = np.isfinite(sides).all(axis=0)
        x, warning = solver.solve(np.where(finite, sides, 0))
        return np.where(finite, x, np.nan), warning
    except LinAlgError:
        if not (nan_if_singular and solver.is_singular):
            raise
        return np.full_like(sides, np.nan), ""


def _solve_batch(
    systems: Systems,
    check_finite: bool,
    workers: int,
    nan_if_singular: bool,
) -> Array:
    batch = Batch(systems, "b")
    _, n, k = batch.results.shape
    conditions = np.zeros(batch.count)
    together = batch.has_one_matrix and batch.count > 1 and n > MAX_REPEATED_ORDER

    def solve_directly(where: slice) -> None:
        core.solve(*batch[where], batch.results[where], None, conditions[where])

    if batch.results.size and is_direct(batch.full_shape(), k) and not together:
        batch.run_in_chunks(solve_directly, workers)
    left = np.flatnonzero((conditions == 0) | (conditions > MAX_CONDITION))
    if check_finite and left.size:
        systems.check_finite("b")
    if not batch.results.size:
        return batch.result()

    options = DEFAULT_OPTIONS.with_workers(workers if together or len(left) == 1 else 1)
    warnings: dict[int, str] = {}

    def solve(system: Systems, position: int = 0) -> Array:
        try:
            x, warnings[position] = _solve_one(system, options, False, nan_if_singular)
        except LinAlgError as error:
            raise LinAlgError(f"{batch.label(position)}: {error}") from None
        return x

    def solve_at(position: int) -> None:
        batch.results[position] = solve(batch[position], position)

    if together:
        batch.run_together(solve)
    elif left.size:
        list(map_in_threads(solve_at, left.tolist(), min(workers, len(left))))
    if warned := sorted(position for position in warnings if warnings[position]):
        others = f" and {len(warned) - 1} more" if len(warned) > 1 else ""
        warn(f"{batch.label(warned[0])}{others}: {warnings[warned[0]]}", stacklevel=3)
    return batch.result()
