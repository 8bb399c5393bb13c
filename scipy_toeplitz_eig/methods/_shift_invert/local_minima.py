"""A close guess at the lowest eigenpair of a matrix with a rough spectrum.

There an eigenvector is made of the waves near one dip of the spectrum. Replacing the
embedding's eigenvalues outside a window by their mean inside it leaves a small dense
problem for each dip. Its eigenvalue is no bound, but errs some twenty times less than
the best tone's quotient.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._bracket import ToeplitzProblem, combine, inner_products
from scipy_toeplitz_eig._krylov import lowest_pair
from scipy_toeplitz_eig._types import Array, FloatArray

# The angles of a window's waves from its centre, and their weights. An abrupt edge
# would add false eigenvalues.
OFFSETS = 2 * np.arange(-16, 17)
TAPER = np.sin(0.5 * np.pi * np.minimum(2 - np.abs(OFFSETS) / 17, 1)) ** 2
# The dips are sought among the √n/4 lowest tones, within these limits, and lie more
# than this angle apart.
FEWEST_TONES, MOST_TONES = 16, 128
APART = 8
# A window has twice as many waves as directions. Those of less weight are dropped.
LEAST_WEIGHT = 1e-2
# The guess errs by less than this share of its distance from the best tone, as a rule.
LIKELY_ERROR = 0.1
# The dips take these phases in turn. Then a real vector has an even and an odd part,
# and a complex one has both the sum and the difference of two dips that tie.
PHASES = np.exp(1j * np.pi * np.array([1, 3]) / 8)


class Guess(NamedTuple):
    """An estimate of the eigenvalue, and a start vector."""

    value: float
    vector: Array


def lowest_dip(problem: ToeplitzProblem) -> Guess | None:
    """Solve the problems around the lowest tones, and return the best, if any gains."""
    embedding = problem.embedding
    count = min(max(math.isqrt(problem.order) // 4, FEWEST_TONES), MOST_TONES)
    angles = embedding.grid.angles(problem.tones.lowest_points(count))
    is_near = np.abs(angles[:, None] - angles) <= APART
    windows = angles[is_near.argmax(axis=1) == np.arange(count), None] + OFFSETS
    levels = embedding.eigenvalues[embedding.grid.points(windows)[0]]
    means = levels @ TAPER / TAPER.sum()
    ripples = (levels - means[:, None]) * TAPER
    factor = _gram_factor(problem.order, embedding.length)
    pairs = [lowest_pair(matrix) for matrix in (factor.T * ripples[:, None]) @ factor]
    values, coordinates = (np.array(part) for part in zip(*pairs, strict=True))
    values += means
    value = float(values.min())
    if not value < problem.tones.lowest:
        return None
    # Dips that nearly tie share the vector, since the guess may have their order wrong.
    gaps = (values - value) / (problem.tones.lowest - value)
    shares = (1 + gaps / LIKELY_ERROR) ** -2
    amplitudes = ripples * (coordinates @ factor.T)
    # Two windows can hold the same dip, which must not cancel itself.
    rows = np.arange(len(values))
    signs = np.sign(amplitudes[rows, np.abs(amplitudes).argmax(axis=1)])
    amplitudes = amplitudes * (shares * signs * PHASES[rows % 2])[:, None]
    return Guess(value, combine(embedding, problem.order, windows, amplitudes))


@lru_cache(maxsize=4)
def _gram_factor(order: int, length: int) -> FloatArray:
    """Return F such that F Fᵀ holds the inner products of a window's waves."""
    gram = inner_products(OFFSETS[:, None] - OFFSETS, order, length)
    weights, directions = np.linalg.eigh(gram)
    kept = weights > LEAST_WEIGHT
    return directions[:, kept] * np.sqrt(weights[kept])
