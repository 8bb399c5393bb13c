"""Ng's Figures 5.1 to 5.4."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.signal
from common import run, smallest, steps_to, table

from scipy_toeplitz_eig import ToeplitzOperator, gallery
from scipy_toeplitz_eig.methods import PreconditionedLanczos

METHODS = {
    "optimal sine": PreconditionedLanczos("sine"),
    "Boman–Koltracht": PreconditionedLanczos("boman-koltracht"),
    "plain Lanczos": PreconditionedLanczos(None),
}
STYLES = {
    "optimal sine": "C0-",
    "Boman–Koltracht": "C1--",
    "plain Lanczos": "C2:",
    "Trench": "C3-.",
}
FAMILIES = {"KMS, η = 0.99": gallery.kms, "θ⁴ + 1": gallery.quartic}
ORDERS = (63, 127, 255, 511)
# Boman and Koltracht's preconditioner needs these to show what it can do on KMS.
LARGE_KMS_ORDERS = (1023, 2047)
# The paper's times end at order 1023. Plain Lanczos is not taken further.
TIMED_ORDERS = (*ORDERS, 1023, 2047, 4095, 8191)
TOL = 1e-7
# The relative error to which the table counts products, and the least that is drawn.
COUNTED_ERROR = 1e-10
FLOOR = 1e-16

Curves = dict[str, np.ndarray]


def errors(matrix: Any, truth: float, names: Any = tuple(METHODS)) -> Curves:
    """Return each method's relative error after each product."""
    return {
        name: np.abs(run(matrix, METHODS[name]).history / truth - 1) for name in names
    }


def toeplitz_errors(column: np.ndarray) -> Curves:
    """Return the curves of one panel of Figure 5.1 or 5.2."""
    return errors(column, smallest(column))


def gram_errors(m: int = 1024, n: int = 127) -> Curves:
    """Return the curves of Figure 5.4, for X as in (4.1)."""
    noise = np.random.default_rng(0).standard_normal(m)
    x = ToeplitzOperator(scipy.signal.lfilter([1], [1, -1.4, 0.5], noise), np.zeros(n))
    truth = np.linalg.svdvals(x.toarray())[-1] ** 2
    return errors(x.gram(), truth, ("optimal sine", "plain Lanczos"))


def products(curves: Curves) -> dict[str, int]:
    """Return how many products each method takes to reach `COUNTED_ERROR`."""
    return {name: steps_to(curve, 0, COUNTED_ERROR) for name, curve in curves.items()}


def seconds(column: np.ndarray, method: Any) -> float:
    """Return the least process time of three calls."""
    times = []
    for _ in range(3):
        start = time.process_time()
        run(column, method, TOL)
        times.append(time.process_time() - start)
    return min(times)


def section(folder: Path) -> dict[str, str]:
    """Draw the figures in `folder`, and return this paper's part of the page."""
    # Imported here so that the tests, which draw nothing, do not need it.
    from matplotlib.figure import Figure

    def save(figure: Figure, number: int) -> None:
        handles = figure.axes[0].get_legend_handles_labels()
        figure.legend(*handles, loc="outside lower center", ncols=3, frameon=False)
        figure.savefig(folder / f"ng-5-{number}.png", dpi=90)

    rows = []
    for number, (title, family) in enumerate(FAMILIES.items(), 1):
        figure = Figure((8, 5.5), layout="constrained")
        for axes, n in zip(figure.subplots(2, 2).flat, ORDERS, strict=True):
            curves = toeplitz_errors(family(n))
            _draw_errors(axes, f"{title}, n = {n}", curves)
            rows.append([title, n, *products(curves).values()])
        save(figure, number)
        for n in LARGE_KMS_ORDERS if family is gallery.kms else ():
            rows.append([title, n, *products(toeplitz_errors(family(n))).values()])

    figure = Figure((8, 3.5), layout="constrained")
    for axes, entry in zip(figure.subplots(1, 2), FAMILIES.items(), strict=True):
        _draw_times(axes, *entry)
    save(figure, 3)

    figure, curves = Figure((5, 3.5), layout="constrained"), gram_errors()
    _draw_errors(figure.subplots(), "XᵀX, m = 1024, n = 127", curves)
    save(figure, 4)
    sine, plain = products(curves).values()
    rows.append(["XᵀX", 127, sine, "undefined", plain])
    return {"ng_steps": table(["matrix", "n", *METHODS], rows)}


def _draw_errors(axes: Any, title: str, curves: Curves) -> None:
    for name, curve in curves.items():
        steps = np.arange(1, len(curve) + 1)
        axes.loglog(steps, np.maximum(curve, FLOOR), STYLES[name], label=name)
    axes.set(title=title, xlabel="products", ylabel="relative error")


def _draw_times(axes: Any, title: str, family: Callable[[int], np.ndarray]) -> None:
    for name in ("optimal sine", "plain Lanczos", "Trench"):
        orders = TIMED_ORDERS[:5] if name == "plain Lanczos" else TIMED_ORDERS
        times = [seconds(family(n), METHODS.get(name, "trench")) for n in orders]
        axes.loglog(orders, times, STYLES[name], label=name, marker=".")
    axes.set(title=title, xlabel="n", ylabel="process time (s)")
