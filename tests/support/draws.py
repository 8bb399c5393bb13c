"""The exact covariance of a sampler."""

import numpy as np


class Units(np.random.Generator):
    """A generator whose draws are the unit vectors in turn, and then zero."""

    def __init__(self):
        super().__init__(np.random.PCG64(0))
        self.done = self.width = 0

    def standard_normal(self, size):
        self.width = int(np.prod(size[1:]))
        self.done += size[0]
        return np.eye(size[0], self.width, self.done - size[0]).reshape(size)


def assert_exact(operator, tolerance=2e-13):
    """A draw is linear in the noise, so unit vectors give its covariance exactly."""
    operator.sample(rng=(probe := Units()))
    x = operator.sample(probe.width, rng=Units()).reshape(probe.width, -1)
    matrix = operator.toarray()
    allowed = tolerance * np.linalg.norm(matrix, 2)
    assert np.abs(x.T @ x.conj() - matrix).max() <= allowed
    if operator.dtype.kind == "c":
        assert np.abs(x.T @ x).max() <= allowed
