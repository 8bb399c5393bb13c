"""The real symmetric tridiagonal matrix that a Lanczos process builds."""

import numpy as np
import scipy.linalg

from scipy_toeplitz_eig._types import FloatArray

# Up to this order, all the eigenpairs cost less than the call that finds only one.
MAX_DENSE_ORDER = 24


class Tridiagonal:
    """Its diagonal `alphas`, and its off-diagonal `betas`, which is shorter by one."""

    def __init__(self) -> None:
        self.alphas: list[float] = []
        self.betas: list[float] = []

    def eigenpair(self, index: int) -> tuple[float, FloatArray]:
        """Return the smallest eigenpair for index 0, and the largest for −1."""
        order = len(self.alphas)
        if order <= MAX_DENSE_ORDER:
            lower = np.diag(self.alphas) + np.diag(self.betas, -1)
            values, vectors = np.linalg.eigh(lower)
        else:
            values, vectors = scipy.linalg.eigh_tridiagonal(
                self.alphas, self.betas, select="i", select_range=(index % order,) * 2
            )
        return float(values[index]), vectors[:, index]
