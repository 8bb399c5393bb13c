"""Solve a batch that is larger than memory, a block at a time, on Dask."""

from typing import Any

import dask.array as da
import numpy as np
from dask.distributed import LocalCluster

from scipy_toeplitz_eig import solve_toeplitz, toeplitz_eigmin


def lazy_eigmin(columns: da.Array, k: int = 1, **options: Any) -> tuple[da.Array, ...]:
    """Return lazy arrays w, lower and upper, for first columns along the last axis."""

    def solve(block: np.ndarray) -> np.ndarray:
        w, info = toeplitz_eigmin(
            block, k, axis=-1, return_eigenvectors=False, return_info=True, **options
        )
        return np.concatenate([w, info.lower, info.upper], axis=-1)

    # A block must hold whole columns.
    columns = columns.rechunk({-1: -1})
    results = columns.map_blocks(
        solve,
        chunks=(*columns.chunks[:-1], (3 * k,)),
        meta=np.empty((0,) * columns.ndim),
    )
    return results[..., :k], results[..., k : 2 * k], results[..., 2 * k :]


def lazy_solve(columns: da.Array, sides: da.Array) -> da.Array:
    """Return lazy solutions, for first columns and vectors along the last axis."""

    def solve(c: np.ndarray, b: np.ndarray) -> np.ndarray:
        return solve_toeplitz(c, b[..., None])[..., 0]

    return da.apply_gufunc(
        solve,
        "(n),(n)->(n)",
        columns.rechunk({-1: -1}),
        sides.rechunk({-1: -1}),
        output_dtypes=np.result_type(columns.dtype, sides.dtype, float),
        allow_rechunk=True,
    )


def local_cluster(n_workers: int = 2, **options: Any) -> LocalCluster:
    """Start worker processes that only this machine can reach."""
    return LocalCluster(
        n_workers=n_workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # The scheduler serves its health checks over HTTP even without a dashboard.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        **options,
    )
