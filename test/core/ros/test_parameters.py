"""Parameters as ROS users give them: dumps, shared files and `ros2 param`."""

import subprocess
import sys

import pytest
import yaml
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python

from vd_core.errors import InputError
from vd_core.ros.diagnostics import LOG_INTERVAL, HealthLog
from vd_core.ros.health import ERROR, WARN
from vd_core.ros.parameter_files import (
    Section,
    own_values,
    read_sections,
    shared_keys,
    to_ros,
    with_changes,
)
from vd_core.schema import leaves
from vd_runner.ros_parameters import with_params_file
from vd_runner.scenario import load_scenario

NODE = [
    sys.executable,
    "-c",
    "import sys, vd_control.chassis_lq as m; sys.exit(m.BLOCK.main())",
    "--ros-args",
]
SHARED = (
    "/**:\n  ros__parameters:\n    robot_name: car1\n    map: {file: a.pgm}\n    full_speed: 17\n"
)
FIRST_RELEASES_DUMP = """/car/chassis_lq:
  ros__parameters:
    design: refined
    input_weights: [200.0, 1.0e-08, 1.0e-08, 1.0e-08, 1.0e-08, 1.0e-08]
    period: 0.02
    start_type_description_service: true
    use_sim_time: false
"""


def dump(spy, node):
    """As `ros2 param dump` makes it, but with the dots left in."""
    names = spy.call(f"{node}/list_parameters", ListParameters).result.names
    values = spy.call(f"{node}/get_parameters", GetParameters, names=names).values
    return dict(zip(names, map(parameter_value_to_python, values), strict=True))


@pytest.mark.processes
def test_a_node_takes_shared_entries_and_its_own_dump_and_describes_itself(tmp_path, spy, start):
    (tmp_path / "shared.yaml").write_text(SHARED)
    (tmp_path / "old.yaml").write_text(FIRST_RELEASES_DUMP)
    files = ["--params-file", tmp_path / "shared.yaml", "--params-file", tmp_path / "old.yaml"]
    start(*NODE, "-r", "__ns:=/car", *files, "-p", "vehicle:=hatch")
    first = dump(spy, "car/chassis_lq")
    assert (first["vehicle"], first["full_speed"], first["design"]) == ("hatch", 17, "refined")
    (tmp_path / "dump.yaml").write_text(
        yaml.dump({"/again/chassis_lq": {"ros__parameters": first}})
    )
    start(*NODE, "-r", "__ns:=/again", "--params-file", tmp_path / "dump.yaml")
    assert dump(spy, "again/chassis_lq") == first

    names = ["period", "mode", "vehicle"]
    period, mode, vehicle = spy.call(
        "car/chassis_lq/describe_parameters", DescribeParameters, names=names
    ).descriptors
    assert [(span.from_value, span.to_value) for span in period.floating_point_range] == [(1e-4, 1)]
    assert '"passive", "xyz", "xyza"' in mode.additional_constraints and vehicle.read_only
    assert "did you mean 'mode'" in spy.set_parameter("car/chassis_lq", "mdoe", "xyz").reason
    assert not spy.set_parameter("car/chassis_lq", "use_sim_time", True).successful
    for name, value in (first | {"full_speed": 17}).items():  # as `ros2 param load` does
        assert spy.set_parameter("car/chassis_lq", name, value).successful, name
    assert repr(dump(spy, "car/chassis_lq")["full_speed"]) == "17.0"


@pytest.mark.usefixtures("domain")
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("chassis_lq: {ros__parameters: {robot_name: a}}", "robot_name: unknown key"),
        ("/**: {ros__parameters: {full_sped: 3.0}}", "did you mean 'full_speed'"),
        ("chassis_lq: {mode: xyz}", "ROS cannot start"),
    ],
)
def test_a_mistake_in_a_nodes_own_parameters_is_still_an_error(tmp_path, text, words):
    (tmp_path / "p.yaml").write_text(text)
    done = subprocess.run(
        [*NODE, "--params-file", tmp_path / "p.yaml"], capture_output=True, text=True, timeout=100
    )
    assert done.returncode == 2 and words in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "scenario", ["full_vehicle", "circuit", "traction_split", "sine_with_dwell", "speed_step"]
)
def test_every_node_reads_back_the_values_that_it_declares(scenario):
    for name, stage in load_scenario(
        scenario, ["nodes.sensors={}", "nodes.estimator={}"]
    ).stages.items():
        declared = {key: to_ros(value) for key, _, value in leaves(stage.parameters)}
        assert with_changes(stage.block.parameters, {}, declared, name) == stage.parameters


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("/**", ["/afs", "/a/afs", "/a/b/afs"]),
        ("/**/afs", ["/afs", "/a/afs", "/a/b/afs"]),
        ("/*/afs", ["/a/afs"]),
        ("/a/*", ["/a/afs"]),
        ("/afs", ["/afs"]),
    ],
)
def test_patterns_match_as_in_ros(pattern, names):
    assert [
        n for n in ("/afs", "/a/afs", "/a/b/afs") if Section(pattern, {}).applies_to(n)
    ] == names


def test_namespaces_and_keys_may_be_nested_and_a_wrong_heading_is_named(tmp_path):
    (path := tmp_path / "p.yaml").write_text(
        "a:\n  afs:\n    ros__parameters:\n      feedback: {gain: 1}\n"
    )
    (section,) = sections = read_sections(path)
    assert (section.pattern, section.values) == ("/a/afs", {"feedback.gain": 1})
    assert own_values(section.values, shared_keys(sections, "/a/afs"), ["mode"]) == section.values
    path.write_text("afs:\n  ros_parameters:\n    mode: hybrid\n")
    with pytest.raises(InputError, match=r"p\.yaml:2: .*two underscores"):
        read_sections(path)


def test_the_log_tells_each_trouble_once_and_throttles_one_that_comes_and_goes():
    class Logger(list):
        error = warning = info = list.append

    log = HealthLog(lines := Logger())
    for step in range(round(3 * LOG_INTERVAL / 0.2)):
        flicker = [(WARN, f"stamped {step} s ago")] * (step % 2)
        log.update([(ERROR, "the bus is gone"), *flicker], step * 0.2)
    log.update([], 100)
    assert lines.count("the bus is gone") == 1 and len(lines) == 5 and lines[-1] == "running"


def test_a_bad_value_in_a_file_is_named_with_its_own_line(tmp_path):
    (path := tmp_path / "p.yaml").write_text(
        "/**:\n  ros__parameters:\n    mode: xyz\n"
        "chassis_lq:\n  ros__parameters:\n    target_gain: 1.0\n    mode: foo\n"
    )
    with pytest.raises(InputError, match=r"p\.yaml:7: chassis_lq\.mode"):
        with_params_file(path, "braking_step_120", [])
