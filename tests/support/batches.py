"""Batches of first columns, and the promise for each member."""

from dataclasses import replace

import numpy as np
from truth import assert_promise


def columns(shape, is_complex=False):
    rng = np.random.default_rng(0)
    c = rng.standard_normal(shape)
    if is_complex:
        c = c + 1j * rng.standard_normal(shape)
        c[..., 0] = c[..., 0].real
    return c


def member(info, index):
    """Return the part of a batch's `info` that belongs to one matrix."""
    residual_norm = None if info.residual_norm is None else info.residual_norm[index]
    lower, upper = info.lower[index], info.upper[index]
    return replace(info, lower=lower, upper=upper, residual_norm=residual_norm)


def assert_batch(c, w, v, info, **options):
    for index in np.ndindex(c.shape[:-1]):
        vectors = None if v is None else v[index]
        assert_promise(c[index], w[index], vectors, member(info, index), **options)
