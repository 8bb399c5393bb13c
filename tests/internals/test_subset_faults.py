"""The promise for several eigenvalues, when a count or a Lanczos run is at fault."""

import numpy as np
import pytest
import scipy.linalg
import scipy.special
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import LinAlgWarning
from subsets import both_ends, laplacian_values, solve
from truth import assert_promise

from scipy_toeplitz_eig import gallery, toeplitz_eigh
from scipy_toeplitz_eig._bracket.lehmann import bounds, measure
from scipy_toeplitz_eig._krylov import Lanczos
from scipy_toeplitz_eig._problems import Count, ToeplitzProblem
from scipy_toeplitz_eig._problems.base import frobenius_count


@both_ends
def test_the_count_recovers_a_missed_eigenvalue(largest, monkeypatch):
    c, runs, begin = gallery.fgn(300), [], Lanczos.__init__
    vectors = np.linalg.eigh(scipy.linalg.toeplitz(c)).eigenvectors
    hidden = vectors[:, -4 if largest else 3]

    def blind(x):
        return x - hidden * (hidden @ x)

    def begin_blind(self, action, classes, start, *arguments):
        def hide(x):
            return x - hidden * (hidden @ x)

        if not runs:
            apply, start = action.apply, classes.split(hide(classes.join(start)))
            action = action._replace(apply=lambda x: hide(apply(x)))
        runs.append(self)
        begin(self, action, classes, start, *arguments)

    monkeypatch.setattr(Lanczos, "__init__", begin_blind)
    assert_promise(c, *solve(c, 8, largest), largest=largest)
    assert len(runs) > 1


def test_counts_that_stay_coarse_give_a_wider_bracket_and_a_warning(monkeypatch):
    c, inertia = gallery.tones(300), ToeplitzProblem.count

    def coarse(*arguments, **options):
        found = inertia(*arguments, **options)
        return found and found._replace(error=found.error + 1e-9)

    monkeypatch.setattr(ToeplitzProblem, "count", coarse)
    # The dense solver would take over, so this stands for an order beyond its limit.
    monkeypatch.setattr("scipy_toeplitz_eig._problems.toeplitz.max_order", lambda _: 0)
    with pytest.warns(LinAlgWarning, match="bracket wider"):
        w, v, info = solve(c, 6)
    assert_promise(c, w, v, info, narrow=False)
    assert np.all(info.upper - info.lower < 1e-6)


def test_an_end_where_no_count_can_be_made(monkeypatch):
    inertia, failures = ToeplitzProblem.count, [None] * 4

    def fails_at_first(*arguments, **options):
        return failures.pop() if failures else inertia(*arguments, **options)

    monkeypatch.setattr(ToeplitzProblem, "count", fails_at_first)
    truth = laplacian_values(599)
    w = toeplitz_eigh(gallery.lap(599), subset_by_value=(2, 2.05), eigvals_only=True)
    assert_allclose(w, truth[300:304])


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(seed=st.integers(0, 10**6), error=st.sampled_from([1e-6, 1e-3, 0.03, 0.3]))
def test_bounds_hold_for_any_vectors_and_any_counts(seed, error):
    rng, n = np.random.default_rng(seed), 14
    c = rng.standard_normal(n) * rng.uniform(0, 1) ** np.arange(n)
    matrix = scipy.linalg.toeplitz(c)
    truth, vectors = np.linalg.eigh(matrix)
    # Some pairs are missing, and the rest are neither accurate nor orthonormal.
    x = vectors.T[rng.random(n) < 0.8]
    x += error / n * rng.standard_normal(x.shape)
    values = np.vecdot(x, x @ matrix) + error**2 * rng.standard_normal(len(x))
    order = values.argsort()
    pairs = measure(x[order], values[order], lambda x, w: (matrix @ x - w * x, 1e-13))
    shifts = rng.uniform(truth[0] - 1, truth[-1] + 1, 3)
    counts = [Count(s, 1e-13, *[int(np.sum(truth < s))] * 2) for s in shifts]
    wanted = range(rng.integers(7), rng.integers(7, n + 1))
    uppers = [value + pairs.offset for value in pairs.values]
    counts.append(frobenius_count(uppers, n, c[0], np.sum((truth - c[0]) ** 2)))
    lower, upper = bounds(pairs, counts, wanted)
    assert np.all((lower <= truth[wanted]) & (truth[wanted] <= upper))
