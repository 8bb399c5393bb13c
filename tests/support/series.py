"""Series whose trajectory matrices are hard in different ways, and a check of svds."""

import numpy as np

EPS = np.finfo(float).eps


def _graded(t, rng):
    return sum(10.0 ** (-2 * j) * np.cos((0.3 + 0.4 * j) * t + j) for j in range(8))


def _spikes(t, rng):
    x = np.zeros(len(t))
    x[rng.integers(len(t), size=3)] = 1, 0.5, -0.25
    return x


def _periodic(t, rng):
    return np.resize(rng.standard_normal((len(t) + 1) // 2), len(t))


# Each takes the times and a generator.
SERIES = {
    "noise": lambda t, rng: rng.standard_normal(len(t)),
    "complex": lambda t, rng: (
        np.exp(0.7j * t) + rng.standard_normal((len(t), 2)) @ [1, 1j]
    ),
    "tone in noise": lambda t, rng: np.cos(0.3 * t) + rng.standard_normal(len(t)),
    "faint noise": lambda t, rng: np.cos(0.3 * t) + 1e-9 * rng.standard_normal(len(t)),
    "graded": _graded,
    "low rank": lambda t, rng: np.cos(np.pi / 4 * t) + t / len(t),
    "complex tone": lambda t, rng: np.exp(0.2j * t),
    "constant": lambda t, rng: np.ones(len(t)),
    "zero": lambda t, rng: np.zeros(len(t)),
    "walk": lambda t, rng: rng.standard_normal(len(t)).cumsum(),
    "decay": lambda t, rng: 1 / (t + 1),
    "periodic": _periodic,
    "comb": lambda t, rng: rng.standard_normal(len(t)) * (t % 3 == 0),
    "spikes": _spikes,
    "impulse": lambda t, rng: 1.0 * (t == len(t) // 2),
    "filter": lambda t, rng: 0.5 ** np.abs(t - len(t) // 2),
    "low-pass": lambda t, rng: np.sinc(0.2 * (t - len(t) // 2)),
    "chirp": lambda t, rng: np.cos(t * t / len(t)),
}


def series(name, count, seed=0):
    return SERIES[name](np.arange(float(count)), np.random.default_rng(seed))


def assert_triplets(operator, truth, result, tol=0):
    """Check a result against the singular values `truth`, which may err a little."""
    u, s, vh, *info = result
    (m, n), k = operator.shape, len(s)
    assert (u.shape, vh.shape) == ((m, k), (k, n))
    delta = max(256, 4 * min(m, n) ** 0.5) * EPS * truth[0]
    allowed, truth = tol * s + delta, truth[:k]
    assert (np.diff(s) <= 0).all()
    assert (np.abs(s - truth) <= allowed).all(), "value"
    for x in u, vh.T:
        assert np.abs(x.conj().T @ x - np.eye(k)).max() <= 1e-13, "orthogonality"
    v, size = vh.conj().T, truth[0] or 1
    for residuals in operator @ v - u * s, operator.H @ u - v * s:
        assert (np.linalg.norm(residuals / size, axis=0) <= allowed / size).all(), (
            "residual"
        )
    for lower, upper in ((each.lower, each.upper) for each in info):
        assert ((lower <= s) & (s <= upper) & (upper - lower <= allowed)).all(), "width"
        slack = delta / 4
        assert ((lower - slack <= truth) & (truth <= upper + slack)).all(), (
            "false bound"
        )
