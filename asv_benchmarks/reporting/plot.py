"""The performance page's two plots."""

from collections.abc import Sequence
from pathlib import Path

from benchmarks.screening import TIME_LIMIT
from matplotlib.figure import Figure

from .rows import Row

SAVE = {"dpi": 130, "metadata": {"Software": None}}


def draw_times(rows: Sequence[Row], path: Path) -> None:
    """Draw time against order, with a panel for each family."""
    families = list(dict.fromkeys(row.family for row in rows))
    figure = Figure(figsize=(9, 3), layout="constrained")
    panels = figure.subplots(1, len(families), sharey=True)
    for panel, family in zip(panels, families, strict=True):
        line = sorted((row for row in rows if row.family == family), key=lambda r: r.n)
        ours = [(row.n, row.ours.amount) for row in line]
        peers = [(r.n, r.theirs.amount) for r in line if not (r.capped or r.is_cost)]
        panel.loglog(*zip(*ours, strict=True), "C0o-", ms=4, label="toeplitz_eigmin")
        panel.loglog(*zip(*peers, strict=True), "C1s-", ms=4, label="the best peer")
        panel.axhline(TIME_LIMIT, color="0.4", linestyle=":", label="peers' time limit")
        panel.set(title=family, xlabel="order")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("seconds")
    legend = panels[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, **SAVE)


def draw_speedups(sets: dict[str, Sequence[Row]], path: Path) -> None:
    """Draw each family's speed-up at each order, with a panel for each set."""
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    panels = figure.subplots(1, len(sets), sharex=True)
    for panel, (title, rows) in zip(panels, sets.items(), strict=True):
        for i, n in enumerate(dict.fromkeys(row.n for row in rows)):
            points = [row for row in rows if row.n == n]
            panel.plot([], [], f"C{i}o", label=f"order {n:,}")
            for row in points:
                marker = ">" if row.capped else "o"
                panel.semilogx(row.ratio, row.family, marker, color=f"C{i}", alpha=0.8)
        panel.plot([], [], ">", color="0.4", label="at least this: no peer finished")
        panel.axvline(1, color="0.2")
        panel.set(title=title, xlabel="speed-up over the best peer")
        panel.xaxis.set_major_formatter("{x:g}×")
        panel.invert_yaxis()
        panel.grid(alpha=0.3)
    legend = panels[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, **SAVE)
