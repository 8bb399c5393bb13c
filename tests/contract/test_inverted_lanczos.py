"""Voss's method."""

import numpy as np
import pytest
from method_checks import MethodChecks, checked

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig.methods import InvertedLanczos

OPTIONS = [(v, s) for v in ("modified", "standard") for s in (True, False)]


class TestInvertedLanczos(MethodChecks):
    @pytest.fixture(params=OPTIONS, ids=str)
    def method(self, request):
        return InvertedLanczos(*request.param)

    @pytest.mark.parametrize(("n", "seed"), [(32, 24), (64, 21)])
    def test_tiny_eigenvalue_needs_no_restart(self, method, n, seed):
        assert checked(gallery.cvl(n, seed), method, tol=1e-6).n_factorizations == 2

    def test_restarts_on_a_cluster(self, method):
        info = checked(gallery.kms(200), method, vectors=True)
        assert info.iterations > 32
        assert info.n_factorizations > 2


@pytest.mark.parametrize("symmetry", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_theorem_2_interlacing(seed, symmetry):
    c = gallery.cvl(50, seed)
    # After k solves these hold σ₁ of dimension k + 1, and ρ₁ of dimension k.
    sigma, rho = (
        checked(c, InvertedLanczos(variant, symmetry)).history[:3]
        for variant in ("modified", "standard")
    )
    assert sigma[0] < rho[0]
    assert np.all(sigma <= rho + 1e-13)
    assert np.all(rho[1:] <= sigma[:-1] + 1e-13)


def test_options_are_checked():
    with pytest.raises(ValueError, match=r"variant is 'harmonic'.*'modified'"):
        InvertedLanczos("harmonic")
    with pytest.raises(TypeError, match="symmetry is 'no'; pass True or False"):
        InvertedLanczos(symmetry="no")
