import csv
import io
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import closing

from tqdm import tqdm

from vd_bringup.commands.options import add_jobs, add_out, add_set
from vd_bringup.tables import print_header, print_row
from vd_core.files.output import write_whole
from vd_core.files.yaml_file import dump_yaml
from vd_runner.run_folder import check_unused, result_folder
from vd_studies.campaign.running import Duel, campaign, scenarios
from vd_studies.campaign.trials import TRIALS
from vd_studies.sweep.workers import job_count

OUTCOMES = ("win", "tie", "loss", "both lost")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--cars",
        type=int,
        default=200,
        metavar="N",
        help="how many random cars to test (default: 200)",
    )
    parser.add_argument(
        "--seed", type=int, default=0, help="the seed from which the cars are drawn (default: 0)"
    )
    add_set(parser)
    add_out(parser)
    add_jobs(parser)


def _print_counts(duels: list[Duel]) -> None:
    print_header(
        "Test", "Metric", "Wins", "Ties", "Losses", "Both cars lost", "Cars saved", "Cars lost"
    )
    for name, trial in TRIALS.items():
        own = [duel for duel in duels if duel.test == name]
        counts = Counter(duel.outcome for duel in own)
        saved, lost = sum(d.saves_the_car for d in own), sum(d.loses_the_car for d in own)
        print_row(name, trial.metric, *(counts[outcome] for outcome in OUTCOMES), saved, lost)


def _files(duels: list[Duel], arguments: Namespace) -> Iterator[tuple[str, str]]:
    """The name and text of each."""
    table = csv.writer(text := io.StringIO())
    table.writerows([[*Duel._fields, "outcome"], *([*duel, duel.outcome] for duel in duels)])
    yield "duels.csv", text.getvalue()
    for duel in (duel for duel in duels if duel.outcome in OUTCOMES[2:]):
        settings = scenarios(arguments.seed, duel.car, arguments.set)[duel.test].settings
        yield f"car_{duel.car}_{duel.test.replace(' ', '_')}.yaml", dump_yaml(settings)


def main(arguments: Namespace) -> int:
    check_unused(arguments.out)
    cars = campaign(arguments.cars, arguments.seed, arguments.set, job_count(arguments.jobs))
    with closing(cars):
        progress = tqdm(cars, total=arguments.cars, unit="car", disable=None, leave=False)
        duels = [duel for own in progress for duel in own]
    with result_folder(arguments.out, "campaign") as folder:
        write_whole({folder / name: text for name, text in _files(duels, arguments)}, new=True)
    _print_counts(duels)
    print(f"\n{folder} holds every figure, and a scenario for each test that was not won or tied.")
    return int(any(duel.loses_the_car for duel in duels))
