from argparse import ArgumentParser, Namespace

from vd_analysis.loading import load
from vd_bringup.commands.options import add_log, add_out
from vd_runner.direct import run_direct
from vd_runner.reporting import report_result
from vd_runner.run_folder import start_folder
from vd_studies.replay import Log, against_log, replay_scenario


def add_arguments(parser: ArgumentParser) -> None:
    add_log(parser)
    add_out(parser)


def main(arguments: Namespace) -> int:
    log = Log(load(arguments.log, arguments.map, arguments.namespace, show=True))
    scenario = replay_scenario(log, arguments.vehicle, arguments.set)
    folder = start_folder(scenario, arguments.out)
    result = against_log(run_direct(scenario, folder, show=True), log)
    for name, metric in result.metrics.items():
        if "rms" in name:
            print(f"{name:<30}{metric}")
    return report_result(result, folder)
