"""The compiled core. The stubs in this folder document it."""

import numpy as np

try:
    import scipy_toeplitz_eig._kernels._core as core
except ModuleNotFoundError as error:
    raise ImportError(
        "scipy_toeplitz_eig was imported from its source folder, which has no compiled "
        "core. Run `pip install .`, then start Python in another directory or with "
        "`python -P`, and run the tests with `pytest`, not `python -m pytest`."
    ) from error


def _check_double_double() -> None:
    """Refuse a build whose compiler has rewritten the exact sums and products.

    Not every option that allows that can be seen while compiling.
    """
    factor, words = 1 + 2.0**-30 + 2.0**-52, np.array([[[2.0**-70]], [[0.0]]])
    core.Guarded(core.add_multiple)(words, factor, 0.0, np.full((1, 1, 1), factor))
    high, low = words.ravel().tolist()
    if high != 1 + 2.0**-29 + 2.0**-51 or abs(low - 2.0**-60 - 2.0**-70) > 2.0**-80:
        raise ImportError(
            "scipy_toeplitz_eig was compiled without IEEE rounding, so its bounds "
            "would be false; build it again without options such as -ffast-math"
        )


_check_double_double()

__all__ = ["core"]
