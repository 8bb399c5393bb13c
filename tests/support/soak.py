"""Check the promise on varied matrices: python soak.py COUNT [--orders NAME].

A case depends only on its number and its range of orders, so `--first N` with a count
of 1 repeats case N. `auto`, `shift-invert` and `dense` must keep the whole promise. A
paper's method gets a matrix that its paper covers. It may warn or run out of steps, but
its bracket must be true.
"""

import argparse
import faulthandler
import sys
import time
import warnings
from collections import Counter
from dataclasses import dataclass

import numpy as np
import scipy.linalg
from block_matrices import HERMITIAN, formed
from large_truth import assert_large_promise
from scipy.linalg import LinAlgWarning
from soak_columns import draw_column, pick
from truth import assert_promise, assert_true_bracket

from scipy_toeplitz_eig import (
    BlockToeplitzOperator,
    NoConvergence,
    ToeplitzOperator,
    methods,
    toeplitz_eigh,
    toeplitz_eigmax,
    toeplitz_eigmin,
)

GENERAL = ["auto"] * 8 + ["shift-invert"] * 7 + ["dense"]
PAPERS = [
    *(methods.Secular(step) for step in ("secant", "false-position", "newton")),
    *(
        methods.InvertedLanczos(variant, symmetry)
        for variant in ("modified", "standard")
        for symmetry in (True, False)
    ),
    *(
        methods.PreconditionedLanczos(kind)
        for kind in ("sine", "boman-koltracht", None)
    ),
    methods.Schur(),
    methods.Newton(),
    methods.Trench(),
]
# The least order, the usual limit, and the limit for one case in fifty. Only the small
# orders go to every method.
ORDERS = {
    "small": (1, 128, 1200),
    "medium": (257, 2000, 2000),
    "large": (2001, 2300, 16_000),
    "huge": (100_001, 102_400, 270_000),
}
SECONDS_TO_HANG = 600


@dataclass
class Case:
    """A call for `k` eigenvalues from index `first`, by the function for `part`."""

    c: np.ndarray
    words: list
    part: str
    first: int
    k: int
    vectors: bool
    method: object = "auto"
    tol: float = 0
    # For a block or Gram matrix, which is then `c` in full.
    operator: object = None

    @property
    def is_general(self):
        return isinstance(self.method, str)

    @property
    def name(self):
        if self.part == "subset":
            return "toeplitz_eigh"
        name = self.method if self.is_general else self.method.name
        return name + ", k > 1" * (self.k > 1)

    def __str__(self):
        return (
            f"{' '.join(self.words)}, n={len(self.c)}, {self.part} from {self.first}, "
            f"k={self.k}, {self.method}, tol={self.tol}, vectors={self.vectors}"
        )

    def solve(self):
        """Return the values, the vectors or None, and the info."""
        c = self.c if self.operator is None else self.operator
        if self.part == "subset":
            ends = self.first, self.first + self.k - 1
            options = {"subset_by_index": ends, "eigvals_only": not self.vectors}
            w, *v, info = toeplitz_eigh(c, return_info=True, **options)
        else:
            solve = toeplitz_eigmax if self.part == "largest" else toeplitz_eigmin
            options = {"method": self.method, "tol": self.tol, "return_info": True}
            w, *v, info = solve(c, self.k, return_eigenvectors=self.vectors, **options)
        return w, v[0] if v else None, info


def draw_operator_case(number):
    """Return a case for a block matrix or a Gram operator, which LAPACK can judge."""
    rng = np.random.default_rng([number, 0])
    order, dtype = int(rng.integers(80, 260)), pick(rng, (float, float, complex))
    if rng.random() < 0.6:
        name, p = pick(rng, list(HERMITIAN)), int(rng.integers(2, 9))
        lags, words = HERMITIAN[name](order // p, p, dtype, number), ["block", name]
        operator, matrix = BlockToeplitzOperator(lags), formed(lags)
    else:
        series, words = draw_column(rng, order + int(order * rng.uniform(0.3, 3)))
        # Entries of a few bits make the dense product exact.
        series = np.round(series / (np.abs(series).max() or 1) * 2**20)
        x = ToeplitzOperator(series[order - 1 :], series[order - 1 :: -1])
        operator, matrix, words = (
            x.gram(),
            x.toarray().conj().T @ x.toarray(),
            ["gram", *words],
        )
    n, k = len(matrix), int(pick(rng, (1, 1, 2, 5)))
    part, first = pick(rng, (("smallest", 0), ("largest", n - k)))
    tol = pick(rng, (0, 0, 1e-8))
    return Case(
        matrix, words, part, first, k, rng.random() < 0.7, "shift-invert", tol, operator
    )


def draw_case(number, orders="small"):
    if orders == "operators":
        return draw_operator_case(number)
    least, usual, rare = ORDERS[orders]
    rng = np.random.default_rng([number, least])
    limit = rare if rng.random() < 0.02 else usual
    n = int(least * (limit / least) ** rng.random())
    tol = pick(rng, (0, 0, 0, 1e-12, 1e-8, 1e-3))
    # Without vectors, each bound takes a count of its own.
    vectors = rng.random() < (0.6 if orders == "small" else 0.9)
    if orders == "small" and rng.random() < 0.3:
        c, words = draw_column(rng, n, real=True)
        method = pick(rng, PAPERS)
        return Case(
            made_definite(rng, c), words, "smallest", 0, 1, vectors, method, tol
        )

    c, words = draw_column(rng, n)
    k = int(rng.integers(1, min(n, 12 if orders == "small" else 5) + 1))
    if rng.random() < (0.7 if words[0] == "level_cluster" else 0.08):
        first = int(pick(rng, (rng.integers(n - k + 1), min(n - k, rng.integers(9)))))
        first = pick(rng, (first, n - k - first))
        return Case(c, words, "subset", first, k, vectors or orders == "huge")
    k = k if rng.random() < 0.2 else 1
    part, first = ("largest", n - k) if rng.random() < 0.25 else ("smallest", 0)
    method = pick(rng, GENERAL) if orders == "small" else "auto"
    vectors |= orders == "huge" and k > 1
    return Case(c, words, part, first, k, vectors, method, tol)


def made_definite(rng, c):
    """Raise the diagonal, if need be, until the condition number is under 1e10."""
    least, largest = np.linalg.eigvalsh(scipy.linalg.toeplitz(c))[[0, -1]]
    norm = max(largest, -least) or 1.0
    if least < 1e-10 * norm:
        c[0] += 10 ** rng.uniform(-9, 0) * norm - least
    return c


def run_case(case):
    """Return the outcome, or raise if the promise was broken."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        if not case.is_general or case.k > 1:
            warnings.simplefilter("always", LinAlgWarning)
        try:
            w, v, info = case.solve()
        except NoConvergence as error:
            if case.is_general:
                raise
            assert_true_bracket(case.c, error.info)
            return "out of steps"
    assert len(w) == case.k
    is_long = case.operator is None and len(case.c) > 128
    if case.is_general and (case.part == "subset" or is_long):
        narrow = case.k == 1 or info.method == "dense"
        closed = assert_large_promise(case.c, case.first, w, v, info, case.tol, narrow)
    else:
        closed, narrow = True, case.is_general or not caught
        assert_promise(case.c, w, v, info, case.tol, case.part == "largest", narrow)
    if case.part == "subset" and len(case.c) < ORDERS["huge"][0]:
        assert_same_by_value(case.c, info)
    return "warned" if caught else "kept" if closed else "weaker bound"


def assert_same_by_value(c, info):
    """Ask again for the eigenvalues between two clear gaps of true brackets."""
    widths = info.upper - info.lower
    gaps = np.flatnonzero(info.lower[1:] - info.upper[:-1] > 100 * widths.max())
    if len(gaps) < 2:
        return
    ends = gaps[[0, -1]]
    interval = (info.upper[ends] + info.lower[ends + 1]) / 2
    _, found = toeplitz_eigh(
        c, subset_by_value=interval, eigvals_only=True, return_info=True
    )
    inside = slice(ends[0] + 1, ends[1] + 1)
    assert len(found.lower) == ends[1] - ends[0], "a wrong number in the interval"
    overlap = (found.lower <= info.upper[inside]) & (info.lower[inside] <= found.upper)
    assert overlap.all(), "the brackets by value and by index are disjoint"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--orders", choices=[*ORDERS, "operators"], default="small")
    arguments = parser.parse_args()
    outcomes, kinds, start = Counter(), Counter(), time.perf_counter()
    for number in range(arguments.first, arguments.first + arguments.count):
        faulthandler.dump_traceback_later(SECONDS_TO_HANG, exit=True)
        case = draw_case(number, arguments.orders)
        try:
            outcome = complaint = run_case(case)
        except Exception as error:
            outcome, complaint = "BROKEN", repr(error)
        if outcome == "BROKEN" or (case.is_general and outcome != "kept"):
            print(f"case {number} ({case}): {complaint}", flush=True)
        outcomes[case.name, outcome] += 1
        kinds.update([*case.words, case.part])
    faulthandler.cancel_dump_traceback_later()
    for (name, outcome), count in sorted(outcomes.items()):
        print(f"{name:24}{outcome:14}{count:8}")
    print(", ".join(f"{count} {kind}" for kind, count in kinds.most_common()))
    print(f"{time.perf_counter() - start:.0f} s")
    return int(any(outcome == "BROKEN" for _, outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
