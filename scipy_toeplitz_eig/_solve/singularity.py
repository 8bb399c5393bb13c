"""An exact test of singularity, in O(n log² n).

Rounding hides a zero pivot, so the test works modulo a prime, and errs with a
probability of 1 / PRIME. A Toeplitz matrix is nonsingular just if the shortest linear
recurrence that generates its 2n − 1 diagonals has length n. Berlekamp and Massey's
algorithm finds that length. Its first m steps depend on m terms alone, so they can be
taken first and applied to the rest by FFT. A band takes O(n·bandwidth) without that.
"""

from functools import cache

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.costs import MAX_DIRECT_MASSEY, MAX_MASSEY_LEAF
from scipy_toeplitz_eig._solve.edges import band_of
from scipy_toeplitz_eig._types import Array

PRIME = core.PRIME
IMAGINARY_UNIT = pow(2, (PRIME - 1) // 4, PRIME)
# Sums of products of digits stay under 2^this, where an FFT errs by far less than ½.
EXACT_BITS = 46


def is_singular(column: Array, row: Array) -> bool:
    """Return whether the matrix is exactly singular."""
    n, below, above = len(column), core.bandwidth(column, 0), core.bandwidth(row, 0)
    band = band_of(column, row, below, above)
    terms = _residues(band.real)
    if band.dtype.kind == "c":
        terms = (terms + IMAGINARY_UNIT * _residues(band.imag)) % PRIME
    residuals = np.zeros((2, 2 * n - 1), np.uint32)
    residuals[0, n - 1 - above : n + below], residuals[1, 0] = terms, 1
    if len(band) <= MAX_DIRECT_MASSEY:
        return core.massey(residuals, 0, None) != 1
    return _steps(residuals, 0, keep=False)[1] != 1


def _steps(residuals: Array, excess: int, keep: bool) -> tuple[Array, int]:
    """Do as `core.massey`. Without `keep`, the transfer is of no use."""
    steps = residuals.shape[1]
    if steps <= MAX_MASSEY_LEAF:
        transfer = np.empty((2, 2, steps + 1), np.uint32)
        return transfer, core.massey(residuals.astype(np.uint32, "C"), excess, transfer)
    half = steps // 2
    first, excess = _steps(residuals[:, :half], excess, keep=True)
    # The product wraps around, but only onto powers below `half`.
    rest = _product(first, residuals[:, None], steps)[:, 0, half:steps]
    second, excess = _steps(rest, excess, keep)
    if keep:
        second = _product(second, first, steps + 1)[..., : steps + 1]
    return second, excess


def _product(left: Array, right: Array, minimum: int) -> Array:
    """Multiply matrices of polynomials, cyclically with at least `minimum` terms."""
    length = scipy.fft.next_fast_len(minimum, real=True)
    count = -(-32 // ((EXACT_BITS - length.bit_length()) // 2))
    bits = -(-32 // count)
    ours, theirs = (
        scipy.fft.rfft(_digits(matrix, bits, count), length) for matrix in (left, right)
    )
    spectra = np.zeros((2 * count - 1, *theirs.shape[1:]), complex)
    for place, digit in enumerate(ours):
        for inner in range(2):
            spectra[place : place + count] += (
                digit[:, inner, None] * theirs[:, None, inner]
            )
    product = np.zeros((*right.shape[:2], length), np.int64)
    for digit in np.rint(scipy.fft.irfft(spectra, length)).astype(np.int64)[::-1]:
        product = (product << bits) + digit
        # NumPy vectorises the quotient by a scalar, but not the remainder.
        product -= product // PRIME * PRIME
    return product


def _digits(numbers: Array, bits: int, count: int) -> Array:
    """Return signed digits of least magnitude, from the lowest place up."""
    digits, numbers = np.empty((count, *numbers.shape)), numbers.astype(np.int64)
    for place in range(count - 1):
        carry = (numbers + (1 << bits - 1)) >> bits
        digits[place], numbers = numbers - (carry << bits), carry
    digits[-1] = numbers
    return digits


def _residues(values: Array) -> Array:
    """Return the numbers modulo PRIME, all multiplied by one power of two."""
    fractions, exponents = np.frexp(values)
    return (fractions * 2.0**53).astype(np.int64) % PRIME * _powers()[exponents] % PRIME


@cache
def _powers() -> Array:
    """Return 2ᵉ modulo PRIME for every exponent e, with negative ones from the end."""
    exponents = [*range(1025), *range(-1074, 0)]
    return np.array([pow(2, e, PRIME) for e in exponents], np.int64)
