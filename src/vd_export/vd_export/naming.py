"""The block that a user means by a word: a built-in name, a Python file or a module."""

import sys
from importlib.util import find_spec
from pathlib import Path

from vd_core.errors import InputError, suggest
from vd_runner.catalogue import BLOCKS

_DEEPEST_PACKAGE = 16


def _origin(module: str) -> str:
    """Empty if there is no such module."""
    try:
        spec = find_spec(module)
    except (ImportError, ValueError):
        return ""
    return spec.origin or "" if spec else ""


def _module_in(path: Path) -> str:
    """Make a file importable, so that it finds its package and the modules beside it too."""
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    if path.suffix != ".py" or not path.stem.isidentifier():
        raise InputError(f"{path}: a block's file needs a name such as my_block.py")
    file = path.resolve()
    root, parts = file.parent, [] if file.stem == "__init__" else [file.stem]
    while (root / "__init__.py").is_file() and len(parts) < _DEEPEST_PACKAGE:
        root, parts = root.parent, [root.name, *parts]
    sys.path.insert(0, str(root))
    module = ".".join(parts)
    if Path(getattr(sys.modules.get(module), "__file__", "") or _origin(module)).resolve() != file:
        raise InputError(f"{path}: another module is called {module}; rename the file")
    return module


def _module(word: str) -> str:
    if word.endswith(".py") or "/" in word:
        return _module_in(Path(word).expanduser())
    if not _origin(word) and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    if not _origin(word):
        raise InputError(
            f"'{word:.80}' is no built-in node, Python file or module; {suggest(word, BLOCKS)}"
        )
    return word


def own_block(word: str) -> tuple[str, str]:
    """The name of its node, and its module, which can then be imported."""
    module = _module(word)
    return module.rpartition(".")[2].lower(), module
