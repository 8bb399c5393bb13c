"""Ng's method."""

import numpy as np
import pytest
import scipy.fft
import scipy.linalg
from method_checks import MethodChecks, checked

from scipy_toeplitz_eig import NoConvergence, gallery, toeplitz_eigmin
from scipy_toeplitz_eig.methods import PreconditionedLanczos


class TestPreconditionedLanczos(MethodChecks):
    @pytest.fixture(params=["sine", "boman-koltracht", None])
    def method(self, request):
        return PreconditionedLanczos(request.param)

    def test_best_sine_vector_in_the_wrong_class(self, method):
        sines, wrong = scipy.fft.dst(np.eye(24), type=1, norm="ortho"), 0
        for seed in range(8):
            c = gallery.cvl(24, seed)
            matrix = scipy.linalg.toeplitz(c)
            quotients = np.diag(sines @ matrix @ sines)
            start = sines[quotients.argmin()]
            wrong += abs(start @ np.linalg.eigh(matrix)[1][:, 0]) < 1e-10
            assert checked(c, method).history[0] == pytest.approx(quotients.min())
        assert wrong >= 2


def test_a_wrong_class_is_left_early_and_progress_is_kept():
    with pytest.raises(NoConvergence) as caught:
        toeplitz_eigmin(gallery.cvl(1024), method="preconditioned-lanczos", maxiter=500)
    assert caught.value.info.upper == pytest.approx(9.20124e-6, rel=1e-3)


@pytest.mark.parametrize("n", [200, 201])
def test_plain_lanczos_stays_in_its_class(n):
    info = checked(gallery.quartic(n), PreconditionedLanczos(None))
    assert info.iterations <= (n + 1) // 2


def test_smooth_symbol_takes_few_products_at_a_large_order():
    c = gallery.quartic(4095)
    w, _, info = toeplitz_eigmin(c, method="preconditioned-lanczos", return_info=True)
    assert w == pytest.approx(toeplitz_eigmin(c)[0], abs=1e-11)
    assert info.iterations < 80


@pytest.mark.parametrize("choice", ["circulant", 3, np.ones(2)])
def test_option_is_checked(choice):
    with pytest.raises(ValueError, match=r"preconditioner is .*'sine'.*None"):
        PreconditionedLanczos(choice)
