"""Single calls of the solves and the product, set-up included, beside their peers."""

from functools import partial

import numpy as np
import scipy.linalg

# Not by name, so that a commit without these functions can still run the other modules.
import scipy_toeplitz_eig as package

from . import axis, common
from .accuracy import MAX_BACKWARD_ERROR
from .families import FAMILIES, cvl_batch, operand, stacked

KINDS = ["definite", "complex", "nonsymmetric"]


def edges(kind: str, n: int) -> tuple[np.ndarray, ...]:
    """Return c, or c and r, for a matrix on which Levinson's recurrence is accurate."""
    c = FAMILIES["fgn"](n)
    if kind == "nonsymmetric":
        return c, package.gallery.kms(n, -0.5)
    return (c * np.exp(0.7j * np.arange(n)) if kind == "complex" else c,)


def dense_error(matrices: np.ndarray, b: np.ndarray, x: np.ndarray) -> float:
    """Return the worst backward error of any column, over the promised one."""
    sizes = np.linalg.norm(matrices, 2, axis=(-2, -1))[..., None]
    residuals, x, b = (np.linalg.norm(a, axis=-2) for a in (matrices @ x - b, x, b))
    return float((residuals / (sizes * x + b)).max() / MAX_BACKWARD_ERROR)


class OneSystem(common.Benchmark):
    """One right-hand side."""

    param_names = ("kind", "n", "solver")
    params = (
        KINDS,
        axis(8, 32, 128, 512, 1025, 2400, 8192),
        ["solve_toeplitz", "operator", "scipy"],
    )

    def setup(self, kind: str, n: int, solver: str) -> None:
        given, self.b = edges(kind, n), operand(n)
        self.matrix = given if len(given) > 1 else given[0]
        if solver == "operator":
            self.solve = lambda: package.ToeplitzOperator(*given).solve(self.b)
        else:
            module = scipy.linalg if solver == "scipy" else package
            self.solve = partial(module.solve_toeplitz, self.matrix, self.b)
        self.solve()

    def time_solve(self, *params: object) -> None:
        self.solve()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        multiply, x = partial(scipy.linalg.matmul_toeplitz, self.matrix), self.solve()
        # A step of the power method bounds the norm from below.
        v = multiply(self.b)[::-1].conj()
        scale = np.linalg.norm(multiply(v)) / np.linalg.norm(v) * np.linalg.norm(x)
        error = np.linalg.norm(multiply(x) - self.b) / (scale + np.linalg.norm(self.b))
        return float(error / MAX_BACKWARD_ERROR)


class OneProduct(common.Benchmark):
    """One call of ``matmul_toeplitz``."""

    param_names = ("kind", "n", "library")
    params = (KINDS, axis(8, 128, 1024, 2048, 8192, 2**18), ["ours", "scipy"])

    def setup(self, kind: str, n: int, library: str) -> None:
        c, *r = edges(kind, n)
        self.c, self.r, self.x = c, r[0] if r else c.conj(), operand(n)
        module = scipy.linalg if library == "scipy" else package
        self.multiply = partial(module.matmul_toeplitz, (c, *r) if r else c, self.x)
        self.multiply()

    def time_matmul(self, *params: object) -> None:
        self.multiply()

    @common.unit("relative error")
    def track_error(self, *params: object) -> float:
        exact = np.array([self.r @ self.x, self.c[::-1] @ self.x])
        product = self.multiply()
        return float(np.abs(product[[0, -1]] - exact).max() / np.abs(product).max())


class ManySystems(common.Benchmark):
    """10,000 systems of order 16, against LAPACK on a ready stack."""

    param_names = ("solver",)
    params = (["solve_toeplitz", "numpy"],)

    def setup(self, solver: str) -> None:
        columns = cvl_batch(10_000, 16)
        self.matrices = np.ascontiguousarray(stacked(columns))
        self.b = operand(columns.size).reshape(-1, 16, 1)
        self.solve = partial(np.linalg.solve, self.matrices, self.b)
        if solver != "numpy":
            self.solve = partial(package.solve_toeplitz, columns, self.b)

    def time_solve(self, solver: str) -> None:
        self.solve()

    @common.error_unit
    def track_error(self, solver: str) -> float:
        return dense_error(self.matrices, self.b, self.solve())


class ManySides(common.Benchmark):
    """Order 512 with as many right-hand sides, against a ready dense matrix."""

    param_names = ("family", "solver")
    params = (["fgn", "rbf"], ["solve_toeplitz", "cholesky"])

    def setup(self, family: str, solver: str) -> None:
        c, self.b = FAMILIES[family](512), operand(512 * 512).reshape(512, 512)
        self.matrix = scipy.linalg.toeplitz(c)
        self.solve = self._by_cholesky
        if solver != "cholesky":
            self.solve = partial(package.solve_toeplitz, c, self.b)

    def _by_cholesky(self) -> np.ndarray:
        return scipy.linalg.cho_solve(scipy.linalg.cho_factor(self.matrix), self.b)

    def time_solve(self, *params: object) -> None:
        self.solve()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return dense_error(self.matrix, self.b, self.solve())


class Slogdet(common.Benchmark):
    """From the first column and row, against forming the matrix for LAPACK."""

    param_names = ("kind", "n", "library")
    params = (KINDS, axis(8, 32, 128, 512, 2048), ["ours", "numpy"])

    def setup(self, kind: str, n: int, library: str) -> None:
        given = edges(kind, n)
        self.dense = lambda: np.linalg.slogdet(scipy.linalg.toeplitz(*given))
        self.slogdet = self.dense
        if library == "ours":
            self.slogdet = lambda: package.ToeplitzOperator(*given).slogdet()

    def time_slogdet(self, *params: object) -> None:
        self.slogdet()

    @common.unit("from LAPACK's logarithm")
    def track_error(self, *params: object) -> float:
        return float(abs(self.slogdet()[1] - self.dense()[1]))
