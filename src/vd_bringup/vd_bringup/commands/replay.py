from argparse import ArgumentParser, Namespace

from vd_analysis.loading import load
from vd_bringup.commands.options import add_log, add_out
from vd_core.engine.stopping import Stop
from vd_runner.reporting import report_result
from vd_runner.run_folder import check_unused
from vd_studies.replay.log import Log
from vd_studies.replay.recording import replay, replay_folder
from vd_studies.replay.scenario import outline


def add_arguments(parser: ArgumentParser) -> None:
    add_log(parser)
    add_out(parser)


def main(arguments: Namespace) -> int:
    check_unused(arguments.out)
    log = Log(load(arguments.log, arguments.map, arguments.namespace, show=True))
    scenario = outline(log, arguments.vehicle, arguments.set)
    scenario.check_vehicles()
    with replay_folder(log, scenario, arguments.out) as folder, Stop() as stop:
        result = replay(log, scenario, folder, show=True, stop=stop)
        for name, metric in result.metrics.items():
            if "rms" in name:
                print(f"{metric.label:<40}{metric!s:<14}{name}")
        status = report_result(result, folder)
    stop.pass_on(result.run.failure)
    return status
