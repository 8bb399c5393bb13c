"""The documented Dask recipe, and what must survive the trip between processes."""

import os
import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from truth import assert_promise, assert_true_bracket

from scipy_toeplitz_eig import (
    NoConvergence,
    ToeplitzOperator,
    gallery,
    methods,
    pisarenko,
    solve_toeplitz,
    toeplitz_eigmin,
)

da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("dask.distributed")
psutil = pytest.importorskip("psutil")

RECIPE = runpy.run_path(str(Path(__file__).parents[2] / "docs/examples/dask_recipe.py"))
lazy_eigmin = RECIPE["lazy_eigmin"]


@pytest.fixture(scope="module")
def client():
    with RECIPE["local_cluster"]() as cluster, distributed.Client(cluster) as client:
        yield client


def test_the_cluster_is_other_processes_on_loopback(client):
    workers = client.run(os.getpid).values()
    assert len(set(workers) - {os.getpid()}) == 2
    hosts = {
        connection.laddr.ip
        for pid in (os.getpid(), *workers)
        for connection in psutil.Process(pid).net_connections()
        if connection.status == psutil.CONN_LISTEN
    }
    assert hosts == {"127.0.0.1"}


@pytest.mark.parametrize("k", [1, 3])
def test_the_recipe_gives_the_serial_results(client, k):
    rng = np.random.default_rng(0)
    c = rng.standard_normal((3, 101, 12)) + 1j * rng.standard_normal((3, 101, 12))
    c[..., 0] = 1
    lazy = lazy_eigmin(da.from_array(c, chunks=(2, 37, 5)), k)
    w, info = toeplitz_eigmin(
        c, k, axis=-1, return_eigenvectors=False, return_info=True
    )
    results = client.compute(lazy, sync=True)
    for result, serial in zip(results, (w, info.lower, info.upper), strict=True):
        assert_array_equal(result, serial, strict=True)


def test_a_batch_beyond_memory_is_only_made_where_it_is_needed(client):
    # The whole of this batch would take 640 GB.
    shape, chunks = (10**10, 8), ((10**7,) * 999 + (10**7 - 1000, 1000), 8)
    c = da.random.default_rng(0).standard_normal(shape, chunks=chunks)
    w, _, _ = lazy_eigmin(c)
    assert w.shape == (10**10, 1)
    last, result = client.compute([c[-1000:], w[-1000:]], sync=True)
    assert_array_equal(result, toeplitz_eigmin(last, axis=1, return_eigenvectors=False))


def test_the_recipe_gives_the_serial_solutions(client):
    c, b = np.random.default_rng(0).standard_normal((2, 3, 101, 12))
    lazy = RECIPE["lazy_solve"](
        da.from_array(c, chunks=(2, 37, 5)), da.from_array(1j * b[0], chunks=(50, 7))
    )
    serial = solve_toeplitz(c, 1j * b[0, ..., None])[..., 0]
    assert_array_equal(client.compute(lazy, sync=True), serial, strict=True)


def test_operators_methods_and_results_travel(client):
    c, b = gallery.fgn(100), np.arange(100.0)
    operator = ToeplitzOperator(c)
    expected = operator.solve(b)
    future = client.submit(
        toeplitz_eigmin, operator, 3, method=methods.ShiftInvert(), return_info=True
    )
    assert_promise(c, *future.result())
    assert_allclose(client.submit(operator.solve, b).result(), expected)
    inverse = client.submit(operator.inverse).result()
    assert_allclose(inverse @ b, expected)
    tones = client.submit(pisarenko, [3, 0, -2]).result()
    assert_allclose(tones.frequencies, [0.25])


def test_errors_travel(client):
    c = np.stack([np.zeros(40), gallery.gaussian(40)])
    w, _, _ = lazy_eigmin(da.from_array(c), maxiter=1)
    with pytest.raises(NoConvergence, match=r"matrix \[1\]") as caught:
        client.compute(w, sync=True)
    assert caught.value.info.iterations == 1
    assert_true_bracket(c[1], caught.value.info)

    c[1, 7] = np.nan
    with pytest.raises(ValueError, match=r"c\[1, 7\] is nan"):
        client.compute(lazy_eigmin(da.from_array(c))[0], sync=True)
