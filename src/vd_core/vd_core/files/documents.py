"""Scenario and vehicle files: finding them, their format version, and `extends`."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vd_core.errors import InputError, suggest
from vd_core.files.yaml_file import path_of, place_of, read_yaml

FORMAT = 1
MAX_EXTENDS = 16


def merge(base: Any, over: Any) -> Any:
    """Lay one tree over another. Mappings merge, and anything else replaces."""
    if not (isinstance(base, dict) and isinstance(over, dict)):
        return over
    newest = {key: key for key in over}  # the newer key knows where the newer value was written
    return {
        newest.get(key, key): merge(base.get(key), over[key]) if key in over else base[key]
        for key in {**base, **over}
    }


@dataclass(frozen=True)
class Library:
    """The built-in files of one kind, and the user's own beside them."""

    kind: str
    folder: Path

    def names(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("*.yaml"))

    def find(self, name: object) -> Path:
        where = f"{place_of(name)}: " if place_of(name) else ""
        if isinstance(name, os.PathLike):
            name = os.fspath(name)
        if not isinstance(name, str):
            raise InputError(f"a {self.kind} is a name or a file, not {name!r}")
        if name in self.names():
            return self.folder / f"{name}.yaml"
        try:
            if (path := path_of(name)).is_file():
                return path
        except (OSError, RuntimeError, ValueError):
            pass
        hint = suggest(name, self.names())
        raise InputError(f"{where}no {self.kind} or file named '{name}'; {hint}")

    def layers(self, name: object) -> list[dict[str, Any]]:
        """The named file and all that it extends, the most basic first."""
        layers: list[dict[str, Any]] = []
        chain: list[Path] = []
        while name is not None or not chain:
            path = self.find(name)
            if path.resolve() in chain or len(chain) > MAX_EXTENDS:
                route = " -> ".join(step.name for step in (*chain, path))
                raise InputError(
                    f"{place_of(name)}: extends: runs in a circle, or through more than "
                    f"{MAX_EXTENDS} files: {route}"
                )
            chain.append(path.resolve())
            layer = read_yaml(path)
            check_format(layer.pop("format", FORMAT), str(path))
            name = layer.pop("extends", None)
            if not isinstance(name, str | None):
                raise InputError(f"{path}: extends: give one {self.kind} name or file")
            layers.insert(0, layer)
        return layers


VEHICLES = Library("vehicle", Path(__file__).parents[1] / "car" / "vehicles")


def check_format(version: object, source: str) -> None:
    if str(version) not in (str(FORMAT), f"{FORMAT}.0"):
        raise InputError(
            f"{source}: format: this vd reads format {FORMAT}, not {version!r}; "
            "correct it, or update vd if the file comes from a newer release"
        )
