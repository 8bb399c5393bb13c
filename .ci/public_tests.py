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


def prune(module: ast.Module, removed: set[str]) -> None:
    """Remove the private statements, and add the names they define to `removed`."""
    for statement in list(module.body):
        if isinstance(statement, ast.ImportFrom):
            for alias in list(statement.names):
                if alias.name in removed or PRIVATE.search(
                    f"{statement.module}.{alias.name}"
                ):
                    statement.names.remove(alias)
                    removed.add(alias.asname or alias.name)
            if not statement.names:
                module.body.remove(statement)
        elif any(is_private(node, removed) for node in ast.walk(statement)):
            module.body.remove(statement)
            if isinstance(statement, ast.FunctionDef | ast.ClassDef):
                removed.add(statement.name)
            elif isinstance(statement, ast.Assign):
                removed.update(ast.unparse(target) for target in statement.targets)


def main() -> None:
    # Fixtures and helpers come first, since what they lose is lost to every test.
    paths = sorted(map(Path, sys.argv[1:]), key=lambda p: p.name.startswith("test_"))
    shared: set[str] = set()
    dropped = set()
    for path in paths:
        module = ast.parse(path.read_text(encoding="utf-8"))
        removed = set(shared) if path.name.startswith("test_") else shared
        # A function may use a name that is defined further down.
        count = -1
        while count < (count := len(removed)):
            prune(module, removed)
        path.write_text(ast.unparse(module), encoding="utf-8")
        dropped |= {(path, name) for name in removed if name.startswith("test_")}
    print(f"{len(dropped)} test functions use private names, and were left out")


if __name__ == "__main__":
    main()
