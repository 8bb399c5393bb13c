"""Imports point downward only."""

import ast
from pathlib import Path

import scipy_toeplitz_eig

LAYERS = [
    "_types",
    "_kernels",
    "_arithmetic",
    "_memory",
    "_tables",
    "_threads",
    "_scaling",
    "_validation",
    "_batching",
    "_structure",
    "_fft",
    "_embedding",
    "_factor",
    "_solve",
    "_operators",
    "_krylov",
    "_problems",
    "_bracket",
    "_dense",
    "methods",
    "_subset",
    "_auto",
    "_eigen",
    "gallery",
    "_pisarenko",
    "_linalg",
    "_stored",
    "__init__",
    "__main__",
]
ROOT = Path(scipy_toeplitz_eig.__file__).parent


def imports():
    """Yield each file's layer with the parts of each name that it imports."""
    for path in ROOT.rglob("*.py"):
        layer = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield layer, node.module.split(".")
            elif isinstance(node, ast.Import):
                yield from ((layer, alias.name.split(".")) for alias in node.names)


def test_no_import_points_up():
    for layer, (package, target, *_) in ((a, [*b, "__init__"]) for a, b in imports()):
        if package == ROOT.name:
            assert LAYERS.index(target) <= LAYERS.index(layer), (layer, target)


def test_one_module_imports_pyfftw():
    assert {layer for layer, parts in imports() if parts[0] == "pyfftw"} == {"_fft"}
