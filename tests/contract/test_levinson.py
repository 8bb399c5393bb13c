"""`levinson`, against statsmodels, mpmath and LAPACK."""

import pickle

import mpmath
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from operators import assert_close, noise
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig import gallery, levinson


@pytest.mark.parametrize(
    ("name", "column"), [("sunspots", "SUNACTIVITY"), ("nile", "volume")]
)
def test_against_statsmodels(name, column):
    tools = pytest.importorskip("statsmodels.tsa.stattools")
    x = pytest.importorskip(f"statsmodels.datasets.{name}").load_pandas().data[column]
    r = tools.acovf(x, nlag=40)
    predictor, errors, reflections = levinson(r)
    _, coefficients, _, variances, _ = tools.levinson_durbin(r, 40, isacov=True)
    assert_allclose(-predictor[1:], coefficients, rtol=0, atol=1e-13)
    assert_allclose(errors[1:], variances[1:], rtol=1e-13)
    assert_allclose(-reflections, tools.pacf(x, 40, "ywm")[1:], rtol=0, atol=1e-12)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("n", [12, 36])
def test_an_ill_conditioned_frame_against_mpmath(n):
    r = gallery.rbf(n, 5, 1e-11)
    with mpmath.workdps(50):
        factor = mpmath.cholesky(mpmath.matrix(scipy.linalg.toeplitz(r)))
        exact = [float(factor[k, k] ** 2) for k in range(n)]
    assert_allclose(levinson(r).errors, exact, rtol=1e-14)


@given(
    n=st.integers(1, 70),
    dtype=st.sampled_from([float, complex]),
    scale=st.sampled_from([1, 1e-300, 1e300]),
)
def test_the_defining_equations(n, dtype, scale):
    x = noise(200, dtype, n)
    r = np.correlate(x, x, "full")[199:][:n] / 200
    predictor, errors, reflections = levinson(r * scale)
    A = scipy.linalg.toeplitz(r)
    assert_close(errors / scale, np.abs(np.linalg.cholesky(A).diagonal()) ** 2)
    assert_close(A @ predictor, errors[-1] / scale * np.eye(n, dtype=dtype)[0])
    for k in range(1, n, 7):
        a = np.linalg.solve(A[: k + 1, : k + 1], np.eye(k + 1)[0])
        assert reflections[k - 1] == pytest.approx(a[-1] / a[0], abs=1e-14)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("n", [16, 50, 1600])
def test_silent_and_predictable_frames(n):
    k = np.arange(n)
    frames = [
        gallery.fgn(n),
        0 * k,
        1 + 0 * k,
        np.cos(0.3 * k),
        np.cos(k) + np.cos(2 * k),
    ]
    result = levinson(frames, axis=-1)
    for alone, together in zip(levinson(frames[0]), result, strict=True):
        assert_array_equal(alone, together[0])
    for i, rank in [(1, 0), (2, 1), (3, 2), (4, 4)]:
        assert np.count_nonzero(result.errors[i]) == rank
        assert not result.reflections[i, rank:].any()
        assert not result.predictor[i, rank + 1 :].any()
    assert_allclose(result.predictor[3, :3], [1, -2 * np.cos(0.3), 1])
    assert result.predictor[1, 0] == 1


@pytest.mark.parametrize("n", [4, 1600])
def test_an_indefinite_frame_gives_its_values_with_a_warning(n):
    r = np.append(0.3, gallery.fgn(n)[1:])
    with pytest.warns(LinAlgWarning, match="r is not positive semi") as caught:
        predictor, errors, _ = levinson(r)
    assert caught[0].filename == __file__
    image = scipy.linalg.matmul_toeplitz(r, predictor)
    assert_allclose(
        image, errors[-1] * np.eye(1, n)[0], atol=1e-8 * abs(predictor).max()
    )
    assert errors.min() < 0


@pytest.mark.parametrize("r", [[0, 1, 0], [1, 1, 0], [-2, 1, 0]])
def test_a_batch_names_its_indefinite_frames(r):
    with pytest.warns(LinAlgWarning, match=r"frame \[1\], with 1 more,"):
        result = levinson([[2, 1, 0], r, r], axis=1)
    assert all(np.isfinite(part).all() for part in result)


def test_axes_threads_and_pickles():
    r = 0.1 * noise((9, 3, 4000)).astype(np.float32)
    r[0] = 3
    result = levinson(r, axis=0, workers=2)
    assert [part.shape[-1] for part in result] == [9, 9, 8]
    for part, alone in zip(
        pickle.loads(pickle.dumps(result)), levinson(r[:, 2, -1]), strict=True
    ):
        assert_array_equal(part[2, -1], alone, strict=True)
    assert levinson(np.ones((0, 4)), axis=1).reflections.shape == (0, 3)


@pytest.mark.parametrize(
    ("r", "axis", "error", "message"),
    [
        (np.ones((3, 4)), None, ValueError, "pass axis="),
        ([], None, ValueError, "no lags"),
        ([[1, 2], [np.nan, 0]], 0, ValueError, r"r\[1, 0\] is nan"),
        ([1j, 0], None, ValueError, "not real"),
        ([1, 0], 1, ValueError, "axis is 1"),
        (["1"], None, TypeError, "r must hold"),
    ],
)
def test_bad_input(r, axis, error, message):
    with pytest.raises(error, match=message):
        levinson(r, axis=axis)
