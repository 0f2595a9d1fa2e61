"""Scenario and vehicle files: finding them, their format version, and `extends`."""

import logging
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
    newest: int = FORMAT  # of the formats that its files may have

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
        return [layer for _, layer in self.versioned_layers(name)]

    def has_changed(self, name: object, version: int) -> bool:
        """Whether a built-in file was another one in that format's day."""
        return name in Library(self.kind, self.folder / f"format_{version}").names()

    def as_it_was(self, name: object, version: int, child: object) -> object:
        """A file of an older format extends a built-in one as that was in its day."""
        if not self.has_changed(name, version):
            return name
        logging.getLogger("vd").warning(
            "%s is of format %d, so it extends that format's %s; write 'format: %d' for today's",
            *(child, version, name, self.newest),
        )
        return self.folder / f"format_{version}" / f"{name}.yaml"

    def versioned_layers(self, name: object) -> list[tuple[int, dict[str, Any]]]:
        """The same, each with its format."""
        layers: list[tuple[int, dict[str, Any]]] = []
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
            version = check_format(layer.pop("format", FORMAT), str(path), self.newest)
            name = layer.pop("extends", None)
            if not isinstance(name, str | None):
                raise InputError(f"{path}: extends: give one {self.kind} name or file")
            layers.insert(0, (version, layer))
            name = self.as_it_was(name, version, path)
        return layers


VEHICLES = Library("vehicle", Path(__file__).parents[1] / "car" / "vehicles", newest=2)


def check_format(version: object, source: str, newest: int = FORMAT) -> int:
    for known in range(1, newest + 1):
        if str(version) in (str(known), f"{known}.0"):
            return known
    formats = " or ".join(map(str, range(1, newest + 1)))
    raise InputError(
        f"{source}: format: this vd reads format {formats}, not {version!r}, in such a file; "
        "correct it, or update vd if the file comes from a newer release"
    )
