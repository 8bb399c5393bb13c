"""One measured comparison, and how it is printed and kept."""

import json
from collections.abc import Sequence
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.screening import CACHE


class Side(NamedTuple):
    """A label, seconds or bytes, and the error as a fraction of the permitted one."""

    name: str
    amount: float
    error: float | None = None


class Row(NamedTuple):
    """This package against a peer, or against a unit of cost if `is_cost`.

    `capped` says that no peer finished, so that the time limit stands for its time.
    """

    job: str
    family: str
    n: int
    ours: Side
    theirs: Side
    capped: bool = False
    is_cost: bool = False
    unit: str = "s"

    @property
    def ratio(self) -> float:
        """The speed-up, or the cost."""
        cost = self.ours.amount / self.theirs.amount
        return cost if self.is_cost else 1 / cost

    @property
    def accurate(self) -> bool:
        return self.ours.error is None or self.ours.error <= 1

    def __str__(self) -> str:
        sides = [
            f"{_amount(side.amount, self.unit):>9} "
            + (" " * 7 if side.error is None else f"{side.error:7.1e}")
            for side in (self.ours, self.theirs)
        ]
        ratio = f"{'>' * self.capped}{figure(self.ratio)}{'' if self.is_cost else '×'}"
        return (
            f"{self.job:26}{self.family:15}{self.n:9,} {sides[0]} {sides[1]} "
            f"{ratio:>8}  {self.theirs.name}{'' if self.accurate else '  INACCURATE'}"
        )


HEADER = (
    f"{'job':26}{'family':15}{'n':>9}"
    + "".join(f"{side:>10}   error" for side in ("ours", "theirs"))
    + "    ratio  against"
)


def figure(x: float) -> str:
    """Round to two digits, which is all that a second run would repeat."""
    rounded = float(f"{x:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:#.2g}"


def _amount(x: float, unit: str) -> str:
    prefix, size = next(
        (prefix, size)
        for prefix, size in (("M", 1e6), ("k", 1e3), ("", 1), ("m", 1e-3), ("µ", 1e-6))
        if x >= size or prefix == "µ"
    )
    return f"{x / size:.1f} {prefix}{unit}"


def mean(rows: Sequence[Row]) -> float:
    return geometric_mean(row.ratio for row in rows)


def summaries(rows: Sequence[Row]) -> list[str]:
    """Return a line for each job and order that has several families."""
    lines = []
    for job, n in dict.fromkeys((row.job, row.n) for row in rows):
        group = [row for row in rows if (row.job, row.n) == (job, n)]
        if len(group) < 3:
            continue
        worst = (max if group[0].is_cost else min)(group, key=lambda row: row.ratio)
        line = f"{job}, n = {n:,}: geometric mean {mean(group):.2f}"
        finished = [row for row in group if not row.capped]
        if 0 < len(finished) < len(group):
            line += (
                f" ({mean(finished):.2f} on the {len(finished)} that a peer finishes)"
            )
        lines.append(f"{line}, worst {worst.ratio:.2f} ({worst.family})")
    return lines


def save(section: str, rows: list[Row]) -> None:
    CACHE.mkdir(exist_ok=True)
    (CACHE / f"{section}.json").write_text(json.dumps(rows), encoding="utf-8")


def load(section: str) -> list[Row]:
    """Return the rows of a section's latest run."""
    stored = json.loads((CACHE / f"{section}.json").read_text(encoding="utf-8"))
    return [Row(*row[:3], Side(*row[3]), Side(*row[4]), *row[5:]) for row in stored]
