"""Mastronardi, Van Barel and Vandebril's Tables 6.1 to 6.3."""

import numpy as np
from common import SAMPLES, beside, matrices, run, smallest, steps_to, table

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig._bracket.problem import ToeplitzProblem
from scipy_toeplitz_eig._bracket.result import Request
from scipy_toeplitz_eig._bracket.search import Search
from scipy_toeplitz_eig.methods._schur import enclose

# For one matrix of each order: λ₁, and the lower bound's error after each iteration.
TABLE_6_1 = {
    64: (4.5e-3, [6.2e-4, 6.6e-6, 1.3e-10]),
    128: (1.1e-2, [5.1e-3, 1.8e-3, 3.7e-4, 1.3e-5, 9.7e-10]),
    256: (7.3e-5, [1.8e-5, 1.8e-6, 5.8e-9]),
    512: (1.5e-4, [4.2e-6, 3.9e-11]),
}
# Fassino iterations, the percentage of upper bounds under ω₁, and Newton steps from the
# lower bound and from zero.
TABLES_6_2_AND_6_3 = {
    64: (3.40, 98, 1.56, 8.90),
    128: (3.32, 97, 2.24, 9.96),
    256: (3.07, 81, 2.55, 10.02),
    512: (2.64, 77, 3.12, 10.95),
}


def algorithm_5(column: np.ndarray) -> tuple[np.ndarray, float]:
    """Return each pass's lower bound (the last repeats it), and the upper bound."""
    problem = ToeplitzProblem(column)
    search = Search(problem, Request(1, 0, None, None, False, None, None), "schur", 100)
    _, upper = enclose(search)
    return search.info().history, upper * problem.scale


def means(n: int, count: int) -> np.ndarray:
    """Return our figures for one row of `TABLES_6_2_AND_6_3`."""
    rows = []
    for c in matrices(n, count):
        (lowers, upper), truth = algorithm_5(c), smallest(c)
        histories = run(c, "schur").history[len(lowers) :], run(c, "newton").history
        steps = (steps_to(history, truth, 1e-8) for history in histories)
        rows.append([len(lowers), 100 * (upper < smallest(c[:-1])), *steps])
    return np.mean(rows, axis=0)


def section() -> dict[str, str]:
    """Return this paper's parts of the page."""
    runs = []
    for n, published in TABLE_6_1.items():
        c = gallery.cvl(n)
        ours = smallest(c), smallest(c) - algorithm_5(c)[0][:-1]
        for source, (value, errors) in (("ours", ours), ("published", published)):
            listed = ", ".join(f"{error:.1e}" for error in errors) or "stops at once"
            runs.append([n, source, f"{value:.1e}", listed])
    rows = []
    for n, published in TABLES_6_2_AND_6_3.items():
        ours = means(n, SAMPLES)
        rows.append([n, *beside(ours, published)])
        rows[-1][2] = f"{ours[1]:.0f} % ({published[1]} %)"
    header = ["n", "Fassino", "upper < ω₁", "Newton from lower", "Newton from 0"]
    return {
        "schur_runs": table(["n", "matrix", "λ₁", "error after each iteration"], runs),
        "schur_steps": table(header, rows),
    }
