"""The viewer node: the suite's state as the standard messages that RViz and Foxglove draw."""

import sys
from contextlib import suppress
from math import cos, pi, sin
from pathlib import Path
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Quaternion, TransformStamped, Vector3
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import ColorRGBA, Header
from transforms3d.euler import euler2quat
from visualization_msgs.msg import Marker, MarkerArray

from vd_core.car.imu import to_body
from vd_core.engine.graph import read_graph
from vd_core.errors import InputError
from vd_core.numerics import GRAVITY
from vd_core.ros.link import Link, message_class, run_node, take
from vd_core.ros.qos import Qos
from vd_core.topics import TOPICS
from vd_core.vehicle import WHEELS, Vehicle, wheel_position

PERIOD = 20_000_000  # ns
LATEST = Qos("best_effort", "volatile", 1)
SOURCES = ("state/chassis", "state/wheels", "state/steering", "odom")


class Viewer:
    def __init__(self, car: Vehicle, namespace: str) -> None:
        self.car, self.latest = car, dict[str, Any]()
        self.frame = f"{namespace.strip('/')}/base_link".lstrip("/")  # so that two cars differ
        self._turned, self._turned_at = np.zeros(4), 0.0

    def _header(self, topic: str) -> Any:
        return Header(stamp=self.latest[topic].header.stamp, frame_id=self.frame)

    def imu(self) -> Any:
        chassis = self.latest["state/chassis"]
        x, y, z = to_body(chassis.ax, chassis.ay, chassis.az, chassis.roll, chassis.pitch)
        message = Imu(
            header=self._header("state/chassis"),
            angular_velocity=Vector3(x=chassis.roll_rate, y=chassis.pitch_rate, z=chassis.yaw_rate),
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
        names = [
            f"{part}_{wheel.lower()}" for part in ("wheel", "steer", "stroke") for wheel in WHEELS
        ]
        positions = [*self._turned, *wheels.steer_angle, *wheels.stroke]
        if "state/steering" in self.latest:
            names, positions = (
                [*names, "hand_wheel"],
                [*positions, self.latest["state/steering"].hand_angle],
            )
        return JointState(header=header, name=names, position=positions)

    def _marker(
        self, name: str, index: int, kind: int, size: tuple[float, ...], colour: tuple[float, ...]
    ) -> Any:
        return Marker(
            header=self._header("state/wheels"),
            ns=name,
            id=index,
            type=kind,
            scale=Vector3(**dict(zip("xyz", size, strict=True))),
            color=ColorRGBA(**dict(zip("rgba", colour, strict=True))),
            frame_locked=True,
        )

    def markers(self) -> Any:
        car, wheels, radius = self.car, self.latest["state/wheels"], self.car.wheel_radius
        size = (car.wheelbase + 3 * radius, car.width, car.cg_height)
        markers = [self._marker("body", 0, Marker.CUBE, size, (0.0, 0.45, 0.7, 0.5))]
        markers[0].pose.position.x = (car.front.distance - car.rear.distance) / 2
        for wheel in range(4):
            (x, y), steer = wheel_position(car, wheel), float(wheels.steer_angle[wheel])
            size = (2 * radius, 2 * radius, 0.6 * radius)
            tyre = self._marker("tyres", wheel, Marker.CYLINDER, size, (0.2, 0.2, 0.2, 1.0))
            tyre.pose.position = Point(x=x, y=y, z=radius - car.cg_height - wheels.stroke[wheel])
            turn = euler2quat(pi / 2, 0.0, steer).tolist()  # on its side, then steered
            tyre.pose.orientation = Quaternion(**dict(zip("wxyz", turn, strict=True)))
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

    def transforms(self) -> Any:
        odom = self.latest["odom"]
        transform = TransformStamped(header=odom.header, child_frame_id=self.frame)
        place = odom.pose.pose.position
        transform.transform.translation = Vector3(x=place.x, y=place.y, z=place.z)
        transform.transform.rotation = odom.pose.pose.orientation
        return message_class("tf2_msgs/msg/TFMessage")(transforms=[transform])


def _show(link: Link) -> int:
    if "graph" not in (given := link.overrides()):
        raise InputError("give the graph.json of a run: --ros-args -p graph:=FILE")
    viewer = Viewer(read_graph(Path(given["graph"])).simulated_vehicle, link.node.get_namespace())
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
        outlets.append((link.publisher("/tf", "tf2_msgs/msg/TFMessage"), viewer.transforms, "odom"))
    link.start_services()
    sources: dict[str, Any] = {}
    for _ in link.ticks(PERIOD):
        watched = [outlet for outlet in outlets if outlet[0].get_subscription_count()]
        if watched and not sources:  # until somebody looks, the run pays nothing
            sources = {topic: link.subscription(topic, TOPICS[topic], LATEST) for topic in SOURCES}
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
