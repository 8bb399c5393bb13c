"""Linear systems of a chosen difficulty, and their solutions in 320 bits."""

import numpy as np
import scipy.linalg
import scipy.sparse
from flint import acb_mat, arb_mat, ctx
from operators import noise

from scipy_toeplitz_eig import gallery


def unit(n, k):
    return np.eye(1, n, k)[0]


def raised(c, amount):
    return np.append(c[0] + amount, c[1:])


def beside_an_eigenvalue(c, r, gap):
    """Shift the matrix to `gap` from an eigenvalue in the middle of its spectrum."""
    A = scipy.linalg.toeplitz(c, r)
    values = np.linalg.eigvalsh(A) if r is None else np.linalg.eigvals(A)
    if np.isrealobj(A):
        values = values[np.argsort(np.abs(values.imag))[: max(1, len(c) * (r is None))]]
        values = np.sort(values.real)
    return raised(c, gap * np.abs(A).max() - values[len(values) // 2]), r


def hard_edges(name, n, jitter):
    """Return a column and a row or None, whose condition grows as `jitter` falls."""
    k, (a, b) = np.arange(n), noise((2, n), seed=n)
    turn, band = np.exp(0.7j * k), k < 3
    return {
        "tone": lambda: (raised(np.cos(0.3 * k), jitter), None),
        "bell": lambda: (raised(np.exp(-((k / 20) ** 2)), jitter), None),
        "delay": lambda: (raised(np.sinc(0.3125 * k) / jitter, 1), None),
        "complex": lambda: (raised(gallery.prolate(n, 0.1) * turn, jitter), None),
        "negative": lambda: (-raised(np.ones(n), jitter), None),
        "flat": lambda: (1 + jitter * a, 1 + jitter * b),
        "symmetric": lambda: (np.cos(0.3 * k) + jitter * a, None),
        "twisted": lambda: (turn + jitter * (a + 1j * b), 1 / turn + jitter * b),
        "indefinite": lambda: beside_an_eigenvalue(a, None, jitter),
        "nonhermitian": lambda: beside_an_eigenvalue(a + 1j * b, b * turn, jitter),
        "hollow": lambda: (np.append(jitter, a[1:]), None),
        "far": lambda: (unit(n, n // 3) + jitter * a, -2 * unit(n, n - n // 3)),
        "band": lambda: (raised(gallery.biharmonic(n), jitter), None),
        "tridiagonal": lambda: beside_an_eigenvalue(gallery.lap(n), None, jitter),
        "winding": lambda: (unit(n, 0) + unit(n, 1) / jitter ** (1 / n), band * b / 99),
        "triangular": lambda: ((1 + k) * jitter ** (-0.5 * k / n), 0 * k),
        "circulant": lambda: (c := a - a.mean() + jitter, np.roll(c[::-1], 1)),
    }[name]()


HARD = ["tone", "bell", "delay", "complex", "negative", "flat", "symmetric", "twisted"]
HARD += ["indefinite", "nonhermitian", "hollow", "far", "band", "tridiagonal"]
HARD += ["winding", "triangular", "circulant"]


def _to_flint(A, is_complex):
    return (acb_mat if is_complex else arb_mat)(A.tolist())


def exact_solve(A, B):
    """Return the solutions for the columns of B, rounded once."""
    is_complex = np.iscomplexobj(A) or np.iscomplexobj(B)
    with ctx.workprec(320):
        X = _to_flint(A, is_complex).solve(_to_flint(B, is_complex), algorithm="approx")
        kind = complex if is_complex else float
        return np.array([kind(entry) for entry in X.entries()]).reshape(B.shape)


def exact_slogdet(A):
    with ctx.workprec(320 + 4 * len(A)):
        value = _to_flint(A, np.iscomplexobj(A)).det()
        if value.contains(0):
            return 0, -np.inf
        return complex(value / abs(value)), float(abs(value).log())


def misfits(A, X, B):
    """Return each column's ‖Ax − b‖, in long double."""
    return np.linalg.norm((A @ X.astype(np.clongdouble) - B).astype(complex), axis=0)


def by_lapack(A, b, damp=0):
    U, s, Vh = np.linalg.svd(A, full_matrices=False)
    kept = s > max(A.shape) * 2.0**-52 * s[0]
    gains = s[kept] / (s[kept] ** 2 + damp**2)
    return (Vh[kept].conj().T * gains) @ (U[:, kept].conj().T @ b)


def backward_error(A, x, b):
    size = np.linalg.norm(A, 2) * np.linalg.norm(x) + np.linalg.norm(b)
    return np.linalg.norm(b - A @ x) / size


def assert_solves(c, r, x, b):
    """Check the backward error, with a lower bound on ‖T‖₂ from SciPy's products."""
    r = np.conj(c) if r is None else r
    v = noise(len(c))
    for _ in range(3):
        v = scipy.linalg.matmul_toeplitz((c, r), v[::-1].conj() / np.linalg.norm(v))
    residuals = np.linalg.norm(b - scipy.linalg.matmul_toeplitz((c, r), x), axis=0)
    sizes = np.linalg.norm(v) * np.linalg.norm(x, axis=0) + np.linalg.norm(b, axis=0)
    assert x.shape == np.shape(b)
    assert np.all(residuals <= 1e-13 * sizes)


def with_corner(c, value):
    return np.append(value, c[1:])


SINGULAR = {
    "zeros": lambda n: (np.zeros(n), None),
    "ones": lambda n: (np.ones(n), None),
    "odd-path": lambda n: (unit(n, 1), None),
    "linear": lambda n: (3.0 + np.arange(n), 3.0 - np.arange(n)),
    "rotating": lambda n: (np.resize([1, 1j, -1, -1j], n) / 3, None),
    "skew": lambda n: (np.append(0, noise(n - 1)), np.append(0, -noise(n - 1))),
    "nilpotent": lambda n: (with_corner(noise(n), 0), np.zeros(n)),
    "ring": lambda n: (2 * unit(n, 0) - unit(n, 1) - unit(n, n - 1), None),
}
