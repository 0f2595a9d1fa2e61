"""Makes the paths in `aliases.py` importable. Importing any package of the suite switches it on."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import CodeType, ModuleType

from vd_core.compat.aliases import ALIASES


def _moved_names(path: str) -> dict[str, tuple[str, str]]:
    """For each name that left this module on its own, its module and its name today."""
    moved: dict[str, tuple[str, str]] = {}
    for old, new in ALIASES.items():
        (source, _, names), (home, _, new_name) = old.partition(":"), new.partition(":")
        if source == path:
            moved |= {name: (home, new_name or name) for name in names.split()}
    return moved


def _names(module: ModuleType) -> list[str]:
    path = module.__name__
    inherited = vars(import_module(ALIASES[path])) if path in ALIASES else ()
    names = {*vars(module), *inherited, *_moved_names(path)}
    return sorted(name for name in names if not name.startswith("_"))


def _look_up(module: ModuleType, name: str) -> object:
    path = module.__name__
    if name == "__all__":  # for `import *`
        return _names(module)
    home, new_name = _moved_names(path).get(name, (ALIASES.get(path, ""), name))
    if home and not name.startswith("__") and hasattr(import_module(home), new_name):
        return getattr(import_module(home), new_name)
    raise AttributeError(f"module '{path}' has no attribute '{name}'")


def _forwarding_module(spec: ModuleSpec) -> ModuleType:
    """An empty module that looks elsewhere for the names that it used to have."""
    module = ModuleType(spec.name)
    vars(module).update(
        __getattr__=partial(_look_up, module), __dir__=lambda: {*vars(module), *_names(module)}
    )
    return module


class _Aliases(MetaPathFinder, Loader):
    _paths = frozenset(old.partition(":")[0] for old in ALIASES)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self._paths:
            return None
        # The table says whether a module is gone: colcon leaves the files of an earlier build.
        if name in ALIASES and not ALIASES[name].startswith(f"{name}."):
            return ModuleSpec(name, self)
        if spec := PathFinder.find_spec(name, path):  # still there, with fewer names
            vars(spec.loader)["create_module"] = _forwarding_module
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _forwarding_module(spec)

    def exec_module(self, module: ModuleType) -> None:
        """A module that moved whole is the very same object under both paths."""
        if not _moved_names(module.__name__):
            sys.modules[module.__name__] = import_module(ALIASES[module.__name__])

    def get_code(self, name: str) -> CodeType:
        """What `python -m` runs."""
        source = f"import runpy; runpy.run_module({ALIASES[name]!r}, None, '__main__', True)"
        return compile(source, name, "exec")


sys.meta_path.insert(0, _Aliases())
