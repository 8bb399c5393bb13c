"""Multiply by Toeplitz matrices, one or a batch, with SciPy's arguments."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._linalg.systems import Batch, Systems
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._solve import (
    SAFE_MAGNITUDE,
    is_direct_product,
    multiply_at_once,
    products_of,
    shape_of,
)
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_workers


@standard_arithmetic
def matmul_toeplitz(
    c_or_cr: ArrayLike | tuple[ArrayLike, ArrayLike],
    x: ArrayLike,
    check_finite: bool = False,
    workers: int | None = None,
) -> Array:
    """Return T @ x for a Toeplitz matrix T of any shape, or for a batch of them.

    It takes the place of `scipy.linalg.matmul_toeplitz`.

    Parameters
    ----------
    c_or_cr : array_like or tuple of two array_like
        The first column `c`, of shape ``(..., m)``, or ``(c, r)`` with the first row,
        of shape ``(..., n)``, whose first entry is ignored. The default row is
        ``conj(c)``.
    x : array_like, shape (n,) or (..., n, k)
        A vector, or a block of columns. The leading axes of `c`, `r` and `x` broadcast
        against each other.
    check_finite : bool, optional
        Whether NaN or inf in the input raises an error. Otherwise it may spread to a
        whole column of the product.
    workers : int, optional
        The threads for a batch or a long FFT. The default is 1, and −1 means every
        processor.

    Returns
    -------
    ndarray, shape (..., m) or (..., m, k)
        The product, as float64 or complex128.

    See Also
    --------
    ToeplitzOperator : Keeps the matrix's spectrum for later products.

    Examples
    --------
    >>> from scipy_toeplitz_eig import matmul_toeplitz
    >>> matmul_toeplitz(([1, 2, 3], [1, 4]), [1, 1])
    array([5., 3., 5.])
    """
    systems, threads = Systems.read(c_or_cr, x, "x", square=False), as_workers(workers)
    if check_finite:
        systems.check_finite("x")
    if systems.is_single():
        return _multiply_one(systems, threads)
    batch = Batch(systems, "x")

    def multiply(where: slice) -> None:
        if is_direct_product(batch.full_shape(), batch.results.shape[2]):
            core.direct_product(*batch[where], batch.results[where])
            return
        for position in range(batch.count)[where]:
            batch.results[position] = _multiply_one(batch[position], 1)

    if batch.results.size and batch.stack.operands.size:
        if batch.has_one_matrix:
            batch.run_together(partial(_multiply_one, workers=threads))
        else:
            batch.run_in_chunks(multiply, threads)
    return batch.result()


def _multiply_one(system: Systems, workers: int) -> Array:
    column, row, operand = system
    shape = (len(column), *operand.shape[1:])
    if not (operand.size and len(column)):
        return np.zeros(shape, operand.dtype)
    band = shape_of(column, column if row is None else row)
    if (product := multiply_at_once(column, row, band, operand)) is not None:
        return product
    column, row = system.edges()
    sizes = [core.largest(array) for array in (column, row, operand)]
    if not sizes[0] < np.inf > sizes[1]:
        return np.full(shape, np.nan, operand.dtype)
    safe = SAFE_MAGNITUDE["d"]
    if not (1 / safe < max(sizes[:2]) < safe and 1 / safe < sizes[2] < safe):
        with np.errstate(invalid="ignore"):
            return ToeplitzOperator(column, row, workers=workers) @ operand
    options = DEFAULT_OPTIONS.with_workers(workers)
    multiply = products_of(column, row, max(sizes[:2]), 0, column.dtype, options, 1)
    return multiply(operand.reshape(len(operand), -1).T).T.reshape(shape)
