from argparse import ArgumentParser, Namespace
from math import isnan

from vd_bringup.commands.options import add_set
from vd_runner.scenario import load_scenario
from vd_studies.standards import TESTS, rows


def add_arguments(parser: ArgumentParser) -> None:
    add_set(parser)


def main(arguments: Namespace) -> int:
    for name, _, _ in TESTS:
        load_scenario(name, arguments.set)  # a bad override is refused before the table begins
    print("| Test | Metric | Passive | Controlled | Better |\n|---|---|---|---|---|")
    for row in rows(arguments.set):
        values = ("–" if isnan(v) else f"{round(v, 3):.3g}" for v in (row.passive, row.controlled))
        print("|", " | ".join([row.test, row.metric, *values, row.winner]), "|", flush=True)
    return 0
