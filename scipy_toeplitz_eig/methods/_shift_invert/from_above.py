"""Close the bracket from a count just above the eigenvalue.

Lanczos on the negated inverse at that shift has a positive Ritz value for each
eigenvalue under it. Once it has as many as were counted, Temple's inequality bounds
them in turn, from the nearest down.
"""

import numpy as np

from scipy_toeplitz_eig._bracket import Search
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._types import FloatArray
from scipy_toeplitz_eig.methods._shift_invert.lanczos import (
    InverseLanczos,
    Pairs,
    vector_of,
)

# Lanczos has too few steps to find more eigenvalues than this in one class.
MAX_COUNT = 5


def find_all(
    search: Search,
    inverse: GohbergSemencul,
    count: int,
    ceiling: float,
    start: FloatArray,
) -> FloatArray | None:
    """Bound the `count` eigenvalues under `ceiling`, about the shift of `inverse`.

    Returns the coordinates of each class's lowest vector, or None if some were missed.
    """
    lanczos = InverseLanczos(search, inverse, start, -1, count)
    while True:
        lanczos.begin_step()
        below = [[pair for pair in pairs if pair[0] > 0] for pairs in lanczos.pairs]
        found = sum(map(len, below))
        suffices = found >= count and _suffices(search, below)
        if suffices or not lanczos.has_room:
            break
        search.end_step(search.estimate)

    lowest = None
    if found == count:
        ranks = [
            [lanczos.ritz_part(home, rank) for rank in range(max(len(pairs), 1))]
            for home, pairs in enumerate(below)
        ]
        del lanczos
        lowest, problem = np.array([parts[-1] for parts in ranks]), search.problem
        # The lowest class comes last, so that the search keeps its vector.
        homes = [home for home, pairs in enumerate(below) if pairs]
        homes.sort(key=lambda home: below[home][-1], reverse=True)
        vectors = [[vector_of(p, home, problem) for p in ranks[home]] for home in homes]
        if suffices:
            search.bound_by_temple(vectors, ceiling)
            search.polisher = inverse if search.closed else None
        else:
            # A nearer count will finish sooner than this inverse would.
            search.offer(vectors[-1][-1])
    search.end_step(search.estimate)
    return lowest


def _suffices(search: Search, below: list[Pairs]) -> bool:
    """Return whether the Ritz pairs under the shift should close the bracket."""
    tolerance, depth = search.tolerance, max(1 / p[-1][0] for p in below if p)
    for pairs in filter(None, below):
        # Eigenvalues and their bounds are distances under the shift.
        bound = 0.0
        for value, inverse_residual in pairs:
            distance, residual = 1 / value, inverse_residual / value / value
            if distance <= bound:
                return False
            fall = residual * residual / (distance - bound)
            bound = distance + 2 * fall
        if fall > tolerance / 8 + (depth - distance) / 2:
            return False
        is_wanted = distance == depth and search.request.want_vectors
        if is_wanted and residual > tolerance / 2:
            return False
    return True
