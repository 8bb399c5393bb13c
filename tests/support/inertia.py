"""Eigenvalue counts by Sylvester's law of inertia, in 144 bits or more.

Nothing here uses LAPACK or the package, so it can judge both.
"""

import math
from fractions import Fraction

import numpy as np
import scipy.fft
from flint import acb, acb_mat, arb, ctx

# The largest entry is scaled to about one, and numbers are integer multiples of a power
# of two: the first up to the order given, and the second beyond it.
BITS, MAX_PRECISE_ORDER, FEWER_BITS = 256, 4096, 144
# The shift is lowered by √2 times this power of two, under a thousandth of a rounding,
# so that no leading minor is singular. A pivot that small costs twice as many bits.
NUDGE = -66
LEAF_STEPS = 40
# Long polynomials are arrays of signed digits, whose products an FFT computes exactly.
DIGIT_BITS = 16
BASE = 2.0**DIGIT_BITS


def count_below(c, shift):
    """Return the number of eigenvalues under `shift`, which may be a `Fraction`.

    `c` is a Hermitian Toeplitz matrix's first column, which takes O(n log² n), or any
    dense Hermitian matrix. An eigenvalue equal to the shift is not counted, nor is one
    within 2⁻⁶⁴ of it, relative to the largest entry of the unshifted matrix.
    """
    c = np.asarray(c)
    c = c.astype(complex if np.iscomplexobj(c) else float)
    largest = max(np.abs(c.real).max(), np.abs(c.imag).max())
    if largest == 0 or abs(shift) == math.inf:
        return len(c) * bool(shift > 0)
    exponent = -math.frexp(largest)[1]
    bits = BITS if len(c) <= MAX_PRECISE_ORDER else FEWER_BITS
    shift = round(Fraction(shift) * Fraction(2) ** (exponent + bits))
    shift -= math.isqrt(2 << 2 * (bits + NUDGE))
    real, imag = (np.ldexp(part, exponent + bits) for part in (c.real, c.imag))
    if c.ndim == 2:
        with ctx.workprec(2 * bits):
            matrix = acb_mat((real + 1j * imag).tolist())
            for i in range(len(c)):
                matrix[i, i] = acb(arb(real[i, i]) - shift)
            return _negative_eigenvalues(matrix)

    real, imag = ([int(x) for x in part.tolist()] for part in (real, imag))
    real[0], imag[0] = real[0] - shift, 0
    column = _digits([real, imag] if any(imag) else [real])
    recurrence = _Schur(bits, real[0])
    recurrence.run(np.stack([column[:, :-1], column[:, 1:]]), want_transfer=False)
    return recurrence.negative_pivots


def _negative_eigenvalues(matrix):
    """Add the inertia of the leading half to that of its Schur complement."""
    order, rows = matrix.nrows(), matrix.tolist()
    if order == 1:
        return int(rows[0][0].real.mid() < 0)
    halves = slice(order // 2), slice(order // 2, None)
    a, b, c, d = (acb_mat([row[j] for row in rows[i]]) for i in halves for j in halves)
    complement = (d - c * a.solve(b, algorithm="approx")).mid()
    return _negative_eigenvalues(a) + _negative_eigenvalues(complement)


class _Schur:
    """The superfast Schur recurrence, in fixed point.

    With γ = b(0)/a(0), a step takes the generator (a, b) to (a − γ̄b, (b − γa)/z), and
    a(0) is then the next pivot. So m steps multiply it by [[q*, p*], [p, q]]/zᵐ, where
    the star reverses and conjugates m + 1 coefficients. The transfer is (p, q).

    A pair of polynomials is an array indexed by polynomial, digit and power.
    """

    def __init__(self, bits, first_pivot):
        self.bits, self.negative_pivots = bits, int(first_pivot < 0)

    def run(self, generator, want_transfer=True):
        """Take a step for each power in `generator`, and count the negative pivots."""
        steps, is_complex = generator.shape[-1], np.iscomplexobj(generator)
        if steps <= LEAF_STEPS:
            return self._leaf(generator, want_transfer)
        half, size = steps // 2, scipy.fft.next_fast_len(steps + 1, real=True)
        forward = scipy.fft.fft if is_complex else scipy.fft.rfft
        backward = scipy.fft.ifft if is_complex else scipy.fft.irfft

        def multiply(matrix, pair, powers):
            product = backward(self._product(matrix, forward(pair, size)), size)
            return _carry(np.ascontiguousarray(product[..., powers]))

        first = self.run(generator[..., :half])
        matrix = forward(np.stack([first[::-1, :, ::-1].conj(), first]), size)
        second = self.run(
            multiply(matrix, generator, slice(half, steps)), want_transfer
        )
        if want_transfer:
            return multiply(matrix.swapaxes(0, 1), second, slice(steps + 1))
        return None

    def _product(self, matrix, pair):
        """Multiply transforms digit by digit, from two digits under the last place."""
        first, count = self.bits // DIGIT_BITS - 2, pair.shape[1]
        length = max(matrix.shape[2] + count - first, 1) + 3
        product = np.zeros((2, length, pair.shape[2]), complex)
        for i in range(max(first - count + 1, 0), matrix.shape[2]):
            skipped = max(first - i, 0)
            target = product[:, i + skipped - first : i + count - first]
            for j in (0, 1):
                target += matrix[:, j, i, None] * pair[j, skipped:]
        return product

    def _leaf(self, generator, want_transfer):
        # Here a sequence is a list of integers for its real part, and perhaps one for
        # its imaginary part. With p and q interleaved, one reversal gives q* and p*.
        a, b = (_integers(polynomial) for polynomial in generator)
        transfer = [[0, 1 << self.bits], [0, 0]][: len(a)]
        for _ in range(generator.shape[-1]):
            gamma = [[(part[0] << self.bits) // a[0][0]] for part in b]
            a, b = self._subtract(a, _star(gamma), b), self._subtract(b, gamma, a)
            self.negative_pivots += a[0][0] < 0
            a, b = [part[:-1] for part in a], [part[1:] for part in b]
            if want_transfer:
                transfer = self._subtract(transfer, gamma, _star(transfer))
                transfer = [[*part, 0, 0] for part in transfer]
        if not want_transfer:
            return None
        return (
            _digits(transfer).reshape(-1, generator.shape[-1] + 1, 2).transpose(2, 0, 1)
        )

    def _subtract(self, x, factor, y):
        """Return x − factor·y."""
        bits = self.bits
        if len(x) == 1:
            ((g,),) = factor
            return [[u - (g * v >> bits) for u, v in zip(*x, *y, strict=True)]]
        (g,), (h,) = factor
        return [
            [u - (g * v - h * w >> bits) for u, v, w in zip(x[0], *y, strict=True)],
            [u - (g * w + h * v >> bits) for u, v, w in zip(x[1], *y, strict=True)],
        ]


def _star(parts):
    return [parts[0][::-1], *([-x for x in reversed(part)] for part in parts[1:])]


def _carry(sums):
    """Round sums of digits' products, carry them, and drop the two lowest digits."""
    parts = sums.view(float)
    digits = np.rint(parts)
    assert np.abs(digits - parts).max() < 0.25, "the FFT was not exact"
    for i in range(digits.shape[1] - 1):
        carry = np.floor(digits[:, i] * (1 / BASE) + 0.5)
        digits[:, i] -= carry * BASE
        digits[:, i + 1] += carry
    used = np.flatnonzero(digits.any(axis=(0, 2))).max(initial=2)
    return digits[:, 2 : used + 1].view(sums.dtype)


def _offset(count):
    """Return the number whose `count` digits are all half the base."""
    return int.from_bytes(b"\x00\x80" * count, "little")


def _digits(parts):
    largest = max(max(map(abs, part)) for part in parts)
    count = (largest.bit_length() + 1) // DIGIT_BITS + 1
    offset = _offset(count)
    data = b"".join(
        (x + offset).to_bytes(2 * count, "little") for p in parts for x in p
    )
    digits = np.frombuffer(data, "<u2").reshape(len(parts), -1, count).mT - BASE / 2
    return digits[0] if len(parts) == 1 else digits[0] + 1j * digits[1]


def _integers(digits):
    offset, size = _offset(len(digits)), 2 * len(digits)
    parts = (digits.real, digits.imag) if np.iscomplexobj(digits) else (digits,)
    return [
        [
            int.from_bytes(data[i : i + size], "little") - offset
            for i in range(0, len(data), size)
        ]
        for data in ((part.T + BASE / 2).astype("<u2").tobytes() for part in parts)
    ]
