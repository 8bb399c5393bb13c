"""The inverse of a Toeplitz matrix, in transforms of about its own order.

Let u and v be polynomials of degree n that span the kernel of T's rows 1 … n − 1,
extended by one column, with T u[:n] = e₁, u[n] = 0 and v[n] = 1. This "pair" gives
T⁻¹ = L(u) U(v) − L(v) U(u), their Bezoutian. L(x) is lower triangular Toeplitz with
first column x[0], …, x[n − 1], and U(x) is upper triangular with first row x[n], …,
x[1]. The Gohberg–Semencul formula is the case v[0] = 0.

Let S(x) and C(x) be the skew-circulant and the circulant of x, of any order m ≥ n, and
let Σ negate the powers from n on. Then T⁻¹ is the corner of

    (C(z⁻ⁿv) Σ S(u) − C(z⁻ⁿu) Σ S(v)) / 2.

For m = n this is the formula of Ammar and Gader.
"""

import math

import numpy as np

from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array


class _Term:
    """C(outer)ᴴ Σ S(inner) times `scale`, for polynomials of degree up to n.

    C(z⁻ⁿx) is the adjoint of the circulant of x's conjugate reversal.
    """

    def __init__(
        self, inner: Array, outer: Array, scale: float, n: int, options: FFTOptions
    ) -> None:
        self._length = length = fast_length(n)
        self._options = options
        skew, cyclic = self.spectra = np.empty((2, length), complex)
        with borrow(length, complex, None, options) as transform:
            transform.evaluate(_wrapped(inner, length, -1), skew)
            transform.evaluate(_wrapped(outer, length, 1), cyclic, cyclic=True)
        skew *= scale
        np.conjugate(cyclic, out=cyclic)

    def __call__(self, x: Array) -> Array:
        """Apply it to a contiguous complex vector, or to each row of a block."""
        rows, spectra = None if x.ndim == 1 else len(x), self.spectra
        with borrow(self._length, complex, rows, self._options) as transform:
            return transform.multiply_twice(x, spectra[0], spectra[1])


def _wrapped(polynomial: Array, length: int, sign: int) -> Array:
    """Return the complex remainder modulo z^length − sign."""
    if len(polynomial) <= length:
        return np.ascontiguousarray(polynomial, complex)
    remainder = polynomial[:-1].astype(complex)
    remainder[0] += sign * polynomial[-1]
    return remainder


class Bezoutian:
    """T⁻¹, from the rows u and v of `pair`.

    Its terms cancel, so a solve is not backward stable. If u and v are orthogonal or T
    is definite, they are not much larger than T⁻¹.
    """

    def __init__(self, pair: Array, options: FFTOptions = DEFAULT_OPTIONS) -> None:
        (u, v), n = pair, pair.shape[1] - 1
        if pair.dtype.kind == "c":
            factors = [(u, v[::-1].conj(), 0.5), (v, u[::-1].conj(), -0.5)]
        else:
            # Two real terms are the real part of one, if u and v are of one size.
            ratio = 2.0 ** math.frexp(norms(v) / norms(u))[1]
            both = np.empty(n + 1, complex)
            both.real, both.imag = u * ratio, v
            factors = [(both, -1j * both[::-1], 0.5 / ratio)]
        self._terms = [_Term(*each, n, options) for each in factors]

    def solve(self, x: Array) -> Array:
        """Apply the inverse to a vector, or to each row of `x`."""
        operand = np.ascontiguousarray(x, complex)
        y = self._terms[0](operand)
        if len(self._terms) == 1:
            return y.real.copy()
        y += self._terms[1](operand)
        return y

    def sizes(self) -> tuple[float, float]:
        """Return a bound on the norm, and the factor by which roundings reach a result.

        A rounding is spread over all frequencies, so it meets one spectrum's mean
        where the operand can meet its peak.
        """
        bound = gain = 0.0
        for term in self._terms:
            (_, a, a_peak), (_, b, b_peak) = map(
                core.norms, term.spectra[:, None, None]
            )
            bound += a_peak * b_peak
            gain += (a_peak * b + a * b_peak) / math.sqrt(term.spectra.shape[1])
        return bound, gain


class GohbergSemencul:
    """The Bezoutian of a Hermitian matrix, whose second term mirrors the first.

    With the predictor a and the last pivot E, u is a/E, and v is a's conjugate reversal
    times z. J below is the reversal.
    """

    def __init__(
        self, factorization: Factorization, options: FFTOptions = DEFAULT_OPTIONS
    ) -> None:
        self.predictor = factorization.predictor
        self.pivot = float(factorization.pivots[-1])
        self._options = options

    def solve(self, x: Array) -> Array:
        """Apply the inverse to a vector, or to each row of `x`."""
        if x.dtype.kind == "c":
            mirror = x[..., ::-1].conj()
            y = self.half_solve(x)
            y += self.half_solve(mirror)[..., ::-1].conj()
            return y
        # A real matrix takes x and its reversal as the two parts of one operand.
        both = np.empty(x.shape, complex)
        both.real, both.imag = x, x[..., ::-1]
        y = self.half_solve(both)
        return y.real + y.imag[..., ::-1]

    @lazy
    def half_solve(self) -> _Term:
        """The map to y such that T⁻¹x = y + Jȳ, for a contiguous complex x = Jx̄."""
        a = np.ascontiguousarray(self.predictor, complex)
        return _Term(a, a, 0.5 / self.pivot, len(a), self._options)
