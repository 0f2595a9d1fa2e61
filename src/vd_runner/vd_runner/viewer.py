"""The viewer node: the suite's state as the standard messages that RViz and Foxglove draw."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from math import cos, pi, sin
from pathlib import Path
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Quaternion, Transform, TransformStamped, Vector3
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import ColorRGBA, Header, String
from transforms3d.euler import euler2quat
from visualization_msgs.msg import Marker, MarkerArray

from vd_core.car.imu import to_body
from vd_core.engine.graph import read_graph
from vd_core.errors import InputError
from vd_core.numerics import GRAVITY
from vd_core.orientation import body_rates
from vd_core.ros.link import Link, message_class, take
from vd_core.ros.messages import frame_in
from vd_core.ros.process import run_node
from vd_core.ros.qos import VOLATILE, Qos
from vd_core.topics import TOPICS
from vd_core.vehicle import Vehicle, wheel_position
from vd_runner.robot_model import BODY, BODY_COLOUR, TREAD, TYRE_COLOUR, body_box, joints_of, urdf

PERIOD = 20_000_000  # ns
TF = "tf2_msgs/msg/TFMessage"
LATEST = Qos("best_effort", "volatile", 1)
SOURCES = ("state/chassis", "state/wheels", "state/steering", "odom")


def _vector(values: Sequence[float]) -> Any:
    return Vector3(**dict(zip("xyz", map(float, values), strict=True)))


def _quaternion(values: Sequence[float]) -> Any:
    return Quaternion(**dict(zip("wxyz", values, strict=True)))


class Viewer:
    def __init__(self, car: Vehicle, namespace: str) -> None:
        self.car, self.latest = car, dict[str, Any]()
        self.namespace, self.frame, self._joints = (
            namespace,
            frame_in(namespace, BODY),
            joints_of(car),
        )
        self._turned, self._turned_at = np.zeros(4), 0.0

    def _header(self, topic: str) -> Any:
        return Header(stamp=self.latest[topic].header.stamp, frame_id=self.frame)

    def imu(self) -> Any:
        chassis = self.latest["state/chassis"]
        x, y, z = to_body(chassis.ax, chassis.ay, chassis.az, chassis.roll, chassis.pitch)
        rates = (chassis.roll_rate, chassis.pitch_rate, chassis.yaw_rate)
        message = Imu(
            header=self._header("state/chassis"),
            angular_velocity=_vector(body_rates(rates, chassis.roll, chassis.pitch)),
            linear_acceleration=Vector3(x=x, y=y, z=z),
        )
        if "odom" in self.latest:
            message.orientation = self.latest["odom"].pose.pose.orientation
        else:
            message.orientation_covariance[0] = -1.0  # says that there is none
        return message

    def joints(self) -> Any:
        wheels, header = self.latest["state/wheels"], self._header("state/wheels")
        now = header.stamp.sec + header.stamp.nanosec / 1e9
        self._turned += wheels.spin * min(max(now - self._turned_at, 0.0), 1.0)
        self._turned_at = now
        hand = self.latest["state/steering"].hand_angle if "state/steering" in self.latest else 0.0
        positions = [*self._turned, *wheels.steer_angle, *wheels.stroke, hand]
        return JointState(header=header, name=[j.name for j in self._joints], position=positions)

    def _marker(
        self, name: str, index: int, kind: int, size: tuple[float, ...], colour: tuple[float, ...]
    ) -> Any:
        return Marker(
            header=self._header("state/wheels"),
            ns=name,
            id=index,
            type=kind,
            scale=_vector(size),
            color=ColorRGBA(**dict(zip("rgba", colour, strict=True))),
            frame_locked=True,
        )

    def markers(self) -> Any:
        car, wheels, radius = self.car, self.latest["state/wheels"], self.car.wheel_radius
        ahead, size = body_box(car)
        markers = [self._marker("body", 0, Marker.CUBE, size, BODY_COLOUR)]
        markers[0].pose.position.x = ahead
        for wheel in range(4):
            (x, y), steer = wheel_position(car, wheel), float(wheels.steer_angle[wheel])
            size = (2 * radius, 2 * radius, TREAD * radius)
            tyre = self._marker("tyres", wheel, Marker.CYLINDER, size, TYRE_COLOUR)
            tyre.pose.position = Point(x=x, y=y, z=radius - car.cg_height - wheels.stroke[wheel])
            turn = euler2quat(pi / 2, 0.0, steer).tolist()  # on its side, then steered
            tyre.pose.orientation = _quaternion(turn)
            size = (0.15 * radius, 0.3 * radius, 0.3 * radius)
            arrow = self._marker("forces", wheel, Marker.ARROW, size, (0.84, 0.37, 0.0, 1.0))
            scale = 1.5 * car.wheelbase / (car.mass * GRAVITY)  # m for each N
            fx, fy = scale * wheels.force_x[wheel], scale * wheels.force_y[wheel]
            tip = Point(
                x=x + cos(steer) * fx - sin(steer) * fy, y=y + sin(steer) * fx + cos(steer) * fy
            )
            tip.z = scale * wheels.load[wheel] - car.cg_height
            arrow.points = [Point(x=x, y=y, z=-car.cg_height), tip]
            markers += [tyre, arrow]
        return MarkerArray(markers=markers)

    def _transform(self, stamp: Any, parent: str, child: str, place: Any, turn: Any) -> Any:
        return TransformStamped(
            header=Header(stamp=stamp, frame_id=frame_in(self.namespace, parent)),
            child_frame_id=frame_in(self.namespace, child),
            transform=Transform(translation=_vector(place), rotation=turn),
        )

    def tree(self) -> list[Any]:
        """The transforms from `odom` to the body, and from there to each link, as far as known."""
        found = []
        if odom := self.latest.get("odom"):
            pose = odom.pose.pose
            place = (pose.position.x, pose.position.y, pose.position.z)
            found.append(self._transform(odom.header.stamp, "odom", BODY, place, pose.orientation))
        if "state/wheels" in self.latest:
            state = self.joints()
            for joint, position in zip(self._joints, state.position, strict=True):
                hub, turn = joint.pose(position)
                stamp = state.header.stamp
                found.append(
                    self._transform(stamp, joint.parent, joint.child, hub, _quaternion(turn))
                )
        return found

    def anchor(self) -> Any:
        """From `map`, which all cars share, to this one's `odom`. A simulation does not drift."""
        frame = frame_in(self.namespace, "odom")
        return TransformStamped(header=Header(frame_id="map"), child_frame_id=frame)

    def transforms(self) -> Any:
        return message_class(TF)(transforms=self.tree())


def _show(link: Link) -> int:
    if "graph" not in (given := link.overrides()):
        raise InputError("give the graph.json of a run: --ros-args -p graph:=FILE")
    graph = read_graph(Path(given["graph"]))
    viewer = Viewer(graph.simulated_vehicle, link.node.get_namespace())
    description = String(data=urdf(viewer.car, viewer.namespace))
    link.publisher("robot_description", "std_msgs/msg/String").publish(description)
    outlets = [
        (link.publisher("imu", "sensor_msgs/msg/Imu"), viewer.imu, "state/chassis"),
        (
            link.publisher("joint_states", "sensor_msgs/msg/JointState"),
            viewer.joints,
            "state/wheels",
        ),
        (
            link.publisher("markers", "visualization_msgs/msg/MarkerArray"),
            viewer.markers,
            "state/wheels",
        ),
    ]
    with suppress(InputError):  # the wheels have no tf2_msgs
        outlets.append((link.publisher("/tf", TF, VOLATILE), viewer.transforms, "state/wheels"))
        if "odom" in graph.topics and not graph.nodes[graph.topics["odom"].publisher].external:
            link.publisher("/tf_static", TF).publish(
                message_class(TF)(transforms=[viewer.anchor()])
            )
    link.start_services()
    sources: dict[str, Any] = {}
    for _ in link.ticks(PERIOD):
        watched = [outlet for outlet in outlets if outlet[0].get_subscription_count()]
        if watched and not sources:  # until somebody looks, the run pays nothing
            # On a car, `odom` and its transform belong to whoever estimates the position.
            wanted = [topic for topic in SOURCES if topic != "odom" or not graph.arming]
            sources = {topic: link.subscription(topic, TOPICS[topic], LATEST) for topic in wanted}
        fresh = {topic: data for topic, source in sources.items() if (data := take(source))}
        for topic, data in fresh.items():
            viewer.latest[topic] = deserialize_message(data, message_class(TOPICS[topic]))
        for publisher, make, source in watched:
            if source in fresh:
                publisher.publish(make())
    return 0


def main() -> int:
    return run_node("viewer", _show)


if __name__ == "__main__":
    sys.exit(main())
