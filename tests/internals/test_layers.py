"""Rules of the design that can be read off the source."""

import ast
from pathlib import Path

import scipy_toeplitz_eig
from scipy_toeplitz_eig._bracket import IterativeMethod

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
    "_krylov",
    "_problems",
    "_bracket",
    "_dense",
    "methods",
    "_subset",
    "_auto",
    "_singular",
    "_operators",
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


def nodes(*folders):
    """Yield each syntax node of the files under these folders, with its file."""
    for folder in folders:
        for path in folder.rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                yield path, node


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def test_no_method_reaches_into_a_bracket():
    """The ends are read-only, so this leaves a method no way to move them."""
    inside = {
        node.attr
        for _, node in nodes(ROOT / "_bracket")
        if isinstance(node, ast.Attribute) and is_private(node.attr)
    }
    inside -= {"_replace", *dir(IterativeMethod)}
    assert {"_lower", "_upper", "_bound_below", "_counts"} <= inside
    for path, node in nodes(ROOT / "methods", ROOT / "_auto", ROOT / "_subset"):
        if isinstance(node, ast.Attribute) and node.attr in inside:
            assert ast.unparse(node.value) == "self", (path, node.lineno)


def test_no_driver_asks_for_the_type_of_a_problem():
    for path, node in nodes(ROOT):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance":
            assert "Problem" not in ast.unparse(node.args[1]), (path, node.lineno)


def test_the_contract_is_tested_through_public_names():
    # These are the documented hooks of named tuples and of SciPy's operators.
    hooks = {"_fields", "_replace", "_matvec"}
    for path, node in nodes(Path(__file__).parents[1] / "contract"):
        names = []
        if isinstance(node, ast.Attribute):
            names = [node.attr]
        elif isinstance(node, ast.ImportFrom):
            names = [*node.module.split("."), *(alias.name for alias in node.names)]
        assert not set(filter(is_private, names)) - hooks, (path, node.lineno)
