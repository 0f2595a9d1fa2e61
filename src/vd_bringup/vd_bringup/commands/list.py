from argparse import ArgumentParser, Namespace

from vd_core.files.documents import VEHICLES
from vd_runner.catalogue import BLOCKS, SCENARIOS


def add_arguments(parser: ArgumentParser) -> None:
    pass


def main(arguments: Namespace) -> int:
    for library in (SCENARIOS, VEHICLES):
        print(f"{library.kind}s:")
        for name in library.names():
            print(f"  {name:<26}{library.layers(name)[-1]['description']}")
    print(f"nodes:\n  {', '.join(BLOCKS)}")
    return 0
