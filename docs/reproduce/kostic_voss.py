"""Kostić and Voss's Table 1, and the order of convergence of their Theorem 3."""

import mpmath
import numpy as np
import scipy.linalg
from common import SAMPLES, matrices, run, smallest, summary, table

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig._bracket.secular_function import Knot, Side
from scipy_toeplitz_eig.methods import Secular
from scipy_toeplitz_eig.methods._secular import hermite_root

STEPS = ("secant", "false-position", "newton")
# The mean Durbin calls of the first two.
TABLE_1 = {
    32: (4.34, 4.67),
    64: (5.14, 5.39),
    128: (5.25, 5.79),
    256: (5.84, 6.85),
    512: (6.62, 7.69),
    1024: (7.26, 8.75),
    2048: (7.45, 9.59),
}
DIGITS = 1200


def steps(n: int, count: int) -> np.ndarray:
    """Return a row of Durbin calls for each of `STEPS`, for a guaranteed 1e-6."""
    counts = [
        [run(c, Secular(step), 1e-6).iterations for step in STEPS]
        for c in matrices(n, count)
    ]
    return np.transpose(counts)


def order_of_convergence(step: str, n: int = 8) -> float:
    """Run the package's step in many digits, and return its last observed order."""
    column = gallery.cvl(n)
    root, pole = smallest(column), smallest(column[:-1])
    with mpmath.workdps(DIGITS):
        minor = mpmath.matrix(scipy.linalg.toeplitz(column[:-1]))
        t = mpmath.matrix(column[1:])

        def evaluate(shift: mpmath.mpf) -> Knot:
            w = mpmath.lu_solve(minor - shift * mpmath.eye(n - 1), t)
            value = shift - column[0] + mpmath.fdot(t, w)
            return Knot(shift, Side.BEFORE_POLE, value, 1 + mpmath.fdot(w, w))

        knots = [evaluate(mpmath.mpf(shift)) for shift in (0, (root + pole) / 2)]
        # Near the root, f is proportional to the error. Differences of f cost digits.
        while mpmath.log10(abs(knots[-1].value)) > -DIGITS / 5:
            latest, other = knots[-1], knots[-2 if step == "secant" else 0]
            shift = latest.newton if step == "newton" else hermite_root(latest, other)
            knots.append(evaluate(shift))
        first, second, third = (mpmath.log(abs(knot.value)) for knot in knots[-3:])
        return float((third - second) / (second - first))


def section() -> dict[str, str]:
    """Return this paper's parts of the page."""
    header = ["n", *(f"``{step}``" for step in STEPS)]
    rows = []
    for n, published in TABLE_1.items():
        ours = steps(n, SAMPLES)
        lead = summary(ours[1] - ours[0], published[1] - published[0])
        rows.append([n, *map(summary, ours, (*published, None)), lead])
    orders = [
        f"{order_of_convergence(step):.2f} ({proved:.2f})"
        for step, proved in zip(STEPS, (1 + 3**0.5, 2, 2), strict=True)
    ]
    return {
        "secular_steps": table([*header, "secant's lead"], rows),
        "secular_orders": table(header[1:], [orders]),
    }
