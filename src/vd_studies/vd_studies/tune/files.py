"""The tuned values as files that a run and a car take, and the commands that use them."""

import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from vd_analysis.report.about import vehicle_facts
from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES, merge
from vd_core.files.yaml_file import dump_yaml
from vd_core.ros.parameter_files import HEADING, read_sections, to_ros
from vd_core.schema import nest
from vd_core.vehicle import load_vehicle
from vd_runner.overrides import key_of, overrides_of
from vd_runner.ros_parameters import over_sections
from vd_runner.scenario import Scenario, load_scenario, rebuild
from vd_studies.tune.findings import verdict_of
from vd_studies.tune.ranges import settings_for
from vd_studies.tune.search import Found

PARAMS_FILE, VEHICLE_FILE = "params.yaml", "vehicle.yaml"
_PLAIN = re.compile(r'="([A-Za-z][\w./-]*)"$')  # a name that needs no quotes


def scenario_file(name: str) -> str:
    return f"tuned_{name}.yaml"


def _own(found: Found, name: str) -> dict[str, Any]:
    return settings_for(found.plan.ranges, found.values, found.plan.scenarios[name]["nodes"])


def parameters_of(found: Found) -> dict[str, Any]:
    """Under keys of `--set`: the tuned values, and the other settings that they go with."""
    tuned = {key: v for name in found.plan.scenarios for key, v in _own(found, name).items()}
    return tuned | {key: value for key, value in found.plan.fixed.items() if key not in tuned}


def tuned_scenario(found: Found, name: str) -> Scenario:
    return rebuild(found.plan.scenarios[name], name, overrides_of(_own(found, name)))


def _as_ros(value: Any) -> Any:
    """ROS takes no list that mixes whole numbers with others."""
    is_whole = isinstance(value, list) and {type(item) for item in value} == {int}
    return value if is_whole else to_ros(value)


def texts_of(found: Found) -> dict[str, str]:
    """Each file's content, by its name."""
    tree: dict[str, Any] = {}
    for key, value in parameters_of(found).items():
        node, *path = key.split(".")
        tree = merge(tree, nest([f"/**/{node}", HEADING, *path], _as_ros(value)))
    scenarios = {scenario_file(n): tuned_scenario(found, n).settings for n in found.plan.scenarios}
    car = {"format": VEHICLES.newest} | _first(found)["vehicle"]
    files = {PARAMS_FILE: tree, VEHICLE_FILE: car} | scenarios
    return {name: dump_yaml(data) for name, data in files.items()}


def _from_its_source(found: Found, name: str, params: Path) -> Iterator[list[str]]:
    """Only if that is the same run: the source may have changed, or a --set may hide a value."""
    source, *given = found.plan.sources[name]
    saved = parameters_of(found)
    sets = [_PLAIN.sub(r"=\1", text) for text in given if key_of(text) not in saved]
    with suppress(InputError):
        overrides = over_sections(read_sections(params), load_scenario(source, sets), sets)
        again = load_scenario(source, [*overrides, "realtime=false"])
        if again.settings == tuned_scenario(found, name).settings:
            words = [word for text in sets for word in ("--set", text)]
            yield ["vd", "run", source, "--direct", *words, "--params-file", str(params)]


def _first(found: Found) -> dict[str, Any]:
    return next(iter(found.plan.scenarios.values()))


def _car(found: Found, folder: Path) -> str:
    """The first scenario's, as `vd car` takes it: by its own name while that gives the same car."""
    given = [
        text.partition("=")[2].strip(' "')
        for text in next(iter(found.plan.sources.values()))[1:]
        if key_of(text) == "vehicle"
    ]
    name = given[-1] if given else (vehicle_facts(_first(found)) or {}).get("name")
    with suppress(InputError):
        if name and load_vehicle(name) == load_vehicle(_first(found)["vehicle"]):
            return str(name)
    return str(folder / VEHICLE_FILE)


def commands_of(found: Found, folder: Path) -> list[str]:
    """For a folder that holds the files. Values that fail a case are not offered for a car."""
    params, names = folder / PARAMS_FILE, found.plan.scenarios
    car = _car(found, folder)
    commands = [
        *(["vd", "run", str(folder / scenario_file(name)), "--direct"] for name in names),
        *(words for name in names for words in _from_its_source(found, name, params)),
    ]
    on_a_car = [
        ["vd", "car", "--vehicle", car, "--params-file", str(params)],
        [
            "ros2",
            "launch",
            "vd_bringup",
            "car.launch.py",
            f"vehicle:={car}",
            f"params_file:={params}",
        ],
    ]
    return list(map(shlex.join, commands + on_a_car * (verdict_of(found) == "pass")))
