"""What the four papers' experiments share: matrices, a solver call, and tables."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import scipy.linalg

from scipy_toeplitz_eig import gallery, toeplitz_eigmin

SAMPLES = 100
# Above this order the reference value comes from method="auto", to spare LAPACK's n³.
MAX_DENSE_ORDER = 512


def matrices(n: int, count: int) -> Iterator[np.ndarray]:
    """Yield Cybenko and Van Loan's matrices for the seeds 0, 1, …."""
    return (gallery.cvl(n, seed) for seed in range(count))


def smallest(column: np.ndarray) -> float:
    """Return the reference value of λ₁."""
    if len(column) > MAX_DENSE_ORDER:
        return toeplitz_eigmin(column, return_eigenvectors=False)[0]
    return np.linalg.eigvalsh(scipy.linalg.toeplitz(column))[0]


def run(matrix: Any, method: Any, tol: float = 0) -> Any:
    """Return the ``info`` of one call."""
    return toeplitz_eigmin(
        matrix, method=method, tol=tol, return_eigenvectors=False, return_info=True
    )[1]


def steps_to(history: np.ndarray, truth: float, error: float) -> int:
    """Return the first step whose estimate is within `error` of `truth`."""
    return int(np.flatnonzero(np.abs(history - truth) < error)[0]) + 1


def summary(samples: np.ndarray, published: float | None = None) -> str:
    """Return a cell with the mean, its standard error, and any published figure."""
    error = np.std(samples, ddof=1) / np.sqrt(len(samples))
    cell = f"{np.mean(samples):.2f} ± {error:.2f}"
    return cell if published is None else f"{cell} ({published:.2f})"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a simple reStructuredText table."""
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rule = ["=" * width for width in widths]
    return "\n".join(
        "  ".join(map(str.ljust, row, widths)).rstrip()
        for row in (rule, cells[0], rule, *cells[1:], rule)
    )
