import shutil
import sys
import textwrap
from argparse import ArgumentParser, Namespace

from vd_core.files.documents import VEHICLES
from vd_runner.catalogue import PURPOSES, SCENARIOS

NARROWEST = 24  # characters for a description, however narrow the terminal


def add_arguments(parser: ArgumentParser) -> None:
    pass


def _lines(description: str, indent: int) -> list[str]:
    """In a pipe, each entry keeps to one line, for the sake of grep."""
    if not sys.stdout.isatty():
        return [" ".join(description.split())]
    return textwrap.wrap(description, max(NARROWEST, shutil.get_terminal_size().columns - indent))


def main(arguments: Namespace) -> int:
    sections = {
        library.kind: {name: library.layers(name)[-1]["description"] for name in library.names()}
        for library in (SCENARIOS, VEHICLES)
    } | {"node": PURPOSES}
    indent = 4 + max(len(name) for entries in sections.values() for name in entries)
    for kind, entries in sections.items():
        print(f"{kind}s:")
        for name, description in entries.items():
            print(f"  {name}".ljust(indent) + f"\n{'':{indent}}".join(_lines(description, indent)))
    return 0
