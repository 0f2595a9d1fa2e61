import csv
from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import closing

from tqdm import tqdm

from vd_bringup.commands.options import add_jobs, add_out, add_set
from vd_bringup.tables import print_header, print_row
from vd_core.files.yaml_file import dump_yaml
from vd_runner.run_folder import check_unused, new_folder
from vd_studies.campaign.running import Duel, campaign, scenarios
from vd_studies.campaign.trials import TRIALS
from vd_studies.sweep.workers import job_count

OUTCOMES = ("win", "tie", "loss", "both lost")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--cars", type=int, default=200, metavar="N", help="how many (default: 200)"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the draw (default: 0)")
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


def main(arguments: Namespace) -> int:
    check_unused(arguments.out)
    cars = campaign(arguments.cars, arguments.seed, arguments.set, job_count(arguments.jobs))
    folder, duels = new_folder(arguments.out, "campaign"), list[Duel]()
    with closing(cars), (folder / "duels.csv").open("x", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow([*Duel._fields, "outcome"])
        for own in tqdm(cars, total=arguments.cars, unit="car", disable=None, leave=False):
            duels += own
            table.writerows([*duel, duel.outcome] for duel in own)
            file.flush()
            for duel in (duel for duel in own if duel.outcome in OUTCOMES[2:]):
                settings = scenarios(arguments.seed, duel.car, arguments.set)[duel.test].settings
                name = f"car_{duel.car}_{duel.test.replace(' ', '_')}.yaml"
                (folder / name).write_text(dump_yaml(settings), encoding="utf-8")
    _print_counts(duels)
    print(f"\n{folder} holds every figure, and a scenario for each test that was not won or tied.")
    return int(any(duel.loses_the_car for duel in duels))
