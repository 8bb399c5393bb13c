"""The module paths that stored pickles name, and that the classes have since left."""

import sys
from types import ModuleType

from scipy_toeplitz_eig._bracket import EigenInfo, NoConvergence
from scipy_toeplitz_eig._solve import SlogdetResult

# Importing a module imports its parents first, so each of those needs an entry too.
FORMER_MODULES: dict[str, tuple[type, ...]] = {
    "_factor.determinant": (SlogdetResult,),
    "methods._common": (),
    "methods._common.result": (EigenInfo, NoConvergence),
}


def keep_loadable() -> None:
    """Register a stand-in for each former module, holding the classes that it had."""
    for path, classes in FORMER_MODULES.items():
        module = ModuleType(f"{__package__}.{path}")
        vars(module).update({each.__name__: each for each in classes})
        sys.modules[module.__name__] = module
