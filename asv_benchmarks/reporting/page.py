"""The parts of the performance page that hold figures."""

import platform
import re
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from benchmarks.peers import INSTALLED
from threadpoolctl import threadpool_info

from . import plot, sweep
from .large import LARGEST
from .rows import Row, figure, mean
from .smallest import PLOTTED

FOLDER = Path(__file__).parents[2] / "docs" / "performance"
# A line of the table: its words, its peer, the jobs it sums up, and their least order.
LINES = (
    (
        "Smallest eigenpair, nine families",
        "the best peer",
        ["eigmin, nine families"],
        0,
    ),
    ("The same, ten others", "the best peer", ["eigmin, second set"], 0),
    ("The same, one small matrix", "``eigh``", ["eigmin, small"], 0),
    ("The same, 10,000 matrices", "stacked ``eigh``", ["eigmin, batch"], 0),
    ("Largest one and ten pairs", "``eigsh``", ["eigmax, k = 1", "eigmax, k = 10"], 0),
    ("Whole spectrum, real and complex", "``eigh``", ["whole spectrum"], 1000),
    ("Ten interior pairs", "``eigh`` with a subset", ["interior"], 0),
    ("Repeated product", "``matmul_toeplitz``", ["repeated product"], 0),
    ("Solve, real and complex", "``solve_toeplitz``", ["solve"], 0),
    ("10,000 solves", "stacked ``solve``", ["batched solves"], 0),
    ("``levinson``, 10,000 frames", "stacked ``solve``", ["levinson"], 0),
    ("Likelihood: ``solve``, ``slogdet``", "dense Cholesky", ["likelihood"], 0),
    ("The same, with gaps", "dense Cholesky", ["likelihood with gaps"], 0),
    ("``sample``", "circulant embedding in NumPy", ["sample"], 0),
    ("Repeated product on a grid", "``scipy.fft``", ["grid product"], 0),
    ("Definite block solve, p = 2–64", "SLICOT", ["block solve"], 0),
    (
        "Any block solve",
        "dense LAPACK",
        ["any block solve, 1", "any block solve, 300"],
        0,
    ),
    ("Smallest eigenpair, blocks of 4", "the best peer", ["block eigmin"], 0),
    ("Singular triplets, k = 2–50", "the best ``svds``", ["svds"], 0),
    ("The same, with brackets", "the same", ["svds with bracket"], 0),
    ("Largest eigenpairs of XᴴX", "the same", ["eigmax of Gram"], 0),
    ("Damped ``lstsq``, 400 columns", "dense ``lstsq``", ["lstsq"], 0),
)
# Plainer names for the list of losses.
LOSS_NAMES = {
    "any block solve, 1": "Block solves with one right-hand side",
    "any block solve, 300": "Block solves with 300",
    "svds with bracket": "Singular triplets with brackets, which no peer gives",
    "eigmax of Gram": "The largest eigenpairs of XᴴX, which are proved too",
    "likelihood with gaps": "Likelihoods with gaps, where few rows are left",
    "sample": "Many draws of ``sample``",
    "two workers, 100 matrices": "A batch on two threads, under the GIL",
}


def write(rows: Sequence[Row]) -> None:
    """Write the plots, and the fragments that the page includes."""
    swept = [row for row in rows if row.job.startswith(sweep.PREFIX)]
    others = [row for row in rows if row not in swept or not row.accurate]
    fragments = {
        "table": _table(rows),
        "sweep": _sweep(swept, _of(rows, "solve, growth", "slogdet, growth")),
        "losses": _losses(others),
        "setting": _setting(),
    }
    for name, text in fragments.items():
        (FOLDER / f"{name}.inc").write_text(text, encoding="utf-8")
    nine, second = (_of(rows, f"eigmin, {x}") for x in ("nine families", "second set"))
    sets = {"nine families": nine, "ten others": second}
    plot.draw_speedups(sets, FOLDER / "speedups.png")
    curves = nine + _of(rows, "eigmin, small", "eigmin, time")
    curves = [row for name in PLOTTED for row in curves if row.family == name]
    plot.draw_times(curves, FOLDER / "time.png")


def _of(rows: Sequence[Row], *jobs: str) -> list[Row]:
    return [row for row in rows if row.job in jobs]


def _span(values: Sequence[float], form: Callable[[Any], str] = figure) -> str:
    return "–".join(dict.fromkeys(map(form, (min(values), max(values)))))


def _orders(rows: Sequence[Row]) -> str:
    return _span([row.n for row in rows], "{:,}".format)


def _table(rows: Sequence[Row]) -> str:
    lines = [("Job", "Order", "Against", "Speed-up", "Range")]
    for words, peer, jobs, least in LINES:
        raced = [row for row in _of(rows, *jobs) if row.n >= least and not row.capped]
        spread = f"{_span([row.ratio for row in raced])}×" if len(raced) > 1 else ""
        lines.append((words, _orders(raced), peer, f"{figure(mean(raced))}×", spread))
    table = "".join("   * - " + "\n     - ".join(line) + "\n" for line in lines)
    time, memory = (
        _span([row.ratio for row in _of(rows, job) if row.n == LARGEST])
        for job in ("band-limited, time", "band-limited, memory")
    )
    return (
        ".. list-table::\n   :header-rows: 1\n\n"
        + re.sub(" +\n", "\n", table)
        + "\nAt order 2²⁰, the smallest eigenpair of the five band-limited columns,"
        f"\nthe hardest to factor, takes the time of {time} real FFTs of length 2n,"
        f"\nand the memory of {memory} vectors of length n.\n"
    )


def _sweep(rows: Sequence[Row], growth: Sequence[Row]) -> str:
    lines = [
        *sweep.summary(rows),
        "From order 10,000 on, ten times the order of a well-conditioned matrix takes "
        f"{_span([row.ratio for row in growth])} times as long.",
        "These are the cases under 0.5×, with their numbers of right-hand sides:\n",
    ]
    for row in (row for row in rows if row.ratio < 0.5):
        call, sides = row.job.removeprefix(sweep.PREFIX).split()
        lines.append(
            f"- ``{call}``, {row.family}, {row.n:,} × {int(sides):,}: "
            f"{figure(row.ratio)}× against {row.theirs.name}."
        )
    return "\n".join(lines) + "\n"


def _losses(rows: Sequence[Row]) -> str:
    lines = []
    lost = [row for row in rows if row.ratio < 1 and not row.is_cost]
    for job in dict.fromkeys(row.job for row in lost):
        group, factor = _of(lost, job), _span([1 / row.ratio for row in _of(lost, job)])
        peers = " or ".join(dict.fromkeys(row.theirs.name for row in group))
        lines.append(
            f"{LOSS_NAMES.get(job, job)}: {len(group)} of {len(_of(rows, job))} cases, "
            f"at order {_orders(group)}, take {factor}× the time of {peers}"
        )
    lines += [
        f"{row.job}, order {row.n:,} ({row.family}): less accurate than promised"
        for row in rows
        if not row.accurate
    ]
    return "".join(f"- {line}.\n" for line in lines or ["None in this run"])


def blas_kernels() -> str:
    """Name each BLAS that is loaded, and the processor that its kernels are for."""
    found = [x for x in threadpool_info() if x["user_api"] == "blas"]
    names = (f"{x['internal_api']} with {x.get('architecture')} kernels" for x in found)
    return ", ".join(sorted(set(names)))


def _setting() -> str:
    cpu = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", cpu)
    names = {"avx512f": " with AVX-512", "avx2": " with AVX2"}
    vectors = next((names[flag] for flag in names if flag in cpu.split()), "")
    packages = ["NumPy", "SciPy", "pyFFTW", *["PRIMME"] * ("primme" in INSTALLED)]
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in packages)
    return (
        f"Processor: {model[1] if model else platform.machine()}{vectors}.\n"
        f"Software: Python {platform.python_version()}, {versions}.\n"
        f"BLAS: {blas_kernels()}.\n"
    )
