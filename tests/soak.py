"""Check the promise against LAPACK on many varied matrices: python tests/soak.py COUNT.

Each case depends only on its number, so `--first N` with a count of 1 repeats case N.
`auto`, `shift-invert` and `dense` must keep the whole promise. A paper's method may
also warn, refuse or run out of steps, but its bracket must be true.
"""

import argparse
import faulthandler
import sys
import warnings
from collections import Counter

import numpy as np
from hard import HARD, beneath_slow_tones
from scipy.linalg import LinAlgWarning
from truth import FAMILIES, assert_promise, assert_true_bracket, modulated

from scipy_toeplitz_eig import (
    NoConvergence,
    gallery,
    methods,
    toeplitz_eigmax,
    toeplitz_eigmin,
)
from scipy_toeplitz_eig._auto.laguerre import MAX_SMALL_ORDER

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
SECONDS_TO_HANG = 120


def named_family(rng, n):
    return list(FAMILIES.values())[rng.integers(len(FAMILIES))](n)


def random_family(rng, n):
    return (gallery.cvl, gallery.acf, gallery.gaussian)[rng.integers(3)](n, rng)


def few_tones(rng, n):
    count = rng.integers(1, 8)
    angles = rng.choice([0, np.pi, 1e-3, *rng.uniform(0, np.pi, 9)], count)
    return np.cos(np.outer(np.arange(n), angles)) @ 10 ** rng.uniform(-8, 0, count)


def kernel(rng, n):
    r = np.arange(n) / (n * 10 ** rng.uniform(-2, 1))
    shapes = (
        np.exp(-r),
        np.exp(-np.minimum(r * r, 700)),
        1 / (1 + r * r),
        np.sinc(r),
        1 - r,
    )
    return shapes[rng.integers(len(shapes))]


def sparse_integers(rng, n):
    return rng.integers(-3, 4, n) * (rng.random(n) < 10 ** rng.uniform(-1.5, 0)) * 1.0


def graded(rng, n):
    return rng.standard_normal(n) * 10 ** rng.uniform(-16, 0, n)


def hard(rng, n):
    if n < 8 or rng.random() < 0.5:
        return beneath_slow_tones(n, rng)
    return list(HARD.values())[rng.integers(len(HARD))](n)


def lines_over_a_symbol(rng, n):
    return few_tones(rng, n) + 10 ** rng.uniform(-12, 1) * smooth_symbol(rng, n)


def smooth_symbol(rng, n):
    """Minima that are simple, flat, singular or nearly tied."""
    parts = (
        gallery.frac(n, rng.uniform(0.2, 4)),
        gallery.kms(n, rng.uniform(-0.99, 0.99)),
        gallery.fgn(n, rng.uniform(0.05, 0.95)),
        np.pad(rng.standard_normal(4), (0, n))[:n],
    )
    weights = rng.choice([0, 0, 1, -1, 10 ** rng.uniform(-8, 0)], len(parts))
    return weights @ parts + parts[rng.integers(len(parts))]


def draw_column(rng, large):
    n = int(2 ** rng.uniform(0, 10.2 if rng.random() < 0.02 else 7))
    if large:
        n = MAX_SMALL_ORDER + n
    makers = (
        named_family,
        random_family,
        few_tones,
        kernel,
        sparse_integers,
        graded,
        hard,
        lines_over_a_symbol,
        smooth_symbol,
    )
    c = makers[rng.integers(len(makers))](rng, n)
    if rng.random() < 0.15:
        c[1 :: rng.integers(2, 4)] = 0
    if rng.random() < 0.15:
        c = c + 10 ** rng.uniform(-16, -4) * rng.standard_normal(n)
    if rng.random() < 0.3:
        c[0] += rng.choice([-1, 1, 1]) * 10 ** rng.uniform(-14, 6)
    if rng.random() < 0.25:
        c = modulated(c, rng.uniform(0, 7))
        c[1:] += rng.choice([0, 1j]) * makers[rng.integers(len(makers))](rng, n)[1:]
    return c * 10.0 ** rng.choice([0, 0, rng.integers(-200, 200)])


def run_case(number, large=False):
    """Return the method's name and the outcome, or raise if the promise was broken."""
    rng = np.random.default_rng(number)
    c = draw_column(rng, large)
    general = large or rng.random() < 0.7
    choices = ["auto"] if large else GENERAL if general else PAPERS
    method = choices[rng.integers(len(choices))]
    name = method if general else method.name
    k = (
        int(rng.integers(1, min(len(c), 12) + 1))
        if general and not large and rng.random() < 0.1
        else 1
    )
    tol, largest = rng.choice([0, 0, 1e-12, 1e-8, 1e-3]), rng.random() < 0.2
    options = {"method": method, "tol": tol, "return_eigenvectors": rng.random() < 0.6}
    solve = toeplitz_eigmax if largest else toeplitz_eigmin
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        if not general:
            warnings.simplefilter("always", LinAlgWarning)
        try:
            w, *v, info = solve(c, k, return_info=True, **options)
        except (ValueError, NoConvergence) as error:
            if general or "'auto'" not in str(error):
                raise
            if isinstance(error, ValueError):
                return name, "refused"
            assert_true_bracket(c, error.info, largest)
            return name, "out of steps"
    assert_promise(c, w, v[0] if v else None, info, tol, largest, narrow=not caught)
    return name, "warned" if caught else "kept"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument(
        "--large",
        action="store_true",
        help="only auto, past its compiled loop's orders",
    )
    arguments = parser.parse_args()
    outcomes = Counter()
    for number in range(arguments.first, arguments.first + arguments.count):
        faulthandler.dump_traceback_later(SECONDS_TO_HANG, exit=True)
        try:
            outcomes[run_case(number, arguments.large)] += 1
        except Exception as error:
            print(f"case {number}: {error!r}", flush=True)
            outcomes["any", "BROKEN"] += 1
    faulthandler.cancel_dump_traceback_later()
    for (name, outcome), count in sorted(outcomes.items()):
        print(f"{name:24}{outcome:14}{count:8}")
    return int(outcomes["any", "BROKEN"] > 0)


if __name__ == "__main__":
    sys.exit(main())
