"""Makes the paths in `aliases.py` importable. Each package of the first release calls on it."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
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


def _had_modules(path: str) -> bool:
    return any(old.startswith(f"{path}.") for old in ALIASES)


def _names(module: ModuleType) -> list[str]:
    path = module.__name__
    inherited = vars(import_module(ALIASES[path])) if path in ALIASES else ()
    names = {*vars(module), *inherited, *_moved_names(path)}
    return sorted(name for name in names if not name.startswith("_"))


def _look_up(module: ModuleType, name: str) -> object:
    path = module.__name__
    if name == "__all__":  # for `import *`
        return _names(module)
    if f"{path}.{name}" in ALIASES:
        return import_module(f"{path}.{name}")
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


class _Aliases:
    """A finder and a loader. Importing their base classes would delay every command."""

    _paths = frozenset(old.partition(":")[0] for old in ALIASES)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self._paths:
            return None
        # The table says whether a module is gone: colcon leaves the files of an earlier build.
        if name in ALIASES and not ALIASES[name].startswith(f"{name}."):
            return ModuleSpec(name, self, is_package=_had_modules(name))  # type: ignore[arg-type]
        if spec := PathFinder.find_spec(name, path):  # still there, with fewer names
            vars(spec.loader)["create_module"] = _forwarding_module
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _forwarding_module(spec)

    def exec_module(self, module: ModuleType) -> None:
        """A module that moved whole is the very same object under both paths."""
        path = module.__name__
        home = import_module(ALIASES[path])
        if _moved_names(path) or _had_modules(path):
            module.__file__, module.__doc__ = home.__file__, home.__doc__
        else:
            sys.modules[path] = home

    def get_code(self, name: str) -> CodeType:
        """What `python -m` runs."""
        source = f"import runpy; runpy.run_module({ALIASES[name]!r}, None, '__main__', True)"
        return compile(source, name, "exec")


_FINDER = _Aliases()


def keep_released_paths(package: str) -> None:
    """Last in a package's `__init__`: lets its old modules be imported, or used as attributes."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    scope = vars(sys.modules[package])
    own = scope.get("__getattr__")

    def look_up(name: str) -> object:
        if f"{package}.{name}" in ALIASES:
            return import_module(f"{package}.{name}")
        if own:
            return own(name)
        raise AttributeError(f"module '{package}' has no attribute '{name}'")

    scope["__getattr__"] = look_up
