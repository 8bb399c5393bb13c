"""The Lanczos process on a shifted inverse, in both symmetry classes at once.

Its vectors equal their conjugate reversal, which halves the cost of a solve, and are
stored as the real and imaginary parts of their first halves. For a real matrix those
are the even and the odd class. For a complex one they make up a single class.
"""

import math

import numpy as np
from scipy.linalg import LinAlgError, blas, lapack

from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._krylov import orthonormalise
from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._types import Array, FloatArray

# The basis holds at most this many vectors of length n.
MAX_STEPS = 16
# A new direction this much shorter than the solve's result is only rounding noise.
EXHAUSTED = 1e-14


class InverseLanczos:
    """Krylov spaces of `sign` times an inverse, and their largest Ritz values.

    Every vector is orthogonalised against the whole basis, as the inverse is inexact.

    Attributes
    ----------
    values, residuals, gaps
        For each class: the largest Ritz value, its residual norm, and its distance
        from the next Ritz value (zero after the first step).
    has_room
        Whether another step can be taken.
    """

    def __init__(self, inverse: GohbergSemencul, start: FloatArray, sign: int) -> None:
        self._inverse, self._sign, self.steps = inverse, sign, 0
        self._order, self._is_real = len(inverse.predictor), len(start) == 2
        self._basis = np.empty((MAX_STEPS + 1, *start.shape))
        self._basis[0] = normalised(start)
        self._alphas, self._betas = np.zeros((2, len(start), MAX_STEPS))
        self.values, self.residuals, self.gaps = ([0.0] * len(start) for _ in range(3))
        self._coordinates = [np.empty(0)] * len(start)
        self.has_room = True

    def step(self) -> None:
        """Take one solve."""
        k, basis = self.steps, self._basis
        self.steps += 1
        image = self._inverse.half_solve(_unfolded(basis[k], self._order))
        _fold(image, basis[k + 1], self._sign)
        self.has_room = False
        for home, following in enumerate(basis[k + 1]):
            rows, alphas, betas = (
                basis[: k + 1, home],
                self._alphas[home],
                self._betas[home],
            )
            # The three-term recurrence first, then the whole basis for what that left.
            if k:
                blas.daxpy(rows[k - 1], following, a=-betas[k - 1])
            alphas[k] = alpha = blas.ddot(rows[k], following)
            blas.daxpy(rows[k], following, a=-alpha)
            beta = orthonormalise(following, rows)
            values, vectors, status = lapack.dstev(alphas[: k + 1], betas[: max(k, 1)])
            if status and np.isfinite(alpha + beta):
                raise LinAlgError("a projected eigenproblem did not converge")
            if not beta > EXHAUSTED * max(values.item(k), -values.item(0)):
                beta, following[:] = 0.0, 0.0
            betas[k], self._coordinates[home] = beta, vectors[:, k]
            self.values[home] = values.item(k)
            self.gaps[home] = values.item(k) - values.item(max(k - 1, 0))
            self.residuals[home] = beta * abs(vectors.item(k, k))
            self.has_room = self.has_room or (beta > 0 and self.steps < MAX_STEPS)

    def errors(self) -> tuple[float, float]:
        """Return a likely and a cautious bound on the error of 1 / max(values).

        A Ritz value errs by its residual r at most, and by r²/gap once it is isolated.
        A class that trails counts too, since it may yet overtake.
        """
        likely = cautious = top = max(self.values)
        for value, r, gap in zip(self.values, self.residuals, self.gaps, strict=True):
            likely = max(likely, value + (r if gap <= 2 * r else 2 * r * (r / gap)))
            cautious = max(cautious, value + 2 * r)
        return 1 / top - 1 / likely, 1 / top - 1 / cautious

    def ritz_parts(self) -> FloatArray:
        """Return the inverse times each class's Ritz vector, without another solve.

        The Ritz vector itself keeps traces of large eigenvalues. The inverse barely
        sees those, but they would spoil a Rayleigh quotient of the matrix.
        """
        k, parts = self.steps, np.empty(self._basis.shape[1:])
        for home, y in enumerate(self._coordinates):
            weights = np.append(y * self.values[home], y[-1] * self._betas[home, k - 1])
            np.matmul(weights, self._basis[: k + 1, home], out=parts[home])
        return normalised(parts)

    def vector(self, parts: FloatArray, home: int) -> Array:
        """Return the vector of one class, which is exactly symmetric or skew."""
        x = _unfolded(parts, self._order)
        return (x.imag if home else x.real).copy() if self._is_real else x


def parts_of(x: Array) -> FloatArray:
    """Return a multiple of the coordinates of `x`, with a row for each class."""
    parts = np.empty((2, (len(x) + 1) // 2))
    if x.dtype.kind == "f":
        _fold(x * (1 + 1j), parts, 1)
        return parts
    # Of the phases that an eigenvector may have, this one makes it symmetric.
    _fold(x * np.exp(-0.5j * np.angle(x @ x[::-1])), parts, 1)
    return parts.reshape(1, -1)


def normalised(parts: FloatArray) -> FloatArray:
    """Return the rows scaled to unit length, leaving zero rows as they are."""
    lengths = norms(parts)
    return parts * (1 / (lengths + (lengths == 0)))[:, None]


def _fold(y: Array, parts: FloatArray, sign: int) -> None:
    """Store the first half of sign·(y + Jȳ). A middle entry has half the weight."""
    even, odd = parts.reshape(2, -1)
    front, back = y[: len(even)], y[::-1][: len(even)]
    np.add(front.real, back.real, out=even)
    np.subtract(front.imag, back.imag, out=odd)
    if len(y) % 2:
        even[-1] *= math.sqrt(0.5)
    if sign < 0:
        np.negative(parts, out=parts)


def _unfolded(parts: FloatArray, order: int) -> Array:
    """Return the symmetric vector whose first half `parts` stores."""
    x, size = np.empty(order, complex), (order + 1) // 2
    front = x[:size]
    front.real, front.imag = parts.reshape(2, size)
    if order % 2:
        front[-1] = front[-1].real * math.sqrt(2)
    np.conjugate(front[: order // 2][::-1], out=x[size:])
    return x
