"""The last touches to a solution: its vectors' phase, and the ends of the range."""

import numpy as np

from scipy_toeplitz_eig._bracket import Solution
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import entry_name

# Eigenvectors are symmetric in modulus, so "the largest entry" would be a tie that
# rounding decides. The first entry that reaches this share of the largest is not.
LEADING_SHARE = 0.9
SMALLEST_NORMAL = 2.0**-1022


def fix_phases(vectors: Array) -> Array:
    """Return the columns, each turned so that its leading entry is positive."""
    moduli = np.abs(vectors)
    large = moduli >= LEADING_SHARE * moduli.max(axis=-2, keepdims=True)
    if vectors.shape[1:] == (1,):
        index = (large.argmax(), 0)
        result = vectors * (vectors[index].conjugate() / moduli[index])
        result[index] = moduli[index]
        return result
    rows = large.argmax(axis=-2, keepdims=True)
    modulus = np.take_along_axis(moduli, rows, -2)
    result = vectors * (np.take_along_axis(vectors, rows, -2).conj() / modulus)
    np.put_along_axis(result, rows, modulus, -2)
    return result


def check_range(solution: Solution) -> None:
    """Refuse an eigenvalue that overflowed, and round subnormal bounds outwards."""
    sizes = np.abs(solution.values)
    if sizes.size == 1:
        smallest = largest = sizes.item()
    else:
        smallest, largest = sizes.min(initial=1), sizes.max(initial=1)
    if largest == np.inf:
        index = np.unravel_index(sizes.argmax(), sizes.shape)
        raise OverflowError(
            f"the eigenvalue {entry_name('w', index)} is beyond the range of float64; "
            "divide c by a constant first"
        )
    if 0 < smallest < SMALLEST_NORMAL:
        tiny = (sizes > 0) & (sizes < SMALLEST_NORMAL)
        solution.info.lower[tiny] -= 2.0**-1074
        solution.info.upper[tiny] += 2.0**-1074
