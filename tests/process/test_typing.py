"""The installed package gives callers precise types."""

import subprocess
import sys
from pathlib import Path

import pytest


def test_overloads(tmp_path):
    pytest.importorskip("mypy")
    usage = Path(__file__).with_name("typing_usage.py")
    command = [sys.executable, "-P", "-m", "mypy", "--warn-unused-ignores", str(usage)]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
