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


def test_the_scipy_backend_never_imports_pyfftw():
    run("""
        import pickle
        from scipy_toeplitz_eig import *

        def operator(*edges, **options):
            return ToeplitzOperator(*edges, backend="scipy", **options)

        c, x = gallery.fgn(1100), np.ones(1100)
        T, tall = operator(c), operator(c, c[:700] / 2)
        skew = operator(np.r_[0, c[1:]], -c)
        for A in (pickle.loads(pickle.dumps(2 * T.H - T)), skew.shifted(1j)):
            A @ x, A.solve(x), A.inverse(-1) @ x, A.slogdet(), A.gram() @ x
            A.preconditioner("circulant") @ x
        for kind in ("sine", "boman-koltracht"):
            T.preconditioner(kind) @ x
        tall.gram().preconditioner() @ x[:700], tall.lstsq(x), tall.H.lstsq(x[:700])
        T.cholesky() @ T.cholesky().solve(x)
        T.inverse().trace(), T.inverse().diagonal(1)
        for A in (T, tall.gram()):
            toeplitz_eigmin(A, tol=0.01), toeplitz_eigmax(A, k=2, tol=0.01)
        toeplitz_eigh(T, subset_by_index=(500, 501))
        for method in methods._BY_NAME:
            toeplitz_eigmin(operator(c[:600]), method=method, tol=0.1)
        for family in (gallery.sinc, gallery.tones, gallery.lap, gallery.acf):
            toeplitz_eigmin(operator(family(5000)))
        operator(gallery.fgn(70_000), workers=2) @ np.ones(70_000)
        assert "pyfftw" not in sys.modules

        ToeplitzOperator(c) @ x
        assert "pyfftw" in sys.modules
    """)
