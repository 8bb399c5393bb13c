"""Likelihoods, samples, linear prediction and least squares, set-up included."""

from functools import partial

import numpy as np
import scipy.fft
import scipy.linalg

# Not by name, so that a commit without these functions can still run the other modules.
import scipy_toeplitz_eig as package

from . import axis, common
from .accuracy import solve_error
from .families import FAMILIES, cvl_batch, operand, stacked
from .solves import dense_error


class Likelihood(common.Benchmark):
    """A solve, then with the determinant, then with its gradient in every lag."""

    param_names = ("family", "n", "parts")
    params = (
        ["fgn", "rbf"],
        axis(128, 512, 2048, 16384, 2**17),
        ["solve", "likelihood", "gradient"],
    )

    def setup(self, family: str, n: int, parts: str) -> None:
        self.c, self.y, self.lags = FAMILIES[family](n), operand(n), np.arange(n)
        self._run(parts)

    def _run(self, parts: str) -> np.ndarray:
        operator = package.ToeplitzOperator(self.c)
        x = operator.solve(self.y)
        if parts != "solve":
            operator.slogdet()
        if parts == "gradient":
            operator.inverse().trace(self.lags)
        return x

    def time_likelihood(self, family: str, n: int, parts: str) -> None:
        self._run(parts)

    @common.error_unit
    def track_error(self, family: str, n: int, parts: str) -> float:
        return solve_error(self.c, self.y, self._run(parts))


class Sample(common.Benchmark):
    """``T.cholesky() @ z``, beside the real FFT of length 2n that is its unit."""

    param_names = ("family", "n")
    params = (["fgn", "rbf"], axis(4096, 2**18))

    def setup(self, family: str, n: int) -> None:
        self.c, self.z, self.long = FAMILIES[family](n), operand(n), operand(2 * n)

    def time_sample(self, *params: object) -> None:
        package.ToeplitzOperator(self.c).cholesky() @ self.z

    def peakmem_sample(self, *params: object) -> None:
        self.time_sample()

    def time_rfft(self, *params: object) -> None:
        scipy.fft.rfft(self.long)

    @common.unit("relative error")
    def track_error(self, *params: object) -> float:
        factor = package.ToeplitzOperator(self.c).cholesky()
        expected = scipy.linalg.matmul_toeplitz(self.c, self.z)
        error = factor @ (factor.H @ self.z) - expected
        return float(np.linalg.norm(error) / np.linalg.norm(expected))


class Frames(common.Benchmark):
    """10,000 predictors of order 16, against LAPACK on a ready stack."""

    param_names = ("solver",)
    params = (["levinson", "numpy"],)

    def setup(self, solver: str) -> None:
        lags = cvl_batch(10_000, 17)
        self.matrices = np.ascontiguousarray(stacked(lags[:, :-1]))
        self.b = -lags[:, 1:, None]
        self.solve = partial(np.linalg.solve, self.matrices, self.b)
        if solver == "levinson":
            self.solve = lambda: package.levinson(lags, axis=1).predictor[:, 1:, None]

    def time_predict(self, solver: str) -> None:
        self.solve()

    @common.error_unit
    def track_error(self, solver: str) -> float:
        return dense_error(self.matrices, self.b, self.solve())


class LeastSquares(common.Benchmark):
    """A damped fit of 400 taps to noise, against LAPACK on a ready dense matrix."""

    param_names = ("m", "solver")
    params = (axis(10_000, 200_000), ["lstsq", "scipy"])
    timeout = 600

    def setup(self, m: int, solver: str) -> None:
        signal, self.b = np.random.default_rng(0).standard_normal((2, m + 400))
        self.b[m:] = 0
        self.edges = signal[400:], signal[400:0:-1]
        if solver == "lstsq":
            self.solve = lambda: package.ToeplitzOperator(*self.edges).lstsq(
                self.b[:m], damp=1
            )
        else:
            matrix = np.vstack([scipy.linalg.toeplitz(*self.edges), np.eye(400)])
            self.solve = lambda: scipy.linalg.lstsq(matrix, self.b)[0]

    def time_lstsq(self, *params: object) -> None:
        self.solve()

    @common.unit("relative gradient")
    def track_error(self, m: int, solver: str) -> float:
        adjoint = partial(scipy.linalg.matmul_toeplitz, self.edges[::-1])
        x, b = self.solve(), self.b[:m]
        gradient = adjoint(b - scipy.linalg.matmul_toeplitz(self.edges, x)) - x
        return float(np.linalg.norm(gradient) / np.linalg.norm(adjoint(b)))
