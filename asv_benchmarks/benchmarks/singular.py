"""Singular triplets of trajectory matrices, and long least squares, set-up included."""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.fft
import scipy.linalg
from scipy.sparse.linalg import LinearOperator, svds

# Not by name, so that a commit without these classes can still run the other modules.
import scipy_toeplitz_eig as package

from . import axis, common, recordings
from .accuracy import allowance


def tones(count: int, noise: float = 1.0) -> np.ndarray:
    """Return three tones in white noise."""
    t, rng = np.arange(count), np.random.default_rng(0)
    signal = np.cos(0.3 * t) + 0.6 * np.cos(0.77 * t + 1) + 0.3 * np.cos(1.9 * t + 2)
    return signal + noise * rng.standard_normal(count)


# Each takes a length. A recording ends sooner than the longest.
SERIES: dict[str, Callable[[int], np.ndarray]] = {
    "tones": tones,
    "clean tones": partial(tones, noise=1e-3),
    "ecg": lambda count: recordings.electrocardiogram()[:count],
    "pulse": lambda count: recordings.pulse_wave()[:count],
}


def edges(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return those of the trajectory matrix whose window is half the series."""
    return x[: len(x) // 2], x[len(x) // 2 - 1 :]


def fft_operator(x: np.ndarray) -> LinearOperator:
    """Return that matrix as a user would write it."""
    m, n = map(len, edges(x))
    length = scipy.fft.next_fast_len(len(x), real=True)
    spectrum = scipy.fft.rfft(x, length)

    def correlate(count: int, v: np.ndarray) -> np.ndarray:
        product = spectrum * scipy.fft.rfft(v.T, length).conj()
        return scipy.fft.irfft(product, length)[..., :count].T

    ahead, back = partial(correlate, m), partial(correlate, n)
    return LinearOperator((m, n), ahead, back, ahead, float, back)


def by_scipy(solver: str, x: np.ndarray, k: int) -> tuple:
    """PROPACK does not restart, so it is given the room that it needs."""
    options = {"maxiter": min(10 * k + 200, len(x) // 2)} if solver == "propack" else {}
    start = np.random.default_rng(0).standard_normal(len(x) // 2)
    return svds(fft_operator(x), k, solver=solver, v0=start, **options)


def by_svd(x: np.ndarray, k: int) -> tuple:
    u, s, vh = np.linalg.svd(scipy.linalg.hankel(*edges(x)), full_matrices=False)
    return u[:, :k], s[:k], vh[:k]


def by_gram(x: np.ndarray, k: int) -> tuple:
    n = len(edges(x)[1])
    gram = package.ToeplitzOperator(x[n - 1 :], x[n - 1 :: -1]).gram()
    return package.toeplitz_eigmax(gram, k)


SOLVERS: dict[str, Callable[[np.ndarray, int], tuple]] = {
    "ours": lambda x, k: package.HankelOperator(*edges(x)).svds(k),
    "bracket": lambda x, k: package.HankelOperator(*edges(x)).svds(k, return_info=True),
    "gram": by_gram,
    "propack": partial(by_scipy, "propack"),
    "arpack": partial(by_scipy, "arpack"),
    "svd": by_svd,
}


def error(x: np.ndarray, result: tuple) -> float:
    """Return the largest residual, as a share of δ."""
    H = fft_operator(x)
    if len(result) == 2:
        s, v = result[0], result[1][::-1]
        residuals = [H.T @ (H @ v) - v * s]
    else:
        u, s, v = *result[:2], result[2].T
        residuals = [H @ v - u * s, H.T @ u - v * s]
    largest = max(np.linalg.norm(each, axis=0).max() for each in residuals)
    return float(largest / allowance(min(H.shape), s.max()))


def deconvolution(n: int) -> Callable[[], np.ndarray]:
    """Return a damped solve for n unknowns, under a blur as long as the recording."""
    lags, b = np.arange(n + n // 4), tones(n + n // 4)
    c, r = 1 / (1 + lags / 8), 1 / (1 + lags[:n]) ** 2.0
    return lambda: package.ToeplitzOperator(c, r).lstsq(b, damp=0.1)


class Triplets(common.Benchmark):
    """The largest triplets, with and without a bracket, beside SciPy's solvers."""

    param_names = ("length", "series", "k", "solver")
    params = (
        axis(1000, 60_000),
        axis("tones", "ecg"),
        axis(2, 12, 50),
        [name for name in SOLVERS if name != "svd"],
    )

    def setup(self, length: int, series: str, k: int, solver: str) -> None:
        self.x = SERIES[series](length)
        self.solve = partial(SOLVERS[solver], self.x, k)

    def time_svds(self, *params: object) -> None:
        self.solve()

    def peakmem_svds(self, *params: object) -> None:
        self.solve()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return error(self.x, self.solve())


class LongLeastSquares(common.Benchmark):
    """A damped deconvolution."""

    param_names = ("n",)
    params = (axis(15_000, 150_000),)

    def setup(self, n: int) -> None:
        self.solve = deconvolution(n)

    def time_lstsq(self, n: int) -> None:
        self.solve()
