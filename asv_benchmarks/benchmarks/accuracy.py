"""The two calls that are measured, and one yardstick for every answer's error."""

from typing import Any, NamedTuple

import numpy as np
import scipy.fft

from scipy_toeplitz_eig import toeplitz_eigmin

from .peers import EPS, Pair, dense, fft_operator

# Up to this order, LAPACK is a cheap enough reference.
MAX_LAPACK_ORDER = 1024
# What `ToeplitzOperator.solve` promises.
MAX_BACKWARD_ERROR = 1e-13


class Call(NamedTuple):
    """What is asked of this package and of the peers alike."""

    tol: float
    vector: bool

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments of `toeplitz_eigmin`."""
        return {"tol": self.tol, "return_eigenvectors": self.vector}

    def run(self, c: np.ndarray, method: Any = "auto") -> Pair:
        """Return this package's answer, in the form of a peer's."""
        result = toeplitz_eigmin(c, method=method, **self.options)
        return (result[0][0], result[1][:, 0]) if self.vector else (result[0], None)


CALLS = {"value": Call(1e-8, False), "default": Call(0, True)}


class Reference:
    """The smallest eigenvalue of one matrix, to working precision.

    It is `value` if that is given, and LAPACK's at small orders. Otherwise it is the
    Rayleigh quotient, by scipy.fft, of `vector` or of this package's vector at tol=0.
    """

    def __init__(
        self,
        c: np.ndarray,
        value: float | None = None,
        vector: np.ndarray | None = None,
    ) -> None:
        n = len(c)
        self._operator = fft_operator(c)
        if value is None and n <= MAX_LAPACK_ORDER:
            value, _ = dense(c, 0, False)
        if value is None:
            if vector is None:
                _, vector = CALLS["default"].run(c)
            value = np.sum(vector.conj() * (self._operator @ vector)).real
        self.value = value
        self.allowance = allowance(n, norm_estimate(c))

    def error(self, pair: Pair, call: Call) -> float:
        """Return the error over tol·|λ| + δ, so that 1 is the most permitted.

        If the vector was asked for, its residual norm counts too.
        """
        value, vector = pair
        errors = [abs(value - self.value)]
        if call.vector:
            residual = self._operator @ vector - value * vector
            errors.append(np.linalg.norm(residual) / np.linalg.norm(vector))
        return float(np.max(errors) / (call.tol * abs(self.value) + self.allowance))


def allowance(n: int, norm: float | np.ndarray) -> float | np.ndarray:
    """Return δ, the rounding allowance of `toeplitz_eigmin`."""
    return max(256, 4 * np.sqrt(n)) * EPS * norm


def norm_estimate(c: np.ndarray) -> float:
    """Bound ‖T‖₂ closely from below, by the Rayleigh quotients of Fourier vectors."""
    n = len(c)
    sums = scipy.fft.fft((1 - np.arange(n) / n) * c, scipy.fft.next_fast_len(2 * n))
    return np.abs(2 * sums.real - c[0].real).max()


def product_error(c: np.ndarray, x: np.ndarray, product: np.ndarray) -> float:
    """Return the error of 64 entries of T·x against direct sums, over δ·max|x|."""
    n = len(c)
    diagonals = np.concatenate([c[::-1], c[1:].conj()])
    rows = np.linspace(0, n - 1, 64).astype(int)
    exact = [diagonals[n - 1 - row : 2 * n - 1 - row] @ x for row in rows]
    permitted = allowance(n, norm_estimate(c)) * np.abs(x).max()
    return float(np.abs(product[rows] - exact).max() / permitted)


def solve_error(c: np.ndarray, b: np.ndarray, x: np.ndarray) -> float:
    """Return the normwise backward error of T·x = b, over the promised one."""
    scale = norm_estimate(c) * np.linalg.norm(x) + np.linalg.norm(b)
    return float(np.linalg.norm(fft_operator(c) @ x - b) / scale / MAX_BACKWARD_ERROR)


def batch_error(
    matrices: np.ndarray, spectra: np.ndarray, result: Any, call: Call
) -> float:
    """Return the worst `Reference.error` of a batch, given LAPACK's `spectra`."""
    values, vectors = result if call.vector else (result, None)
    errors = np.abs(values[:, 0] - spectra[:, 0])
    if call.vector:
        residuals = matrices @ vectors - vectors * values[:, None]
        errors = np.maximum(errors, np.linalg.norm(residuals[..., 0], axis=1))
    rounding = allowance(spectra.shape[1], np.abs(spectra).max(axis=1))
    return float(np.max(errors / (call.tol * np.abs(spectra[:, 0]) + rounding)))


def eigenpairs_error(c: np.ndarray, values: np.ndarray, result: tuple) -> float:
    """Return the worst residual, or distance from the reference `values`, over δ."""
    w, v = result
    residuals = np.linalg.norm(fft_operator(c) @ v - v * w, axis=0)
    worst = max(residuals.max(), np.abs(np.sort(w) - values).max())
    return float(worst / allowance(len(c), norm_estimate(c)))


def bracket_error(columns: np.ndarray, result: tuple) -> float:
    """Return the worst residual or bracket width, over δ, of one column or a batch."""
    w, v, info = result
    errors = []
    for index in np.ndindex(columns.shape[:-1]):
        c, width = columns[index], np.max(info.upper[index] - info.lower[index])
        errors.append(eigenpairs_error(c, w[index], (w[index], v[index])))
        errors.append(width / allowance(len(c), norm_estimate(c)))
    return float(max(errors))
