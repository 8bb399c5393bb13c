"""Eigenvalue counts by Sylvester's law of inertia, in a few hundred bits.

Nothing here uses LAPACK or the package, so it can judge both.
"""

import math
from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb, ctx, fmpz, fmpz_poly

# Numbers are integer multiples of 2⁻ᴮᴵᵀˢ, and the largest entry is scaled to about one.
BITS = 256
ONE = fmpz(2) ** BITS
# The shift is lowered by this irrational amount, under 1e-5 roundings, so that no
# leading minor is singular. A pivot that small costs twice its exponent in bits.
NUDGE = math.isqrt(2 << 2 * (BITS - 70))
LEAF_STEPS = 16


def count_below(c, shift):
    """Return the number of eigenvalues under `shift`, which may be a `Fraction`.

    `c` is a Hermitian Toeplitz matrix's first column, which takes O(n log² n), or any
    dense Hermitian matrix. An eigenvalue equal to the shift is not counted, nor is one
    within 2⁻⁶⁹ of it, relative to the largest entry of the unshifted matrix.
    """
    c = np.asarray(c)
    c = c.astype(complex if np.iscomplexobj(c) else float)
    largest = max(np.abs(c.real).max(), np.abs(c.imag).max())
    if largest == 0 or abs(shift) == math.inf:
        return len(c) * bool(shift > 0)
    exponent = -math.frexp(largest)[1]
    shift = round(Fraction(shift) * Fraction(2) ** (exponent + BITS)) - NUDGE
    real, imag = (np.ldexp(part, exponent + BITS) for part in (c.real, c.imag))
    if c.ndim == 2:
        with ctx.workprec(2 * BITS):
            matrix = acb_mat((real + 1j * imag).tolist())
            for i in range(len(c)):
                matrix[i, i] = acb(arb(real[i, i]) - shift)
            return _negative_eigenvalues(matrix)

    real, imag = ([int(x) for x in part.tolist()] for part in (real, imag))
    real[0], imag[0] = real[0] - shift, 0
    column = fmpz_poly(real)
    if any(imag):
        column = _ComplexPolynomial(column, fmpz_poly(imag))
    pivots = [real[0]]
    _schur(column, column.right_shift(1), len(c) - 1, pivots, wanted=False)
    return sum(pivot < 0 for pivot in pivots)


def _negative_eigenvalues(matrix):
    """Add the inertia of the leading half to that of its Schur complement."""
    order, rows = matrix.nrows(), matrix.tolist()
    if order == 1:
        return int(rows[0][0].real.mid() < 0)
    halves = slice(order // 2), slice(order // 2, None)
    a, b, c, d = (acb_mat([row[j] for row in rows[i]]) for i in halves for j in halves)
    complement = (d - c * a.solve(b, algorithm="approx")).mid()
    return _negative_eigenvalues(a) + _negative_eigenvalues(complement)


def _schur(a, b, steps, pivots, wanted=True):
    """Take Schur steps on the generator (a, b), and append their pivots.

    With γ = b(0)/a(0), a step is (a, b) ← (a − γ̄b, (b − γa)/z). Return (p, q), if
    `wanted`, such that all m steps take b to (pa + qb)/zᵐ, and a to (q*a + p*b)/zᵐ⁻¹.
    The star reverses and conjugates m coefficients.
    """
    a, b = a.truncate(steps), b.truncate(steps)
    if steps <= LEAF_STEPS:
        return _schur_leaf(a, b, steps, pivots)
    half = steps // 2
    p, q = _schur(a, b, half, pivots)
    p_star, q_star = _star(p, half), _star(q, half)
    a, b = (
        (q_star * a + p_star * b).right_shift(half - 1).truncate(steps - half) // ONE,
        (p * a + q * b).right_shift(half).truncate(steps - half) // ONE,
    )
    r, s = _schur(a, b, steps - half, pivots, wanted)
    if not wanted:
        return None, None
    r = r.left_shift(1)
    return (r * q_star + s * p) // ONE, (r * p_star + s * q) // ONE


def _schur_leaf(a, b, steps, pivots):
    # The transfer rides behind the generator, so one update serves both.
    span = 2 * steps + 1
    one = a * 0 + ONE
    a, b = a + one.left_shift(span), b + one.left_shift(2 * span)
    for _ in range(steps):
        pivot = _real(a)[0]
        gamma = b.truncate(1) * ONE // pivot
        a, b = a - _star(gamma, 1) * b // ONE, (b - gamma * a // ONE).right_shift(1)
        pivots.append(_real(a)[0])
    return (b.right_shift(i * span - steps).truncate(steps) for i in (1, 2))


def _real(p):
    return p if isinstance(p, fmpz_poly) else p.real


def _star(p, length):
    if not isinstance(p, fmpz_poly):
        return _ComplexPolynomial(_star(p.real, length), -_star(p.imag, length))
    if length == 1:
        return p
    return fmpz_poly(p.coeffs()[::-1]).left_shift(length - p.length())


class _ComplexPolynomial:
    """The part of `fmpz_poly` that the recurrence needs, over the Gaussian integers."""

    def __init__(self, real, imag):
        self.real, self.imag = real, imag

    def __add__(self, other):
        if isinstance(other, fmpz):
            return type(self)(self.real + other, self.imag)
        return type(self)(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other):
        return type(self)(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other):
        if not isinstance(other, type(self)):
            return type(self)(self.real * other, self.imag * other)
        reals, imags = self.real * other.real, self.imag * other.imag
        both = (self.real + self.imag) * (other.real + other.imag)
        return type(self)(reals - imags, both - reals - imags)

    def __floordiv__(self, divisor):
        return type(self)(self.real // divisor, self.imag // divisor)

    def truncate(self, length):
        return type(self)(self.real.truncate(length), self.imag.truncate(length))

    def left_shift(self, count):
        return type(self)(self.real.left_shift(count), self.imag.left_shift(count))

    def right_shift(self, count):
        return type(self)(self.real.right_shift(count), self.imag.right_shift(count))
