"""Interrupts, exhausted memory and a shadowed install, each in a process of its own."""

import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import scipy_toeplitz_eig

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses rlimit and /proc")

PRELUDE = """
import resource, signal
import numpy as np, pytest
from scipy_toeplitz_eig import *
from scipy_toeplitz_eig._factor import schur

def assert_still_works():
    w, v = toeplitz_eigmin(gallery.kms(3000), tol=1e-10)
    assert abs(w[0] - 0.01 / 1.99) < 1e-8
    assert np.float64(2.0**-530) ** 2 * 2.0**100 > 0

def cap_memory(extra):
    with open("/proc/self/statm") as file:
        used = int(file.read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + extra, resource.RLIM_INFINITY))
"""


def run(code):
    script = PRELUDE + textwrap.dedent(code)
    result = subprocess.run(
        [sys.executable, "-P", "-c", script],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode == 0, result.stderr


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
