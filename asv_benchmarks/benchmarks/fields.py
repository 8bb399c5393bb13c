"""Series with gaps, exact samples, and products on a grid."""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.fft
import scipy.linalg

# Not by name, so that a commit without these classes can still run the other modules.
import scipy_toeplitz_eig as package
from scipy_toeplitz_eig import gallery

from . import axis, common


def observed(n: int, missing: float) -> np.ndarray:
    """Return a mask that lacks this share, at random places."""
    return np.random.default_rng(0).permutation(n) >= round(missing * n)


def likelihoods(c: np.ndarray, mask: np.ndarray) -> dict[str, Callable[[], float]]:
    """Return ways to yᵀA⁻¹y + log det A, set-up included."""
    whole = np.random.default_rng(1).standard_normal(len(c))
    y = whole[mask]

    def ours() -> float:
        A = package.ToeplitzOperator(c).restrict(mask)
        return y @ A.solve(y) + A.slogdet().logabsdet

    def without_gaps() -> float:
        T = package.ToeplitzOperator(c)
        return whole @ T.solve(whole) + T.slogdet().logabsdet

    def by_cholesky() -> float:
        places = np.flatnonzero(mask)
        A = c[np.abs(places[:, None] - places)]
        factor = scipy.linalg.cho_factor(A.T, overwrite_a=True, check_finite=False)
        x = scipy.linalg.cho_solve(factor, y, check_finite=False)
        return y @ x + 2 * np.log(factor[0].diagonal()).sum()

    return {"ours": ours, "no gaps": without_gaps, "cholesky": by_cholesky}


def by_numpy(c: np.ndarray, count: int) -> np.ndarray:
    """Sample by circulant embedding, given n + 1 lags, which make a fast length."""
    n, rng = len(c) - 1, np.random.default_rng(0)
    weights = np.sqrt(np.fft.rfft(np.concatenate([c, c[-2:0:-1]])).real * n)
    weights[[0, -1]] *= 2**0.5
    white = rng.standard_normal((count, 2 * n + 2)).view(complex)
    return np.fft.irfft(weights * white)[:, :n]


def samplers(n: int, count: int) -> dict[str, Callable[[], np.ndarray]]:
    """Return ways to draw fractional Gaussian noise, set-up included."""
    c = gallery.fgn(n + 1)
    return {
        "ours": lambda: package.ToeplitzOperator(c[:n]).sample(count, rng=0),
        "numpy": partial(by_numpy, c, count),
    }


def products(grid: tuple[int, ...]) -> dict[str, Callable[[], np.ndarray]]:
    """Return repeated products with a kernel that spans the grid."""
    rng = np.random.default_rng(0)
    kernel, x = (
        rng.standard_normal([2 * n - 1 for n in grid]),
        rng.standard_normal(grid),
    )
    lengths = [scipy.fft.next_fast_len(2 * n - 1, real=True) for n in grid]
    spectrum = scipy.fft.rfftn(kernel, lengths)
    window = tuple(slice(n - 1, 2 * n - 1) for n in grid)

    def by_scipy() -> np.ndarray:
        product = scipy.fft.rfftn(x, lengths)
        product *= spectrum
        return scipy.fft.irfftn(product, lengths, overwrite_x=True)[window].ravel()

    G = package.MultilevelToeplitzOperator(kernel, grid)
    return {"ours": partial(G.matvec, x.ravel()), "scipy.fft": by_scipy}


class Gaps(common.Benchmark):
    """A likelihood with a share of the series missing."""

    param_names = ("n", "missing", "solver")
    params = (axis(64, 4000, 20_000), axis(0.05, 0.5, 0.95), ["ours", "cholesky"])

    def setup(self, n: int, missing: float, solver: str) -> None:
        if n > 4000 and (solver == "cholesky" or missing == 0.5):
            raise NotImplementedError
        self.run = likelihoods(gallery.fgn(n), observed(n, missing))[solver]

    def time_likelihood(self, *params: object) -> None:
        self.run()


class Samples(common.Benchmark):
    """Many short draws, and one long one."""

    param_names = ("shape", "solver")
    params = (axis((1024, 2000), (2**20, 1)), ["ours", "numpy"])

    def setup(self, shape: tuple[int, int], solver: str) -> None:
        self.run = samplers(*shape)[solver]

    def time_sample(self, *params: object) -> None:
        self.run()


class GridProducts(common.Benchmark):
    """A product whose spectrum is at hand."""

    param_names = ("grid", "solver")
    params = (axis((512, 512), (64, 64, 64)), ["ours", "scipy.fft"])

    def setup(self, grid: tuple[int, ...], solver: str) -> None:
        self.run = products(grid)[solver]
        self.run()

    def time_product(self, *params: object) -> None:
        self.run()
