"""A quick, seeded part of the experiments in docs/reproduce."""

import importlib
from pathlib import Path

import numpy as np
import pytest

from scipy_toeplitz_eig import gallery

# A mean may exceed the published one by this factor.
MARGIN = 1.15


@pytest.fixture
def paper(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "docs" / "reproduce")
    return importlib.import_module


@pytest.mark.parametrize("n", [32, 128])
def test_kostic_voss_table_1(paper, n):
    module = paper("kostic_voss")
    secant, false_position, newton = module.steps(n, 100).mean(axis=1)
    assert np.all([secant, false_position] <= MARGIN * np.array(module.TABLE_1[n]))
    assert 3 < secant < false_position - 0.3
    assert false_position < newton


@pytest.mark.parametrize(
    ("step", "order"), [("secant", 1 + 3**0.5), ("false-position", 2), ("newton", 2)]
)
def test_kostic_voss_order(paper, step, order):
    measured = paper("kostic_voss").order_of_convergence(step)
    assert measured == pytest.approx(order, abs=0.02)


@pytest.mark.parametrize("n", [32, 64])
def test_voss_tables(paper, n):
    module = paper("voss")
    ours = module.steps(n, 50).mean(axis=1)
    np.testing.assert_allclose(ours, module.TABLES[n], rtol=MARGIN - 1)
    assert np.all(np.diff(ours) < 0)


def test_mastronardi_tables(paper):
    module = paper("mastronardi")
    ours = {name: row.mean() for name, row in module.samples(64, 50).items()}
    published = module.TABLES_6_2_AND_6_3[64]
    assert ours["passes"] == pytest.approx(published[0], rel=MARGIN - 1)
    assert ours["under pole"] >= 0.9
    assert ours["secular"] < ours["secular alone"] / 1.5
    assert ours["lower"] < ours["zero"] / 3
    assert ours["zero, increment"] == pytest.approx(published[3], rel=0.2)


def test_ng_figures(paper):
    module = paper("ng")
    kms = module.products(module.toeplitz_errors(gallery.kms(127)))
    assert 5 * kms["optimal sine"] < kms["plain Lanczos"]
    quartic = module.products(module.toeplitz_errors(gallery.quartic(127)))
    plain = quartic.pop("plain Lanczos")
    assert 3 * max(quartic.values()) < plain
    gram = module.products(module.gram_errors())
    assert 2 * gram["optimal sine"] < gram["plain Lanczos"]
