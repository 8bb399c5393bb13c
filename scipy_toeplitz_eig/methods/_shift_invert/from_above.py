"""Close the bracket from a count just above the eigenvalue.

Lanczos on the negated inverse at that shift has a positive Ritz value for each
eigenvalue under it. Once it has as many as were counted, Temple's inequality bounds
them in turn, from the nearest down.
"""

import numpy as np

from scipy_toeplitz_eig._bracket import ToeplitzSearch
from scipy_toeplitz_eig._types import FloatArray
from scipy_toeplitz_eig.methods._shift_invert.runs import Pairs, start_run, step

# Lanczos has too few steps to find more eigenvalues than this in one class.
MAX_COUNT = 5


def close_from_above(
    search: ToeplitzSearch, shift: float, margin: float, start: FloatArray
) -> FloatArray | None:
    """Count the eigenvalues under `shift`, and find and bound them all.

    Returns the lowest vector of each class, or None if some were missed.
    """
    search.begin_step()
    counted = search.count(shift, margin, MAX_COUNT * len(start))
    search.end_step(search.estimate)
    if counted is None:
        return None
    count, inverse = counted
    lanczos = start_run(search, inverse, start, -1)
    while True:
        below = [[p for p in own if p[0] > 0] for own in step(search, lanczos, count)]
        found = sum(map(len, below))
        suffices = found >= count and _suffices(search, below)
        if suffices or not lanczos.has_room:
            break
        search.end_step(search.estimate)

    lowest = None
    if found == count:
        ranks = [
            lanczos.combine(home, coordinates[: max(len(below[home]), 1)])
            for home, coordinates in enumerate(lanczos.ritz_coordinates(True))
        ]
        del lanczos
        lowest = np.array([parts[-1] for parts in ranks])
        # The lowest class comes last, so that the search keeps its vector.
        homes = [home for home, pairs in enumerate(below) if pairs]
        homes.sort(key=lambda home: below[home][-1], reverse=True)
        if suffices:
            search.bound_by_temple({home: list(ranks[home]) for home in homes})
            search.polisher = inverse if search.closed else None
        else:
            # A nearer count will finish sooner than this inverse would.
            search.offer(search.problem.classes.vector(homes[-1], lowest[homes[-1]]))
    search.end_step(search.estimate)
    return lowest


def _suffices(search: ToeplitzSearch, below: list[Pairs]) -> bool:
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
