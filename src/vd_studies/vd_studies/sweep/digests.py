"""What a study's outcomes rest on besides its plan, so that none outlives an edit.

That is the code of its blocks, and the files that its cases name.
"""

import json
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from vd_core.engine.compiler import fingerprint_of
from vd_core.engine.graph import Stage
from vd_core.errors import InputError, listed
from vd_runner.overrides import overrides_of
from vd_runner.scenario import rebuild
from vd_studies.sweep.cases import Case

Digests = dict[str, str]  # by the words with which a message names each thing
_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def _is_editable(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None) or ""
    is_library = file.startswith(_INSTALLED) or "-packages/" in file
    is_shared = module.__name__.partition(".")[0] in ("__main__", "vd", "vd_core")
    return file.endswith(".py") and not (is_library or is_shared)


def _used_by(module: ModuleType) -> Iterator[ModuleType]:
    """Not a package's own modules, which it gains whenever anything imports one."""
    for value in list(vars(module).values()):
        if isinstance(value, ModuleType):
            if not value.__name__.startswith(f"{module.__name__}."):
                yield value
        elif isinstance(name := getattr(value, "__module__", None), str) and name in sys.modules:
            yield sys.modules[name]


def _code(stage: Stage) -> str:
    """Of all that the step can reach, and of the files behind the block's set-up."""
    modules = [sys.modules[stage.module]]
    for module in modules:
        modules += {each for each in _used_by(module) if _is_editable(each)} - set(modules)
    digest = sha256(fingerprint_of(stage.block.step).encode())
    for module in sorted(filter(_is_editable, modules), key=lambda each: each.__name__):
        with suppress(OSError):
            digest.update(Path(str(module.__file__)).read_bytes())
    return digest.hexdigest()[:16]


def _is_file(value: object) -> bool:
    with suppress(OSError, ValueError):
        return isinstance(value, str) and Path(value).is_file()
    return False


def _content(settings: dict[str, Any], key: str, file: str) -> str:
    """As the scenario reads it, so with the files that it names in turn."""
    try:
        read = rebuild(settings, file, overrides_of({key: file})).settings
    except InputError:
        return ""
    return sha256(json.dumps(read, sort_keys=True, default=str).encode()).hexdigest()[:16]


def digests_of(settings: dict[str, Any], name: str, cases: Iterable[Case]) -> Digests:
    texts = {item for case in cases for item in case.items() if isinstance(item[1], str)}
    stages = rebuild(settings, name).stages.values()
    return {f"the code of {stage.module}": _code(stage) for stage in stages} | {
        f"{file} for {key}": _content(settings, key, file)
        for key, file in sorted(texts)
        if _is_file(file)
    }


def refuse_edits(begun: Mapping[str, str], now: Mapping[str, str], folder: Path) -> None:
    if changed := [name for name, digest in begun.items() if now.get(name) != digest]:
        raise InputError(
            f"{folder}: {listed(changed)} has changed since its runs were made, so they no longer "
            "hold; undo that, or begin again with another --out"
        )
