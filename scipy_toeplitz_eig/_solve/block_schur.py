"""A superfast Schur algorithm for any Toeplitz matrix, with pivoting inside blocks.

Let t(z) = Σ t[k] zᵏ. After m steps, u and v are the pair whose Bezoutian inverts the
leading block of order m, so t·u and t·v lack the powers 1 … m − 1. What remains are the
"residuals": a lower part with the powers 0, −1, … and an upper part with m, m + 1, ….
Another s steps multiply (u, v) by a 2×2 polynomial "transfer" that depends on s + 1
terms of each part, so some steps can be taken first and applied to the rest by FFT.

A leaf finds its transfer by dense LU. Only the leading minors at the ends of leaves
matter, but a small one there spoils the result, which must therefore be checked.
"""

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_lapack_funcs

from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._solve.determinant import (
    SlogdetResult,
    determinant_of,
    signed_pivots,
)
from scipy_toeplitz_eig._types import Array


def block_schur(
    column: Array, row: Array, leaf: int, options: FFTOptions
) -> tuple[Array, SlogdetResult]:
    """Return the pair and the determinant, through the orders n − k·leaf."""
    n = len(column)
    # At order 0, u = 0 and v = 1. The two parts of u's residual cancel.
    residuals = np.zeros((4, n + 1), column.dtype)
    residuals[0, 0], residuals[2, 0] = 1, -1
    residuals[1, 1:n], residuals[3, :n] = row[1:], column
    recursion = _Recursion(column.dtype, leaf, options)
    pair = recursion.transfer(residuals)[1::2]
    return pair.copy(), determinant_of(np.concatenate(recursion.pivots))


class _Recursion:
    """Residuals are the rows (lower u, lower v, upper u, upper v).

    A transfer is the rows (A, B, C, D), with u' = Au + Bv and v' = Cu + Dv.
    """

    def __init__(self, dtype: np.dtype, leaf: int, options: FFTOptions) -> None:
        self.pivots: list[Array] = []
        self._dtype, self._leaf, self._options = dtype, leaf, options
        self._gesv, self._getrs = get_lapack_funcs(("gesv", "getrs"), dtype=dtype)
        self._layouts: dict[int, Array] = {}

    def transfer(self, residuals: Array) -> Array:
        steps = residuals.shape[1] - 1
        if steps <= self._leaf:
            return self._dense_transfer(residuals)
        head = steps - (self._leaf << ((steps - 1) // self._leaf).bit_length() - 1)
        first = self.transfer(residuals[:, : head + 1])
        with borrow(fast_length(steps + 1), self._dtype, 4, self._options) as transform:
            # Lower parts are stored backwards, so they take the reversed transfer.
            backwards = transform.forward(first[:, ::-1].copy()).copy()
            forwards = transform.forward(first).copy()
            spectrum = transform.forward(residuals)
            spectrum[:2] = _times(backwards, spectrum[:2])
            spectrum[2:] = _times(forwards, spectrum[2:])
            # The products wrap around, but only onto powers below `head`.
            second = self.transfer(transform.backward(head, steps + 1))
            spectrum = transform.forward(second)
            spectrum[::2], spectrum[1::2] = (
                _times(spectrum, forwards[::2]),
                _times(spectrum, forwards[1::2]),
            )
            return transform.backward(0, steps + 1)

    def _dense_transfer(self, residuals: Array) -> Array:
        """Solve for the transfer that clears s terms of each part.

        It keeps v monic, and u of lower degree with a residual that starts with 1.
        The system's determinant is then that of the s steps.
        """
        s = residuals.shape[1] - 1
        if s not in self._layouts:
            self._layouts[s] = _layout(s)
        matrix = np.append(residuals, 0).take(self._layouts[s]).T
        transfer = np.zeros((4, s + 1), self._dtype)
        transfer[2:, s] = -residuals[1, 0] / residuals[0, 0], 1
        sides = np.zeros((2, 2 * s), self._dtype)
        sides[0, 0], sides[1, :s] = 1, -transfer[2:, s] @ residuals[:2, :0:-1]
        lu, interchanges, solution, info = self._gesv(matrix, sides.T, True)
        if info or not np.isfinite(solution).all():
            raise LinAlgError("a leading minor is singular")
        self.pivots.append(signed_pivots(lu.diagonal(), interchanges))

        # Near a small minor u and v are almost parallel, which would square the loss
        # of accuracy. So v is solved for again, with the multiple of u taken out.
        sizes = np.abs(residuals).sum(axis=1)
        u, v = solution.T * np.repeat(sizes[:2] + sizes[2:], s)
        sides[1, 0] -= np.vdot(u, v) / np.vdot(u, u)
        solution[:, 1] = self._getrs(lu, interchanges, sides[1])[0]
        transfer[:, :s] = solution.T.reshape(4, s)
        return transfer


def _layout(s: int) -> Array:
    """Return where each entry of a leaf's transposed matrix lies among the residuals.

    The matrix is [[U(lower u), U(lower v)], [L(upper u), L(upper v)]], with triangular
    Toeplitz blocks. Index −1 stands for zero.
    """
    lags = np.subtract.outer(np.arange(s), np.arange(s))
    blocks = [
        np.where(lag >= 0, lag + part * (s + 1), -1)
        for part, lag in enumerate([-lags, -lags, lags, lags])
    ]
    return np.block([blocks[:2], blocks[2:]]).T.copy()


def _times(matrix: Array, vector: Array) -> Array:
    """Multiply a 2×2 matrix, given as four rows, by a vector at every point."""
    return matrix[::2] * vector[0] + matrix[1::2] * vector[1]
