"""Block Toeplitz solves and eigenvalues, set-up included."""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.fft
import scipy.linalg
import scipy.signal
from scipy.sparse.linalg import LinearOperator, eigsh, lobpcg

# Not by name, so that a commit without these classes can still run the other modules.
import scipy_toeplitz_eig as package

from . import axis, common, slicot
from .accuracy import MAX_BACKWARD_ERROR, allowance


def covariance(n: int, p: int, memory: float = 0.8) -> np.ndarray:
    """Return the sample autocovariances of p mixed autoregressions."""
    rng, size = np.random.default_rng(0), 4 * n * p
    x = scipy.signal.lfilter([1], [1, -memory], rng.standard_normal((size, p)), axis=0)
    x = x @ (np.eye(p) + rng.standard_normal((p, p)) / (3 * p**0.5))
    spectra = scipy.fft.rfft(x, size + 2 * n, axis=0)
    rows = [
        scipy.fft.irfft(own[:, None] * spectra.conj(), axis=0)[:n] for own in spectra.T
    ]
    lags = np.stack(rows, axis=1) / size
    lags[0] = (lags[0] + lags[0].T) / 2
    return lags


def kernel(n: int, p: int, nugget: float = 1e-3) -> np.ndarray:
    """Return a Matérn 3/2 covariance on a grid of n × p points."""
    across = np.subtract.outer(np.arange(p), np.arange(p))
    distances = np.hypot(np.arange(n)[:, None, None], across) / 4
    lags = (1 + distances) * np.exp(-np.minimum(distances, 200))
    lags[0] += nugget * np.eye(p)
    return lags


def _gaussian(n: int, p: int) -> np.ndarray:
    return np.random.default_rng(1).standard_normal((n, p, p))


def _indefinite(n: int, p: int) -> tuple[np.ndarray]:
    lags = _gaussian(n, p)
    lags[0] += lags[0].T.copy()
    return (lags,)


def _ill_conditioned(n: int, p: int) -> tuple[np.ndarray]:
    lags = np.sinc(0.3 * np.arange(n))[:, None, None] * kernel(1, p)
    lags[0] += 1e-9 * np.eye(p)
    return (lags,)


# Each returns the operator's arguments.
KINDS: dict[str, Callable[[int, int], tuple[np.ndarray, ...]]] = {
    "definite": lambda n, p: (covariance(n, p),),
    "ill-conditioned": _ill_conditioned,
    "indefinite": _indefinite,
    "general": lambda n, p: tuple(_gaussian(2 * n, p).reshape(2, n, p, p)),
}


def formed(c: np.ndarray, r: np.ndarray | None = None) -> np.ndarray:
    """Return the dense matrix."""
    n, p, _ = c.shape
    diagonals = np.concatenate([c[::-1], c[1:].mT if r is None else r[1:]])
    windows = np.lib.stride_tricks.sliding_window_view(diagonals, n, axis=0)[::-1]
    return windows.transpose(0, 1, 3, 2).reshape(n * p, -1)


def by_symbol(symbol: np.ndarray, n: int, length: int) -> LinearOperator:
    """Return the corner of a real block circulant, applied by scipy.fft."""
    p = symbol.shape[1]

    def apply(x: np.ndarray) -> np.ndarray:
        spectrum = scipy.fft.rfft(x.reshape(n, p, -1), length, axis=0)
        return scipy.fft.irfft(symbol @ spectrum, length, axis=0)[:n].reshape(x.shape)

    return LinearOperator((n * p, n * p), apply, matmat=apply, dtype=float)


def fft_operator(c: np.ndarray, r: np.ndarray | None = None) -> LinearOperator:
    """Return the matrix as a user would write it."""
    column = np.concatenate([c, 0 * c[:1], (c.mT if r is None else r)[:0:-1]])
    return by_symbol(scipy.fft.rfft(column, axis=0), len(c), len(column))


def solve_error(edges: tuple[np.ndarray, ...], b: np.ndarray, x: np.ndarray) -> float:
    """Return the backward error, as a share of the permitted one."""
    norm = np.linalg.norm(edges[0]) / edges[0].shape[1] ** 0.5
    misfit = np.linalg.norm(fft_operator(*edges) @ x - b)
    return float(misfit / (norm * np.linalg.norm(x)) / MAX_BACKWARD_ERROR)


def eigenpair_error(c: np.ndarray, spectrum: np.ndarray, pair: tuple) -> float:
    """Return the larger error of the value and the vector, as a share of δ."""
    w, v = np.ravel(pair[0])[0], np.ravel(pair[1])
    residual = np.linalg.norm(fft_operator(c) @ v - w * v)
    delta = allowance(len(v), np.abs(spectrum).max())
    return float(max(abs(w - spectrum[0]), residual) / delta)


def by_eigh(c: np.ndarray, stop: float = 0) -> tuple:
    return scipy.linalg.eigh(formed(c), subset_by_index=(0, 0), check_finite=False)


def by_eigsh(c: np.ndarray, stop: float) -> tuple:
    start = np.random.default_rng(0).standard_normal(c[:, 0].size)
    return eigsh(fft_operator(c), 1, which="SA", v0=start, tol=stop, maxiter=10**6)


def by_lobpcg(c: np.ndarray, stop: float) -> tuple:
    """Precondition by T. Chan's block circulant, shifted to just under its spectrum."""
    n, p, _ = c.shape
    weighted = c * (1 - np.arange(n) / n)[:, None, None]
    weighted[0] /= 2
    symbol = scipy.fft.rfft(weighted, axis=0)
    symbol += symbol.conj().mT
    values = np.sort(np.linalg.eigvalsh(symbol), axis=None)
    inverse = np.linalg.inv(symbol - (2 * values[0] - values[8]) * np.eye(p))
    start = np.random.default_rng(0).standard_normal((n * p, 1))
    options = {"tol": stop * values[-1], "maxiter": 10**4, "largest": False}
    return lobpcg(fft_operator(c), start, M=by_symbol(inverse, n, n), **options)


EIGEN_PEERS = {"eigh": by_eigh, "eigsh": by_eigsh, "lobpcg": by_lobpcg}


def solvers(edges: tuple[np.ndarray, ...], b: np.ndarray) -> dict[str, Callable]:
    """Return this package's solve and the peers', each from the blocks."""
    return {
        "ours": lambda: package.BlockToeplitzOperator(*edges).solve(b),
        "dense": lambda: np.linalg.solve(formed(*edges), b),
        "slicot": partial(slicot.solve, edges[0], b),
    }


class BlockSolve(common.Benchmark):
    """One definite system, beside SLICOT's MB02ED and dense LAPACK."""

    param_names = ("shape", "solver")
    params = (
        axis((256, 2), (256, 4), (4096, 4), (64, 8), (64, 64)),
        ["ours", "slicot", "dense"],
    )

    def setup(self, shape: tuple[int, int], solver: str) -> None:
        order = shape[0] * shape[1]
        is_missing = solver == "slicot" and not slicot.IS_INSTALLED
        if is_missing or (solver == "dense" and order > 4096):
            raise NotImplementedError
        self.edges, self.b = (covariance(*shape),), np.ones(order)
        self.solve = solvers(self.edges, self.b)[solver]

    def time_solve(self, *params: object) -> None:
        self.solve()

    def peakmem_solve(self, *params: object) -> None:
        self.solve()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return solve_error(self.edges, self.b, self.solve())


class BlockEigenpair(common.Benchmark):
    """The smallest eigenpair of n blocks of size 4."""

    param_names = ("n", "solver")
    params = (axis(128, 512), ["ours", "eigh"])

    def setup(self, n: int, solver: str) -> None:
        self.c = covariance(n, 4)
        self.solve = partial(by_eigh, self.c)
        if solver == "ours":
            self.solve = lambda: package.toeplitz_eigmin(
                package.BlockToeplitzOperator(self.c)
            )

    def time_eigmin(self, *params: object) -> None:
        self.solve()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return eigenpair_error(self.c, np.linalg.eigvalsh(formed(self.c)), self.solve())
