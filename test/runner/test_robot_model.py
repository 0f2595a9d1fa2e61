"""The URDF in ROS's own parser, against the messages of the viewer and of the plant."""

import numpy as np
import pytest
import yaml
from rclpy.serialization import deserialize_message
from scipy.spatial.transform import Rotation
from urdf_parser_py.urdf import URDF

from helpers import ROAD_CARS, ROOT, direct_messages
from vd_core.ros.link import message_class
from vd_core.topics import TOPICS
from vd_core.vehicle import load_vehicle
from vd_runner.robot_model import urdf
from vd_runner.viewer import SOURCES, Viewer


@pytest.fixture(scope="module")
def viewer():
    """At the end of a steady bend, in a namespace."""
    found = direct_messages("step_steer", "vehicle=hatch", namespace="team/car1")
    viewer = Viewer(load_vehicle("hatch"), "/team/car1")
    for topic in SOURCES:
        viewer.latest[topic] = deserialize_message(
            found[f"/team/car1/{topic}"][-1][1], message_class(TOPICS[topic])
        )
    return viewer


def vector(of, axes="xyz"):
    return np.array([getattr(of, axis) for axis in axes])


@pytest.mark.parametrize("name", [*ROAD_CARS, "miniature"])
def test_each_car_stands_on_the_road_with_its_own_wheelbase(name, capsys):
    robot = URDF.from_xml_string(urdf(car := load_vehicle(name)))
    front, rear = (np.array(robot.joint_map[f"stroke_{w}"].origin.xyz) for w in ("fl", "rr"))
    tyre = robot.link_map["wheel_rr_link"].visual.geometry.radius
    assert robot.get_root() == "base_link" and not capsys.readouterr().err
    assert (front - rear)[:2] == pytest.approx(
        [car.wheelbase, (car.front.track + car.rear.track) / 2]
    )
    assert rear[2] - tyre == pytest.approx(-car.cg_height)


def test_its_joints_are_those_of_joint_states_and_give_the_transforms(viewer):
    robot, state = URDF.from_xml_string(urdf(viewer.car, viewer.namespace)), viewer.joints()
    assert sorted(state.name) == sorted(robot.joint_map)
    published = {each.child_frame_id: each for each in viewer.tree()}
    for name, position in zip(state.name, state.position, strict=True):
        joint = robot.joint_map[name]
        motion, slides = position * np.array(joint.axis), joint.type == "prismatic"
        found = published[joint.child]
        turn = Rotation.from_quat(vector(found.transform.rotation, "xyzw"))
        assert found.header.frame_id == joint.parent
        assert vector(found.transform.translation) == pytest.approx(
            joint.origin.xyz + motion * slides
        )
        assert turn.approx_equal(Rotation.from_rotvec(motion * (not slides)), 1e-9)


def test_every_frame_of_a_namespace_is_in_one_tree(viewer):
    parents = {t.child_frame_id: t.header.frame_id for t in (viewer.anchor(), *viewer.tree())}
    assert set(parents.values()) - set(parents) == {"map"}
    assert (parents["team/car1/base_link"], parents["team/car1/odom"]) == ("team/car1/odom", "map")
    made = (*viewer.latest.values(), viewer.imu(), viewer.joints(), *viewer.markers().markers)
    assert {m.header.frame_id for m in made} == {"team/car1/base_link", "team/car1/odom"}
    assert viewer.latest["odom"].child_frame_id == "team/car1/base_link"


def test_rviz_is_pointed_at_the_viewers_topics():
    shown = yaml.safe_load((ROOT / "src/vd_bringup/rviz/vd.rviz").read_text())[
        "Visualization Manager"
    ]
    topics = [
        v["Value"] for each in shown["Displays"] for k, v in each.items() if k.endswith("Topic")
    ]
    source = (ROOT / "src/vd_runner/vd_runner/viewer.py").read_text()
    assert len(topics) == 2 and all(f'publisher("{topic}"' in source for topic in topics)
