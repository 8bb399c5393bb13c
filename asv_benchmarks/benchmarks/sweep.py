"""Every linear call on every kind of matrix, beside the best of SciPy's own.

Both sides start from the first column and row, so set-up counts. A peer is a direct
call of SciPy's Levinson, of dense or banded LAPACK, or of ``oaconvolve``.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import scipy.linalg
import scipy.signal
import scipy.sparse

# Not by name, so that a commit without these functions can still run the other modules.
import scipy_toeplitz_eig as package

from . import axis, common

DEFINITE = ("definite", "complex", "ill-conditioned", "banded", "tridiagonal")
KINDS = (*DEFINITE, "singular", "indefinite", "nonsymmetric", "general band")
CALLS = (
    "solve",
    "solve_toeplitz",
    "product",
    "cholesky",
    "lstsq",
    "slogdet",
    "inverse",
)
ORDERS = (8, 32, 128, 500, 1000, 10**4, 10**5, 10**6)
SIDES = (1, 40, 2000)
DAMP = 0.1
# The right-hand sides hold at most this many entries. The peers that take O(n²) and
# O(n³) time run up to these orders.
MAX_ENTRIES = 4 * 10**6
MAX_LEVINSON_WORK = 2 * 10**8
MAX_DENSE_ORDER = 1000


def edges(kind: str, n: int) -> tuple[np.ndarray, ...]:
    """Return c, or c and r."""
    k, noise = np.arange(n), np.random.default_rng(n).standard_normal((2, n))
    smooth = (1 + k) ** -0.7
    return {
        "definite": lambda: (smooth,),
        "complex": lambda: (smooth * np.exp(0.7j * k),),
        "ill-conditioned": lambda: (np.sinc(0.3125 * k) + 1e-10 * (k == 0),),
        "singular": lambda: (np.sinc(0.1 * k),),
        "indefinite": lambda: (noise[0],),
        "nonsymmetric": lambda: (smooth + (k == 0), smooth * np.cos(k)),
        "banded": lambda: (np.maximum(1 - k / 6, 0) + 0.01 * (k == 0),),
        "tridiagonal": lambda: (2.0 * (k == 0) - (k == 1),),
        "general band": lambda: (0.6**k * (k < 4), -(0.7**k) * (k < 3)),
    }[kind]()


class Case:
    """One call on one matrix. Every second right-hand side is T times noise."""

    def __init__(self, call: str, kind: str, n: int, sides: int) -> None:
        self.call, self.kind, self.n, self.sides = call, kind, n, sides
        self.edges = edges(kind, n)
        self.c, self.r = self.edges[0], self.edges[-1].conj()
        self.given = self.edges if len(self.edges) > 1 else self.c
        self.is_banded = "band" in kind or kind == "tridiagonal"
        self.below, self.above = (np.flatnonzero(x)[-1] for x in (self.c, self.r))
        b = np.random.default_rng(0).standard_normal((n, sides)).astype(self.c.dtype)
        if sides > 1:
            b[:, 1::2] = self.multiply(b[:, 1::2])
        self.b = b if sides > 1 else b[:, 0]

    def ours(self) -> Any:
        """Make our call."""
        if self.call == "solve_toeplitz":
            return package.solve_toeplitz(self.given, self.b)
        operator, b = package.ToeplitzOperator(*self.edges), self.b
        match self.call:
            case "solve":
                return operator.solve(b)
            case "product":
                return operator @ b
            case "cholesky":
                return operator.cholesky() @ b
            case "lstsq":
                return operator.lstsq(b, damp=DAMP)
            case "slogdet":
                return operator.slogdet()[1]
        return operator.inverse().toarray()

    def peers(self) -> dict[str, Callable[[], Any]]:
        """Return the calls that do the same in a time that could be the best."""
        dense = self._dense_peers() if self.n <= MAX_DENSE_ORDER else {}
        return dense | (self._banded_peers() if self.is_banded else self._other_peers())

    def error(self, result: Any) -> float | None:
        """Return the backward error of a solve, or the gradient of a fit."""
        if self.call not in ("solve", "solve_toeplitz", "inverse", "lstsq"):
            return None
        b = np.eye(self.n) if self.call == "inverse" else self.b
        x, b = (array.reshape(self.n, -1)[:, :2] for array in (result, b))
        residual, size = self.multiply(x) - b, self._norm
        if self.call == "lstsq":
            gradient = self.multiply(residual[::-1].conj())[::-1].conj() + DAMP**2 * x
            residual = gradient / size
        residual, x, b = (np.linalg.norm(a, axis=0) for a in (residual, x, b))
        return float((residual / (size * x + b)).max())

    def multiply(self, x: np.ndarray) -> np.ndarray:
        """Return T @ x, by SciPy."""
        return scipy.linalg.matmul_toeplitz((self.c, self.r), x)

    @cached_property
    def _norm(self) -> float:
        x = self.c
        for _ in range(3):
            x = self.multiply(x[::-1].conj() / np.linalg.norm(x))
        return float(np.linalg.norm(x))

    def _dense(self) -> np.ndarray:
        return scipy.linalg.toeplitz(*self.edges)

    def _dense_peers(self) -> dict[str, Callable[[], Any]]:
        dense, b, linalg = self._dense, self.b, scipy.linalg
        unchecked = {"check_finite": False}

        def by_svd() -> np.ndarray:
            u, s, vh = np.linalg.svd(dense())
            left, right = u.conj().T, vh.conj().T * (s / (s * s + DAMP**2))
            return right @ left @ b if self.sides > self.n else right @ (left @ b)

        def stacked() -> np.ndarray:
            matrix = np.vstack([dense(), DAMP * np.eye(self.n)])
            return np.linalg.lstsq(matrix, np.concatenate([b, np.zeros_like(b)]))[0]

        solves = {
            "numpy solve": lambda: np.linalg.solve(dense(), b),
            "lu_solve": lambda: linalg.lu_solve(
                linalg.lu_factor(dense(), **unchecked), b, **unchecked
            ),
        }
        if self.kind in DEFINITE:
            solves["cho_solve"] = lambda: linalg.cho_solve(
                linalg.cho_factor(dense(), **unchecked), b, **unchecked
            )
        return {
            "product": {"dense product": lambda: dense() @ b},
            "cholesky": {"numpy cholesky": lambda: np.linalg.cholesky(dense()) @ b},
            "lstsq": {"svd": by_svd, "numpy lstsq": stacked},
            "slogdet": {"numpy slogdet": lambda: np.linalg.slogdet(dense())[1]},
            "inverse": {"numpy inv": lambda: np.linalg.inv(dense())},
        }.get(self.call, solves)

    def _other_peers(self) -> dict[str, Callable[[], Any]]:
        given, b = self.given, self.b
        if self.call == "product":
            return {"matmul_toeplitz": lambda: scipy.linalg.matmul_toeplitz(given, b)}
        if "solve" in self.call and self.n**2 * self.sides <= MAX_LEVINSON_WORK:
            return {"Levinson": lambda: scipy.linalg.solve_toeplitz(given, b)}
        return {}

    def _banded_peers(self) -> dict[str, Callable[[], Any]]:
        n, below, above, b, linalg = (
            self.n,
            self.below,
            self.above,
            self.b,
            scipy.linalg,
        )
        lower = self.c[: below + 1]
        band = np.concatenate([self.r[above:0:-1], lower])

        def rows(diagonals: np.ndarray) -> np.ndarray:
            return np.tile(diagonals, (n, 1)).T

        def convolved() -> np.ndarray:
            kernel = band if b.ndim == 1 else band[:, None]
            return scipy.signal.oaconvolve(b, kernel, axes=0)[above : above + n]

        def factor() -> np.ndarray:
            return linalg.cholesky_banded(rows(lower), True, True, check_finite=False)

        def coloured() -> np.ndarray:
            return scipy.sparse.dia_array((factor(), -np.arange(below + 1)), (n, n)) @ b

        def normal() -> np.ndarray:
            offsets = np.arange(above, -below - 1, -1)
            matrix = scipy.sparse.dia_array((rows(band), offsets), (n, n))
            gram = matrix.T @ matrix
            bands = np.zeros((min(len(band), n), n))
            for lag, diagonal in enumerate(bands):
                diagonal[: n - lag] = gram.diagonal(lag) + DAMP**2 * (lag == 0)
            return linalg.solveh_banded(bands, matrix.T @ b, True, lower=True)

        solves = {
            "solve_banded": lambda: linalg.solve_banded(
                (below, above), rows(band), b, True, check_finite=False
            )
        }
        determinants = {}
        if self.kind in DEFINITE:
            solves["solveh_banded"] = lambda: linalg.solveh_banded(
                rows(lower), b, True, lower=True, check_finite=False
            )
            determinants["cholesky_banded"] = lambda: 2 * np.log(factor()[0]).sum()
        return {
            "product": {"oaconvolve": convolved},
            "cholesky": {"cholesky_banded": coloured},
            "lstsq": {"solveh_banded": normal},
            "slogdet": determinants,
            "inverse": {},
        }.get(self.call, solves | self._other_peers())


def applies(call: str, kind: str, n: int, sides: int) -> bool:
    """Return whether the combination makes sense, and is of a moderate size."""
    if call in ("slogdet", "inverse") and sides > 1:
        return False
    too_large = n * sides > MAX_ENTRIES or (call == "inverse" and n > MAX_DENSE_ORDER)
    return not too_large and (call != "cholesky" or kind in DEFINITE)


def cases() -> Iterator[Case]:
    """Yield every case that has a peer."""
    for parameters in product(CALLS, KINDS, ORDERS, SIDES):
        if applies(*parameters) and (case := Case(*parameters)).peers():
            yield case


class Sweep(common.Benchmark):
    """Our side of the sweep. ``report.py --only sweep`` races it against the peers."""

    param_names = ("call", "kind", "n", "sides")
    params = (CALLS, axis(*KINDS), axis(32, 1000, 10**5), axis(1, 2000))

    def setup(self, *params: Any) -> None:
        if not (applies(*params) and (case := Case(*params)).peers()):
            raise NotImplementedError
        self.case = case
        warnings.simplefilter("ignore", scipy.linalg.LinAlgWarning)

    def time_call(self, *params: object) -> None:
        self.case.ours()
