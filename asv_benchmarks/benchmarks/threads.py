"""What a second thread gains on large work."""

from functools import partial

from scipy_toeplitz_eig import gallery, toeplitz_eigmin

from . import axis, common
from .families import cvl_batch


class OneMatrix(common.Benchmark):
    """The default call on a sample autocovariance."""

    param_names = ("n", "workers")
    params = (axis(2**14, 2**17, 2**20), [1, 2])

    def setup(self, n: int, workers: int) -> None:
        self.run = partial(toeplitz_eigmin, gallery.acf(n), workers=workers)

    def time_eigmin(self, *params: object) -> None:
        self.run()


class LargeBatch(common.Benchmark):
    """The default call on cvl matrices of order 1024."""

    param_names = ("count", "workers")
    params = (axis(4, 100), [1, 2])

    def setup(self, count: int, workers: int) -> None:
        columns = cvl_batch(count, 1024)
        self.run = partial(toeplitz_eigmin, columns, axis=1, workers=workers)

    def time_eigmin(self, *params: object) -> None:
        self.run()
