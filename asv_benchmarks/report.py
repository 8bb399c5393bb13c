"""Time this package against its peers, and print each row as it is measured.

Run it on an idle machine. The first run screens the peers, which is slow, and later
runs reuse the outcome. An error is a fraction of the permitted one.
"""

# This comes first, because it sets the thread counts before NumPy loads its BLAS.
import benchmarks  # noqa: F401

# isort: split
import argparse
import sys
import time
from pathlib import Path

from reporting import (
    blocks,
    fields,
    large,
    linear,
    page,
    singular,
    smallest,
    spectrum,
    sweep,
)
from reporting.rows import HEADER, load, save, summaries

from scipy_toeplitz_eig import gallery, toeplitz_eigmin

# The sections that fork to screen come first, while the process has one thread.
SECTIONS = {
    "nine": smallest.nine_families,
    "second": smallest.second_set,
    "eigmax": spectrum.largest,
    "small": smallest.small_matrices,
    "batch": smallest.batches,
    "whole": spectrum.whole,
    "interior": spectrum.interior,
    "product": linear.products,
    "solve": linear.solves,
    "stacks": linear.batched_solves,
    "likelihood": linear.likelihoods,
    "lstsq": linear.least_squares,
    "blocks": blocks.definite_solves,
    "any-block": blocks.any_solves,
    "block-eigmin": blocks.eigenpairs,
    "svds": singular.triplets,
    "long-lstsq": singular.growth,
    "gaps": fields.gaps,
    "samples": fields.samples,
    "grids": fields.grids,
    "sweep": sweep.races,
    "orders": sweep.growth,
    "band-limited": large.band_limited,
    "growth": large.growth,
    "threads": large.threads,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only",
        nargs="*",
        default=SECTIONS,
        choices=SECTIONS,
        metavar="SECTION",
        help="measure only these, from: %(choices)s",
    )
    parser.add_argument(
        "--write",
        action="store_true",
        help="then update the performance page, from each section's latest run",
    )
    options = parser.parse_args()
    accurate = True
    # This loads pyFFTW, which no one row should pay for.
    toeplitz_eigmin(gallery.acf(5000))
    print(f"BLAS: {page.blas_kernels()}\n")

    for name in (name for name in SECTIONS if name in options.only):
        print(HEADER, flush=True)
        start, rows = time.perf_counter(), []
        for row in SECTIONS[name]():
            print(row, flush=True)
            rows.append(row)
        save(name, rows)
        accurate &= all(row.accurate for row in rows)
        seconds = time.perf_counter() - start
        lines = sweep.summary(rows) if name == "sweep" else summaries(rows)
        print(*lines, f"{name} took {seconds:.0f} s\n", sep="\n", flush=True)
    if options.write:
        try:
            rows = [row for name in SECTIONS for row in load(name)]
        except FileNotFoundError as error:
            parser.error(f"--write needs a run of {Path(error.filename).stem!r} too")
        page.write(rows)
    return 0 if accurate else 1


if __name__ == "__main__":
    sys.exit(main())
