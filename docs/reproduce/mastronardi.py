"""Mastronardi, Van Barel and Vandebril's Tables 6.1 to 6.3."""

import numpy as np
from common import SAMPLES, matrices, run, smallest, steps_to, summary, table

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig.methods import Schur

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
ERROR = 1e-8
LARGE_ORDERS = (1024, 2048)


def newton_steps(history: np.ndarray, start: float, truth: float) -> tuple[int, int]:
    """Return the steps until the true error, and until the increment, is small."""
    # The method stops once its bracket has closed, so the next increment would be nil.
    increments = np.diff(history, prepend=start, append=history[-1])
    return steps_to(history, truth, ERROR), steps_to(increments, 0, ERROR)


def samples(n: int, count: int) -> dict[str, np.ndarray]:
    """Return each figure of Examples 2 and 3, for each matrix."""
    rows = []
    for c in matrices(n, count):
        (_, upper, lowers), truth = Schur().interval(c), smallest(c)
        after = run(c, "schur").history[len(lowers) :]
        from_lower = newton_steps(after, lowers[-1], truth)
        from_zero = newton_steps(run(c, "newton").history, 0, truth)
        rows.append(
            {
                "passes": len(lowers),
                "under pole": upper < smallest(c[:-1]),
                "secular": run(c, Schur(finish="secular"), 1e-6).iterations
                - len(lowers),
                "secular alone": run(c, "secular", 1e-6).iterations,
                "lower": from_lower[0],
                "lower, increment": from_lower[1],
                "zero": from_zero[0],
                "zero, increment": from_zero[1],
            }
        )
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _convergence() -> str:
    rows = []
    for n, published in TABLE_6_1.items():
        c = gallery.cvl(n)
        truth = smallest(c)
        runs = {
            name: (truth, truth - method.interval(c).history[:-1])
            for name, method in [("ours", Schur()), ("ours, threshold=0", Schur(0))]
        }
        for source, (value, errors) in (runs | {"published": published}).items():
            listed = ", ".join(f"{error:.1e}" for error in errors) or "stops at once"
            rows.append([n, source, f"{value:.1e}", listed])
    return table(["n", "run", "λ₁", "error after each iteration"], rows)


def _no_update() -> str:
    orders = (*TABLES_6_2_AND_6_3, *LARGE_ORDERS)
    shares = [
        np.mean([len(Schur().interval(c).history) == 1 for c in matrices(n, SAMPLES)])
        for n in orders
    ]
    return table(["n", *map(str, orders)], [["share", *(f"{s:.0%}" for s in shares)]])


def section() -> dict[str, str]:
    """Return this paper's parts of the page."""
    upper_rows, newton_rows = [], []
    for n, (passes, percent, from_lower, from_zero) in TABLES_6_2_AND_6_3.items():
        ours = samples(n, SAMPLES)
        upper_rows.append(
            [
                n,
                summary(ours["passes"], passes),
                f"{ours['under pole'].mean():.0%} ({percent}%)",
                summary(ours["secular"]),
                summary(ours["secular alone"]),
            ]
        )
        newton_rows.append(
            [
                n,
                summary(ours["lower"], from_lower),
                summary(ours["lower, increment"]),
                summary(ours["zero"]),
                summary(ours["zero, increment"], from_zero),
            ]
        )
    upper_header = ["n", "passes", "upper < ω₁", "secular from upper", "secular alone"]
    starts = [f"from {x}, by {y}" for x in ("lower", 0) for y in ("error", "increment")]
    return {
        "schur_runs": _convergence(),
        "schur_no_update": _no_update(),
        "schur_upper": table(upper_header, upper_rows),
        "schur_newton": table(["n", *starts], newton_rows),
    }
