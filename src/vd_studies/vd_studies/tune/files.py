"""The tuned values as files that a run and a car take, and the commands that use them."""

import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from vd_analysis.report.about import vehicle_facts
from vd_core.errors import InputError
from vd_core.files.documents import merge
from vd_core.files.yaml_file import dump_yaml
from vd_core.ros.parameter_files import HEADING, read_sections, to_ros
from vd_core.schema import nest
from vd_runner.overrides import key_of, overrides_of
from vd_runner.ros_parameters import over_sections
from vd_runner.scenario import Scenario, load_scenario, rebuild
from vd_studies.tune.ranges import settings_for
from vd_studies.tune.search import Found

PARAMS_FILE = "params.yaml"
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
    return {name: dump_yaml(data) for name, data in ({PARAMS_FILE: tree} | scenarios).items()}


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


def _car(found: Found) -> str:
    """As `vd car` takes it, where the first scenario's car has a name."""
    name, settings = next(iter(found.plan.scenarios.items()))
    given = [text for text in found.plan.sources[name][1:] if key_of(text) == "vehicle"]
    if given and "{" not in given[-1]:
        return given[-1].partition("=")[2].strip(' "')
    return (vehicle_facts(settings) or {}).get("name") or "YOUR_CAR.yaml"


def commands_of(found: Found, folder: Path) -> list[str]:
    """For a folder that holds the files."""
    params, names = folder / PARAMS_FILE, found.plan.scenarios
    car = _car(found)
    commands = [
        *(["vd", "run", str(folder / scenario_file(name)), "--direct"] for name in names),
        *(words for name in names for words in _from_its_source(found, name, params)),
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
    return list(map(shlex.join, commands))
