"""Operators in pickles, threads and forked processes, and their use of memory."""

import base64
import copy
import gc
import multiprocessing
import pickle
import subprocess
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from operators import BACKENDS, assert_close, dense_circulant, dense_sine, noise

from scipy_toeplitz_eig import ToeplitzOperator, gallery
from scipy_toeplitz_eig._fft.pool import MAX_IDLE_TRANSFORMS
from scipy_toeplitz_eig._fft.transform import pool

# The operators of test_stored_pickle in format 1, made with pyFFTW. Never replace it.
FORMAT_1 = base64.b64decode("""
gASVKQIAAAAAAABdlCiMJnNjaXB5X3RvZXBsaXR6X2VpZy5fb3BlcmF0b3JzLnRvZXBsaXR6lIwJX3VucGlja2xl
lJOUKEsBjBZudW1weS5fY29yZS5tdWx0aWFycmF5lIwMX3JlY29uc3RydWN0lJOUjAVudW1weZSMB25kYXJyYXmU
k5RLAIWUQwFilIeUUpQoSwFLAoWUaAeMBWR0eXBllJOUjAJmOJSJiIeUUpQoSwOMATyUTk5OSv////9K/////0sA
dJRiiUMQAAAAAAAAEEAAAAAAAADwP5R0lGJoBmgJSwCFlGgLh5RSlChLAUsChZRoE4lDEAAAAAAAABBAAAAAAAAA
AECUdJRijARmZnR3lEsBjA1GRlRXX0VTVElNQVRFlHSUUpSMCG9wZXJhdG9ylIwMbWV0aG9kY2FsbGVylJOUjAdp
bnZlcnNllEc/8AAAAAAAAIaUUpRoIYWUUpRoJIwHYWRqb2ludJSFlFKUaCRoJUc/8AAAAAAAAIaUUpRoIYWUUpSF
lFKUjAlmdW5jdG9vbHOUjAdwYXJ0aWFslJOUaCSFlFKUKGgkjA5wcmVjb25kaXRpb25lcpSFlH2UjAhhYnNvbHV0
ZZSJc050lGKMCWNpcmN1bGFudJRHAAAAAAAAAACGlFKUaCGFlFKUaCSMBGdyYW2UhZRSlGghhZRSlGgkaDiMBHNp
bmWURwAAAAAAAAAAh5RSlGgkaEKFlFKUaCGFlFKUhZRSlGUu
""")

DERIVED = {
    "itself": lambda T: T,
    "adjoint": lambda T: T.H,
    "inverse": lambda T: T.inverse(0.1),
    "inverse-adjoint": lambda T: T.inverse().H,
    "inverse-transpose": lambda T: T.inverse().T,
    "sine": lambda T: T.preconditioner(shift=0.5, absolute=True),
    "circulant": lambda T: T.preconditioner("circulant"),
    "gram": lambda T: T.gram(),
    "gram-sine": lambda T: T.gram().preconditioner(shift=-1),
}


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("name", DERIVED)
def test_pickles_hold_only_the_defining_data(name, backend):
    T, x = ToeplitzOperator(gallery.fgn(1000), backend=backend), noise(1000)
    operator = DERIVED[name](T)
    expected, stored = operator @ x, pickle.dumps(operator)
    assert len(stored) < 2 * x.nbytes + 1000
    for twin in (pickle.loads(stored), copy.copy(operator), copy.deepcopy(operator)):
        assert_close(twin @ x, expected, 0)


def test_stored_pickle():
    A = np.array([[4.0, 2], [1, 4]])
    inverse, gram = np.linalg.inv(A - np.eye(2)), A.T @ A
    expected = [A, inverse, inverse.T, np.linalg.inv(dense_circulant(A))]
    expected += [gram, np.linalg.inv(dense_sine(gram))]
    for operator, matrix in zip(pickle.loads(FORMAT_1), expected, strict=True):
        assert_close(operator @ np.eye(2), matrix)


def test_later_pickle_format_is_refused():
    function, (version, *state) = ToeplitzOperator([1]).__reduce__()
    with pytest.raises(pickle.UnpicklingError, match="upgrade"):
        function(version + 1, *state)


def test_pickle_opens_without_pyfftw(tmp_path):
    T = ToeplitzOperator(np.ones(500), backend="fftw")
    script = (
        "import pickle, sys; sys.modules['pyfftw'] = None;"
        "T = pickle.load(sys.stdin.buffer);"
        "print(T._options.backend, round((T @ ([1] * 500))[0]))"
    )
    command = [sys.executable, "-P", "-c", script]
    output = subprocess.check_output(command, input=pickle.dumps(T), cwd=tmp_path)
    assert output.split() == [b"scipy", b"500"]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    "c",
    [gallery.fgn(3000), gallery.lap(3000), gallery.fgn(90)],
    ids=["fft", "band", "dense"],
)
def test_threads_get_the_serial_result(c, backend):
    def work(T, seed):
        x = noise(len(c), seed=seed)
        return np.array([T @ x, T.H @ x, T.solve(x), T.gram() @ x])

    shared, serial = (ToeplitzOperator(c, backend=backend) for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda seed: work(shared, seed), range(40)))
    for seed, result in enumerate(results):
        assert_close(result, work(serial, seed), 0)


@pytest.mark.skipif(sys.platform != "linux", reason="fork is only safe on Linux")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("backend", BACKENDS)
def test_fork_after_threaded_use(backend):
    T = ToeplitzOperator(gallery.fgn(40_000), backend=backend, workers=2)
    x = noise(40_000)
    product = T @ x
    solution = T.solve(x)

    def check():
        assert_close(T @ x, product)
        assert_close(T.solve(x), solution, 1e4)

    child = multiprocessing.get_context("fork").Process(target=check, daemon=True)
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0
    check()


def test_an_operator_is_freed_without_the_collector():
    T, x = ToeplitzOperator(gallery.fgn(300), dtype=complex), noise(300)
    gc.disable()
    try:
        T.solve(T.H @ (T.gram() @ x))
        reference = weakref.ref(T)
        del T
        assert reference() is None
    finally:
        gc.enable()


def test_memory_is_flat_over_ten_thousand_sizes():
    c = noise(300)

    def use(heights):
        for m in heights:
            for n in range(200, 300):
                ToeplitzOperator(c[:m], c[:n]) @ c[:n]

    use(range(200, 295))
    tracemalloc.start()
    try:
        use(range(295, 300))
        kept = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    # That is 500 operators, and less than the data of ten.
    assert kept < 20 * c.nbytes


def test_plans_do_not_pile_up():
    for n in np.geomspace(200, 20_000, 40).astype(int):
        ToeplitzOperator(noise(n)) @ noise((n, 7))
    assert 0 < len(pool.idle) <= MAX_IDLE_TRANSFORMS


def test_many_columns_take_bounded_working_memory():
    T, x = ToeplitzOperator(noise(2000)), noise((2000, 1000))
    tracemalloc.start()
    try:
        T @ x
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.2 * x.nbytes
