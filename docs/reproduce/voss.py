"""Voss's Tables 1 and 2."""

import numpy as np
from common import SAMPLES, matrices, run, smallest, steps_to, summary, table

from scipy_toeplitz_eig.methods import InvertedLanczos

METHODS = [
    InvertedLanczos(variant, symmetry)
    for symmetry in (False, True)
    for variant in ("standard", "modified")
]
# The mean solves of each. Table 1 has the first two, and Table 2 the others.
TABLES = {
    32: (5.59, 5.05, 4.23, 3.59),
    64: (6.00, 5.46, 4.35, 3.95),
    128: (6.11, 5.64, 4.42, 3.91),
    256: (6.62, 6.06, 4.60, 4.18),
    512: (7.08, 6.60, 4.82, 4.33),
    1024: (7.38, 6.93, 5.04, 4.58),
}
# The reference value is no more accurate than this. It matters where λ₁ < 1e-8.
ROUNDING = 1e-14


def steps(n: int, count: int) -> np.ndarray:
    """Return a row of solves for each of `METHODS`, to a relative error of 1e-6."""
    counts = []
    for c in matrices(n, count):
        truth = smallest(c)
        histories = (run(c, method, 1e-7).history for method in METHODS)
        error = max(1e-6 * truth, ROUNDING)
        counts.append([steps_to(history, truth, error) for history in histories])
    return np.transpose(counts)


def section() -> dict[str, str]:
    """Return this paper's part of the page."""
    header = ["n", "standard", "modified", "standard, symmetry", "modified, symmetry"]
    rows = ([n, *map(summary, steps(n, SAMPLES), row)] for n, row in TABLES.items())
    return {"lanczos_steps": table(header, rows)}
