"""Sharing FFTW with the program's own use of pyFFTW, and doing without it."""

import sys

import pytest
from processes import run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks")
pytest.importorskip("pyfftw")

PRODUCT = """
def check_product(n=100_000):
    from scipy_toeplitz_eig import ToeplitzOperator

    x = np.ones(n)
    assert np.allclose(ToeplitzOperator(x, workers=2) @ x, n)
"""
# Without a limit, this plan would take hours. FFTW overwrites the array as it measures.
PLANNING = """
def start_planning(limit):
    a = pyfftw.ones_aligned((720, 720), complex)
    arguments = a, a, (0, 1), "FFTW_FORWARD", ["FFTW_EXHAUSTIVE"], 1, limit
    thread = threading.Thread(target=pyfftw.FFTW, args=arguments, daemon=True)
    thread.start()
    wait_until(lambda: a[0, 0] != 1 or not thread.is_alive())
    return thread
"""


def test_fork_while_another_thread_plans():
    run(
        PRODUCT,
        PLANNING,
        """
        check_product()
        import pyfftw
        from scipy_toeplitz_eig._fft import fftw

        def check():
            fftw.PATIENCE = 0.1
            check_product(), check_product(5000)

        start_planning(None)
        in_child(check)
        os._exit(0)
        """,
    )


def test_a_child_that_first_imports_the_package_after_threaded_fftw():
    run(
        PRODUCT,
        """
        import pyfftw

        a = pyfftw.zeros_aligned(1 << 18, complex)
        pyfftw.FFTW(a, a, flags=["FFTW_ESTIMATE"], threads=2)()
        in_child(check_product)
        """,
    )


def test_a_product_leaves_the_time_limit_of_a_plan_under_way():
    run(
        PRODUCT,
        PLANNING,
        """
        import pyfftw
        import scipy_toeplitz_eig

        thread = start_planning(0.5)
        check_product()
        thread.join()
        """,
    )
