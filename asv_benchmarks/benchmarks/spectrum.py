"""The whole spectrum, and a few eigenvalues of many matrices, beside dense LAPACK."""

from typing import Any

import numpy as np
import scipy.linalg

from scipy_toeplitz_eig import toeplitz_eigh, toeplitz_eigmin

from . import axis, common
from .accuracy import allowance
from .families import FAMILIES, cvl_batch, stacked


def pairs_error(matrices: np.ndarray, w: np.ndarray, v: np.ndarray | None) -> float:
    """Return the worst error of the lowest values, or of their residuals, over δ."""
    spectra = np.linalg.eigh(matrices)[0]
    errors = np.abs(w - spectra[..., : w.shape[-1]])
    if v is not None:
        residuals = matrices @ v - v * w[..., None, :]
        errors = np.maximum(errors, np.linalg.norm(residuals, axis=-2))
    norms = np.abs(spectra).max(axis=-1, keepdims=True)
    return float(np.max(errors / allowance(spectra.shape[-1], norms)))


class WholeSpectrum(common.Benchmark):
    """Every eigenvalue of one matrix. The peers are given it ready made."""

    param_names = ("n", "family", "vectors", "solver")
    params = (
        axis(16, 1000, 2000),
        axis("cvl", "tones", "doppler"),
        [True, False],
        ["ours", "ours with brackets", "numpy", "scipy"],
    )
    timeout = 300

    def setup(self, n: int, family: str, vectors: bool, solver: str) -> None:
        self.c, self.vectors, self.solver = FAMILIES[family](n), vectors, solver
        self.matrix = scipy.linalg.toeplitz(self.c)

    def _run(self) -> Any:
        if self.solver == "numpy":
            return (np.linalg.eigh if self.vectors else np.linalg.eigvalsh)(self.matrix)
        if self.solver == "scipy":
            return scipy.linalg.eigh(self.matrix, eigvals_only=not self.vectors)
        brackets = self.solver != "ours"
        return toeplitz_eigh(
            self.c, eigvals_only=not self.vectors, return_info=brackets
        )

    def time_eigh(self, *params: object) -> None:
        self._run()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        result = self._run()
        w = result[0] if isinstance(result, tuple) else result
        return pairs_error(self.matrix, w, result[1] if self.vectors else None)


class SeveralInBatch(common.Benchmark):
    """The four smallest pairs of 1000 cvl matrices. NumPy's stack is ready made."""

    param_names = ("n", "solver")
    params = (axis(16, 64), ["ours", "ours with brackets", "numpy"])

    def setup(self, n: int, solver: str) -> None:
        self.columns, self.solver = cvl_batch(1000, n), solver
        self.matrices = stacked(self.columns)

    def _run(self) -> Any:
        if self.solver == "numpy":
            w, v = np.linalg.eigh(self.matrices)
            return w[:, :4], v[:, :, :4]
        brackets = self.solver != "ours"
        return toeplitz_eigmin(self.columns, 4, axis=1, return_info=brackets)[:2]

    def time_eigmin(self, *params: object) -> None:
        self._run()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return pairs_error(self.matrices, *self._run())
