"""The car as links and joints, and its URDF. `base_link` is at the centre of gravity."""

from dataclasses import dataclass
from math import pi
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from transforms3d.quaternions import axangle2quat

from vd_core.orientation import Vector
from vd_core.ros.messages import frame_in
from vd_core.vehicle import WHEELS, Vehicle, radius_of, wheel_position

BODY = "base_link"
BODY_COLOUR, TYRE_COLOUR = (0.0, 0.45, 0.7, 0.5), (0.2, 0.2, 0.2, 1.0)
TREAD = 0.6  # a tyre's width over its radius
ORIGIN = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Joint:
    name: str
    kind: str
    parent: str
    place: Vector
    axis: Vector
    limit: float = 0.0
    disc: float = 0.0  # the radius of the one that is drawn around its axis

    @property
    def child(self) -> str:
        return f"{self.name}_link"

    def pose(self, position: float) -> tuple[list[float], list[float]]:
        """The child's place in its parent, and its quaternion with w first."""
        travel, angle = (position, 0.0) if self.kind == "prismatic" else (0.0, position)
        place = [start + travel * way for start, way in zip(self.place, self.axis, strict=True)]
        return place, axangle2quat(self.axis, angle).tolist()


def body_box(car: Vehicle) -> tuple[float, Vector]:
    """How far ahead of the centre of gravity its middle is, and its size."""
    size = (car.wheelbase + 3 * car.wheel_radius, car.width, car.cg_height)
    return (car.front.distance - car.rear.distance) / 2, size


def joints_of(car: Vehicle) -> list[Joint]:
    """In the order of `joint_states`. Each wheel hangs from the body by stroke, steer and spin."""
    spins, steers, strokes = [], [], []
    for wheel, name in enumerate(map(str.lower, WHEELS)):
        radius = radius_of(car, wheel)
        hub = (*wheel_position(car, wheel), radius - car.cg_height)
        strokes.append(Joint(f"stroke_{name}", "prismatic", BODY, hub, (0, 0, -1), radius))
        steers.append(
            Joint(f"steer_{name}", "revolute", strokes[-1].child, ORIGIN, (0, 0, 1), pi / 2)
        )
        spins.append(
            Joint(f"wheel_{name}", "continuous", steers[-1].child, ORIGIN, (0, 1, 0), disc=radius)
        )
    seat = (car.front.distance / 2, 0.0, car.cg_height * 0.7)
    hand = Joint("hand_wheel", "continuous", BODY, seat, (-1, 0, 0), disc=car.wheel_radius / 2)
    return [*spins, *steers, *strokes, hand]


def _numbers(*values: float) -> str:
    return " ".join(f"{value:.9g}" for value in values)


def _draw(link: Element, shape: Element, material: str, xyz: Vector, rpy: Vector) -> None:
    visual = SubElement(link, "visual")
    SubElement(visual, "origin", xyz=_numbers(*xyz), rpy=_numbers(*rpy))
    SubElement(visual, "geometry").append(shape)
    SubElement(visual, "material", name=material)


def urdf(car: Vehicle, namespace: str = "") -> str:
    """Its links have the names of the frames on /tf, so a viewer needs no prefix."""
    robot, (ahead, size) = Element("robot", name="vd"), body_box(car)
    for name, colour in (("body", BODY_COLOUR), ("tyre", TYRE_COLOUR)):
        SubElement(SubElement(robot, "material", name=name), "color", rgba=_numbers(*colour))
    body = SubElement(robot, "link", name=frame_in(namespace, BODY))
    _draw(body, Element("box", size=_numbers(*size)), "body", (ahead, 0.0, 0.0), ORIGIN)
    for joint in joints_of(car):
        link = SubElement(robot, "link", name=frame_in(namespace, joint.child))
        if joint.disc:
            width = joint.disc * (TREAD if joint.axis[1] else TREAD / 4)
            disc = Element("cylinder", radius=_numbers(joint.disc), length=_numbers(width))
            _draw(link, disc, "tyre", ORIGIN, (pi / 2, 0, 0) if joint.axis[1] else (0, pi / 2, 0))
        element = SubElement(robot, "joint", name=joint.name, type=joint.kind)
        SubElement(element, "parent", link=frame_in(namespace, joint.parent))
        SubElement(element, "child", link=frame_in(namespace, joint.child))
        SubElement(element, "origin", xyz=_numbers(*joint.place))
        SubElement(element, "axis", xyz=_numbers(*joint.axis))
        if joint.limit:
            ends = {"lower": _numbers(-joint.limit), "upper": _numbers(joint.limit)}
            SubElement(element, "limit", ends, effort="0", velocity="0")
    indent(robot)
    return tostring(robot, "unicode")
