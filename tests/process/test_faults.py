"""Interrupts, exhausted memory and a shadowed install, each in a process of its own."""

import shutil
import subprocess
import sys
from pathlib import Path

import processes
import pytest
from operators import BACKENDS

import scipy_toeplitz_eig

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses rlimit and /proc")

PRELUDE = """
import pytest
from scipy_toeplitz_eig import *
from scipy_toeplitz_eig._factor import schur

def assert_still_works():
    w, v = toeplitz_eigmin(gallery.kms(3000), tol=1e-10)
    assert abs(w[0] - 0.01 / 1.99) < 1e-8
    assert np.float64(2.0**-530) ** 2 * 2.0**100 > 0
"""


def run(code):
    processes.run(PRELUDE, code)


def test_long_runs_answer_an_interrupt():
    """Uninterrupted, each recurrence would outlast the timeout many times over."""
    run("""
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        c = gallery.fgn(4_000_000)
        many = np.broadcast_to(gallery.acf(500), (2_000_000, 500))
        for job in (
            lambda: schur.Elimination(c, 0.0, True, True).direct(),
            lambda: schur.durbin(c, 0.0),
            lambda: toeplitz_eigmin(c),
            lambda: toeplitz_eigmin(many, axis=1, workers=2, return_eigenvectors=False),
        ):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, 0.3)
                job()
            assert_still_works()
    """)


def test_an_interrupt_stops_the_other_threads_of_a_batch():
    """Each helper is in a solve that never ends by itself."""
    run("""
        c = np.tile(gallery.fgn(200_000), (4, 1))
        main, begun = threading.get_ident(), threading.Semaphore(0)

        def solve(*arguments, **options):
            if threading.get_ident() == main:
                begun.acquire()
                signal.raise_signal(signal.SIGINT)
            begun.release()
            while True:
                schur.durbin(c[0], 0.0)

        class Endless(methods.ShiftInvert):
            _solve_column = solve

        signal.signal(signal.SIGINT, signal.default_int_handler)
        with pytest.raises(KeyboardInterrupt):
            toeplitz_eigmin(c, axis=1, method=Endless(), workers=3)
        wait_until(lambda: threading.active_count() == 1)
        assert_still_works()
    """)


def test_daemon_threads_in_the_core_do_not_spoil_the_exit():
    run("""
        long, short, x = gallery.fgn(1_000_000), gallery.fgn(100), np.ones(100_000)
        T, many = ToeplitzOperator(x, workers=2), np.tile(short, (1000, 1))
        begun = threading.Semaphore(0)
        T @ x

        def repeat(job):
            begun.release()
            while True:
                job()

        for job in (
            lambda: schur.durbin(long, 0.0),
            lambda: toeplitz_eigmin(short),
            lambda: toeplitz_eigmin(many, axis=1, workers=2),
            lambda: ToeplitzOperator(short).solve(short),
            lambda: ToeplitzOperator(short[:8]) @ short[:8],
            # scipy.fft has the fault itself.
            *[lambda: T @ x] * (T._options.backend == "fftw"),
        ):
            threading.Thread(target=repeat, args=[job], daemon=True).start()
            begun.acquire()

        class Lingering:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)

        sys.modules["lingering"] = Lingering()
        time.sleep(0.2)
    """)


@pytest.mark.parametrize("backend", BACKENDS)
def test_workers_with_little_memory_give_the_result_or_memory_error(backend):
    run(f"""
        x, many = np.ones(1 << 17), np.tile(gallery.kms(20), (64, 1))
        expected = toeplitz_eigmin(many, axis=1)
        ToeplitzOperator(x, backend={backend!r}) @ x
        answered = False
        for extra in [*range(0, 60, 5), 1000]:
            cap_memory(extra << 20)
            try:
                w, _ = toeplitz_eigmin(many, axis=1, workers=2)
                y = ToeplitzOperator(x, backend={backend!r}, workers=2) @ x
            except MemoryError:
                pass
            else:
                cap_memory(1 << 30)
                assert np.array_equal(w, expected[0]) and np.allclose(y, len(x))
                answered = True
            cap_memory(1 << 30)
        assert answered
    """)


def test_the_next_call_works_after_running_out_of_memory():
    run("""
        assert_still_works()
        c = gallery.frac(1_000_000)
        for extra in range(5, 200, 15):
            cap_memory(extra << 20)
            with pytest.raises(MemoryError):
                toeplitz_eigmin(c)
            cap_memory(1 << 30)
            assert_still_works()
    """)


def test_orders_past_a_limit_are_refused_before_any_allocation():
    run("""
        c = gallery.lap(4_000_000)
        cap_memory(20 << 20)
        for method in ("dense", "secular", "schur", "newton", "trench"):
            with pytest.raises(ValueError, match="limited to order.*'auto'"):
                toeplitz_eigmin(c, method=method)
    """)


def test_importing_the_bare_source_folder_explains_itself(tmp_path):
    source = Path(scipy_toeplitz_eig.__file__).parent
    shutil.copytree(
        source, tmp_path / source.name, ignore=shutil.ignore_patterns("*.so")
    )
    command = [sys.executable, "-c", "import scipy_toeplitz_eig"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "source folder" in result.stderr
    assert "python -P" in result.stderr
