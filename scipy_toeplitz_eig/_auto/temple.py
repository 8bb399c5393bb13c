"""A lower bound from an accurate vector, given a lower bound β on the next eigenvalue.

Let x be a unit vector with quotient ρ < β and residual r, and let e = ρ − λ₁. Expanding
x in eigenvectors gives e/(β − λ₁) ≤ rᴴ(T − s)⁻¹r (β − s)/(β − ρ)² for any s < λ₁. As
s → −∞ this is Temple's inequality. A near s discounts the part of r that belongs to
large eigenvalues, and an embedding's inverse bounds that of its corner.
"""

import math

import numpy as np

from scipy_toeplitz_eig._auto.low_rank_bound import Capped
from scipy_toeplitz_eig._bracket import Search
from scipy_toeplitz_eig._embedding import HermitianEmbedding

# A simple minimum of the symbol has few points under the eigenvalue, and twice as many
# give nearly the best β that this embedding has.
POINTS = 8
# The embedding is shifted to at least this many of its margins above zero.
CLEARANCE = 4


def bound_by_residual(search: Search, embedding: HermitianEmbedding) -> None:
    """Raise the lower bound to the best vector's quotient, if that stands alone."""
    x, product, quotient = search.vector, search.product, search.quotient
    eigenvalues, margin = embedding.eigenvalues, search.problem.product_error
    if x is None or product is None or len(eigenvalues) <= POINTS:
        return
    if search.closed or np.count_nonzero(eigenvalues < quotient) > POINTS // 2:
        return
    second = Capped(embedding, len(x), POINTS).second - margin
    gap = second - quotient - margin
    if gap <= 0:
        return
    floor = min(float(eigenvalues.min()), quotient)
    clearance = max(quotient - floor, CLEARANCE * margin)
    shift = floor - clearance
    with embedding.transform() as transform:
        spectrum = transform.forward(product - quotient * x)
        energy = np.vdot(spectrum, spectrum / (eigenvalues - (shift + margin))).real
    # The residual itself is only known to within the margin.
    size = math.sqrt(energy / len(eigenvalues)) + margin / math.sqrt(clearance - margin)
    share = (size / gap) ** 2 * (second - shift)
    if share < 1:
        search.bound_below(
            quotient - share / (1 - share) * (second - quotient + margin), margin
        )
