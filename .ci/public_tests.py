"""Cut test modules down, in place, to what uses only the package's public names."""

import ast
import re
import sys
from pathlib import Path

PRIVATE = re.compile(r"(^|\.)_(?!_)\w")


def is_private(node: ast.AST, removed: set[str]) -> bool:
    """Return whether a node names a private attribute or something that was removed."""
    match node:
        case ast.Name(id=name) | ast.arg(arg=name):
            return name in removed
        case ast.Attribute(attr=name):
            return name in removed or bool(PRIVATE.search(name))
        case ast.Constant(value=str(text)):
            return text in removed or "scipy_toeplitz_eig._" in text
    return False


def prune(module: ast.Module, removed: set[str], lost: dict[str, set[str]]) -> None:
    """Remove the private statements, and add the names they define to `removed`.

    `lost` has such names for every module.
    """
    for statement in list(module.body):
        if isinstance(statement, ast.ImportFrom):
            for alias in list(statement.names):
                if alias.name in lost.get(statement.module, ()) or PRIVATE.search(
                    f"{statement.module}.{alias.name}"
                ):
                    statement.names.remove(alias)
                    removed.add(alias.asname or alias.name)
            if not statement.names:
                module.body.remove(statement)
        elif isinstance(statement, ast.Import):
            removed.update(*(lost.get(alias.name, ()) for alias in statement.names))
        elif any(is_private(node, removed) for node in ast.walk(statement)):
            module.body.remove(statement)
            if isinstance(statement, ast.FunctionDef | ast.ClassDef):
                removed.add(statement.name)
            elif isinstance(statement, ast.Assign):
                removed.update(ast.unparse(target) for target in statement.targets)


def main() -> None:
    paths = list(map(Path, sys.argv[1:]))
    modules = {path: ast.parse(path.read_text(encoding="utf-8")) for path in paths}
    lost: dict[str, set[str]] = {path.stem: set() for path in paths}
    # What one statement loses can take others with it, in any module.
    count = -1
    while count < (count := sum(map(len, lost.values()))):
        for path, module in modules.items():
            lost[path.stem] |= lost["conftest"]
            prune(module, lost[path.stem], lost)
    for path, module in modules.items():
        path.write_text(ast.unparse(module), encoding="utf-8")
    dropped = sum(name.startswith("test_") for names in lost.values() for name in names)
    print(f"{dropped} test functions use private names, and were left out")


if __name__ == "__main__":
    main()
