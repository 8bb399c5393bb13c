"""An exact test of singularity, in O(n log² n).

Rounding hides a zero pivot, so the test works modulo a prime, and errs with a
probability of 1 / PRIME. A Toeplitz matrix is nonsingular just if the shortest linear
recurrence that generates its 2n − 1 diagonals has length n. Berlekamp and Massey's
algorithm finds that length. Its first m steps depend on m terms alone, so they can be
taken first and applied to the rest by FFT. A band takes O(n·bandwidth) without that.
"""

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.costs import MAX_DIRECT_MASSEY, MAX_MASSEY_LEAF
from scipy_toeplitz_eig._solve.products import shape_of
from scipy_toeplitz_eig._types import Array

PRIME = core.PRIME
# Sums of products of digits stay under 2^this, where an FFT errs by far less than ½.
EXACT_BITS = 46


def is_singular(column: Array, row: Array) -> bool:
    """Return whether the matrix is exactly singular."""
    n = len(column)
    residuals = np.zeros((2, 2 * n - 1), np.uint32)
    core.residues(column, row, residuals[0])
    residuals[1, 0] = 1
    if n <= MAX_DIRECT_MASSEY // 2 or shape_of(column, row).terms <= MAX_DIRECT_MASSEY:
        return core.massey(residuals, 0, None) != 1
    return _steps(residuals, 0, keep=False)[1] != 1


def as_residues(array: Array) -> Array:
    """Return a power of two times each entry, modulo the prime."""
    flat = np.ascontiguousarray(array).ravel()
    terms = np.empty(2 * len(flat) - 1, np.uint32)
    core.residues(flat, flat, terms)
    return terms[len(flat) - 1 :].astype(np.uint64).reshape(array.shape)


def has_dependent_columns(residues: Array) -> bool:
    """Eliminate the columns of any matrix, without divisions."""
    while residues.size:
        if not (pivots := np.flatnonzero(residues[:, 0])).size:
            return True
        row = residues[pivots[0]]
        multiples = (PRIME - residues[:, :1]) * row[1:] % PRIME
        residues = (row[0] * residues[:, 1:] + multiples) % PRIME
    return False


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
