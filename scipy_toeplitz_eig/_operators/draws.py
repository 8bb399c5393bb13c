"""The arguments and the result of ``sample``."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from scipy_toeplitz_eig._solve.sampling import Sampler
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_generator, as_integer


def draws(
    sampler: Callable[[], tuple[Sampler, int]],
    grid: tuple[int, ...],
    size: Any,
    rng: Any,
) -> Array:
    """Return an array of draws. `sampler` also gives the exponent of its covariance."""
    sizes = () if size is None else size if np.iterable(size) else (size,)
    shape = tuple(as_integer(each, "size", 0) for each in sizes)
    generator = as_generator(rng)
    with np.errstate(under="ignore"):
        draw, exponent = sampler()
        result = draw(max(math.prod(shape), 1), generator)[: math.prod(shape)]
        if exponent:
            result *= 2.0 ** (exponent / 2)
    return result.reshape(*shape, *grid)
