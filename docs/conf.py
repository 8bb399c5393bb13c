"""Sphinx settings. The package must be installed, with its ``docs`` extra."""

import inspect
from importlib.metadata import version as installed_version
from typing import Any
from urllib.request import urlopen

project = "scipy-toeplitz-eig"
author = "the scipy-toeplitz-eig developers"
copyright = f"2026, {author}"
release = installed_version(project)

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.doctest",
    "sphinx.ext.intersphinx",
]
exclude_patterns = ["_build", "_templates", "performance/*"]
templates_path = ["_templates"]
default_role = "py:obj"

add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False

MANUALS = {
    "numpy": "https://numpy.org/doc/stable/",
    "scipy": "https://docs.scipy.org/doc/scipy/",
}


def is_reachable(address: str) -> bool:
    """Only such a manual is linked, so that the build also works offline."""
    try:
        urlopen(f"{address}objects.inv", timeout=5).close()
    except OSError:
        return False
    return True


intersphinx_mapping = {
    name: (address, None) for name, address in MANUALS.items() if is_reachable(address)
}

plot_formats = [("png", 100)]
plot_html_show_formats = False
plot_html_show_source_link = False

html_theme = "pydata_sphinx_theme"
html_title = project
html_show_sourcelink = False
html_theme_options = {"navigation_with_keys": False}


def constructor_signature(app: Any, what: str, name: str, obj: Any, *rest: Any) -> Any:
    """Show an operator's own arguments, and not those of LinearOperator.__new__."""
    if what != "class" or name.count(".") > 1 or not name.endswith("Operator"):
        return None
    _, *given = inspect.signature(obj.__init__).parameters.values()
    plain = [each.replace(annotation=each.empty) for each in given]
    return str(inspect.Signature(plain)), None


def setup(app: Any) -> None:
    app.connect("autodoc-process-signature", constructor_signature)
