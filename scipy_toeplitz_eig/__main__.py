"""A demonstration and a check of the install: ``python -P -m scipy_toeplitz_eig``."""

import importlib.util
import sys
import time

import numpy as np
import scipy.fft
import scipy.linalg

from scipy_toeplitz_eig import gallery, toeplitz_eigmin
from scipy_toeplitz_eig._fft import DEFAULT_BACKEND
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import FloatArray


def autocovariance(series: FloatArray) -> FloatArray:
    """Return the biased estimate at every lag."""
    x = series - series.mean()
    return np.correlate(x, x, "full")[len(x) - 1 :] / len(x)


def solve(title: str, c: FloatArray) -> tuple[float, float]:
    """Print the smallest eigenvalue, and return its bracket."""
    start = time.perf_counter()
    w, _, info = toeplitz_eigmin(c, return_info=True)
    seconds = time.perf_counter() - start
    print(f"\n{title}, order {len(c):,}")
    print(f"  eigenvalue  {w[0]:<22.15g}{1e3 * seconds:10.1f} ms")
    print(f"  bracket     [{info.lower[0]:.15g}, {info.upper[0]:.15g}]")
    return info.lower[0], info.upper[0]


def agrees_with_lapack(title: str, c: FloatArray) -> bool:
    """Solve, and say whether LAPACK's eigenvalue is inside the bracket."""
    lower, upper = solve(title, c)
    start = time.perf_counter()
    (truth,), _ = scipy.linalg.eigh(scipy.linalg.toeplitz(c), subset_by_index=[0, 0])
    seconds = time.perf_counter() - start
    inside = bool(lower <= truth <= upper)
    verdict = "inside" if inside else "OUTSIDE"
    print(f"  LAPACK      {truth:<22.15g}{1e3 * seconds:10.1f} ms, {verdict} it")
    return inside


def closes_its_bracket(title: str, c: FloatArray) -> bool:
    """Solve, and say whether the bracket is as narrow as promised."""
    lower, upper = solve(title, c)
    n = len(c)
    # The Rayleigh quotients of Fourier vectors bound the norm from below.
    quotients = 2 * scipy.fft.rfft((1 - np.arange(n) / n) * c).real - c[0]
    promised = max(256, 4 * n**0.5) * np.finfo(float).eps * np.abs(quotients).max()
    closed = bool(upper - lower <= promised)
    verdict = "closed" if closed else "NOT CLOSED"
    print(f"  width       {upper - lower:.2g} of {promised:.2g} allowed, {verdict}")
    return closed


def main() -> int:
    """Solve two real autocovariances and then two columns of order 2²⁰."""
    if importlib.util.find_spec("statsmodels") is None:
        sys.exit('The data come with statsmodels: pip install ".[examples]"')
    from statsmodels.datasets import co2, sunspots

    print(f"Kernels: {core.instruction_sets()[-1]}. FFT backend: {DEFAULT_BACKEND}.")
    real_data = {
        "Yearly sunspot numbers, 1700–2008 (NGDC)": sunspots.load().data["SUNACTIVITY"],
        "Weekly CO2 at Mauna Loa, 1958–2001 (Keeling and Whorf)": (
            co2.load().data["co2"].interpolate()
        ),
    }
    passed = [
        agrees_with_lapack(title, autocovariance(series.to_numpy()))
        for title, series in real_data.items()
    ]
    large = {
        "Sample autocovariance of an AR(2) series": gallery.acf,
        "Covariance of band-limited noise": gallery.sinc,
    }
    passed += [
        closes_its_bracket(title, family(2**20)) for title, family in large.items()
    ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
