"""The README's example and demonstration work, and CI runs its test command."""

import re
from pathlib import Path

from scipy_toeplitz_eig import __main__ as demonstration
from scipy_toeplitz_eig import gallery

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_example():
    (code,) = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    names = {}
    exec(code, names)
    assert abs(names["info"].upper[0] - 0.01 / 1.99) < 1e-9
    assert names["w"].shape == (1_000_000, 1)


def test_ci_runs_the_documented_command():
    _, command = re.findall(r"```sh\n(.*?)```", README, re.DOTALL)
    assert command in (ROOT / ".ci" / "run").read_text(encoding="utf-8")


def test_demonstration_tells_a_closed_bracket_from_an_open_one(monkeypatch, capsys):
    c = gallery.sinc(3000)
    assert demonstration.closes_its_bracket("sinc", c)
    # The norm is 1, so 256 roundings are allowed, and this is 450.
    monkeypatch.setattr(demonstration, "solve", lambda *_: (1e-6 - 1e-13, 1e-6))
    assert not demonstration.closes_its_bracket("sinc", c)
    assert "NOT CLOSED" in capsys.readouterr().out
