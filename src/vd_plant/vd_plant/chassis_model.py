"""Equations of motion of the 14-DOF chassis (Mori 2019, eqs 1 to 23; see docs/chassis.md)."""

from math import atan2, cos, sin, sqrt, tan
from typing import Annotated, Any

from vd_core.aero import (
    body_drag,
    body_lift,
    dynamic_pressure,
    rudder_of,
    surface_forces,
    wing_of,
)
from vd_core.numerics import GRAVITY, clip
from vd_core.records import Array, PerAxle, PerWheel, Record, Shape, clear
from vd_core.vehicle import (
    Vehicle,
    axle_of,
    roll_axis_height,
    side_of,
    static_load,
    wheel_position,
)
from vd_plant.actuator import actuator_rate, wheel_actuator_rates
from vd_plant.brush_tyre import brush_forces, sliding_slip
from vd_plant.contact import effective_slip, spin_acceleration
from vd_plant.road import Road


class Config(Record):
    car: Vehicle
    step: float
    substeps: int
    frozen_speed: bool
    road: Road
    low_speed: PerAxle


class Motion(Record):
    """All that is integrated. Heights are measured from the static position."""

    x: float
    y: float
    yaw: float
    vx: float
    vy: float
    yaw_rate: float
    roll: float
    pitch: float
    heave: float
    roll_rate: float
    pitch_rate: float
    heave_rate: float
    hub_height: PerWheel
    hub_rate: PerWheel
    spin: PerWheel
    tread_x: PerWheel
    tread_y: PerWheel
    compliance_steer: PerAxle
    drive_torque: PerWheel
    brake_torque: PerWheel
    suspension_force: PerWheel
    rear_steer: float
    rudder_angle: PerAxle
    wing_angle: PerAxle
    deployment: float


class Corner(Record):
    """What follows from the motion at one wheel."""

    stroke: float
    stroke_rate: float
    steer: float
    load: float
    forward_speed: float  # of the hub, in the wheel's frame
    lateral_speed: float
    force_x: float  # in the wheel's frame
    force_y: float
    aligning_torque: float
    side_force: float  # in the car's frame


class Load(Record):
    """Forces and moments on the car. Roll is about the roll axis, and pitch about the ground."""

    x: float
    y: float
    z: float
    roll: float
    pitch: float
    yaw: float


class Forces(Record):
    corners: Annotated[list[Corner], Shape(4)]
    total: Load
    friction: PerWheel  # of the road under each wheel
    downhill: float  # gravity along the road's x axis
    front_steer: PerAxle  # left and right, from the steering linkage


def steer_front_wheels(car: Vehicle, angle: float, forces: Forces) -> None:
    """The linkage turns the inner wheel further than the mean `angle`, in rad."""
    curvature = tan(angle) / car.wheelbase
    for wheel in range(2):
        inwards = car.steering.ackermann * wheel_position(car, wheel)[1] * curvature
        forces.front_steer[wheel] = atan2(curvature * car.wheelbase, 1.0 - inwards)


def _locate(car: Vehicle, motion: Motion, front_steer: Array, wheel: int, corner: Corner) -> None:
    """Suspension stroke, tyre load and steer angle (eqs 9, 12, 13, 16 and 17)."""
    axle = axle_of(car, wheel)
    x, y = wheel_position(car, wheel)
    height, rate = motion.hub_height[wheel], motion.hub_rate[wheel]
    corner.stroke = motion.heave - x * motion.pitch + y * motion.roll - height
    corner.stroke_rate = motion.heave_rate - x * motion.pitch_rate + y * motion.roll_rate - rate
    pressed = static_load(car, wheel) - axle.tyre.vertical_stiffness * height
    corner.load = max(0.0, pressed - axle.tyre.vertical_damping * rate) if pressed > 0.0 else 0.0
    toe_out = axle.roll_steer * corner.stroke - axle.toe
    steered = front_steer[wheel] if wheel < 2 else motion.rear_steer
    corner.steer = steered + side_of(wheel) * toe_out + motion.compliance_steer[wheel // 2]


def _tyre(config: Config, forces: Forces, motion: Motion, rate: Motion, wheel: int) -> None:
    """Slip, tyre force and wheel spin (eqs 10 and 11)."""
    car, corner = config.car, forces.corners[wheel]
    axle = axle_of(car, wheel)
    x, y = wheel_position(car, wheel)
    sway = car.sprung_mass / car.mass * car.roll_arm * motion.roll_rate
    ahead, left = motion.vx - y * motion.yaw_rate, motion.vy + x * motion.yaw_rate + sway
    cosine, sine = cos(corner.steer), sin(corner.steer)
    corner.forward_speed = cosine * ahead + sine * left
    corner.lateral_speed = cosine * left - sine * ahead

    # A leaning tyre pushes the way it leans, as if it slipped; at rest it does not.
    lean = side_of(wheel) * (axle.camber + axle.camber_gain * corner.stroke) - motion.roll
    camber_speed = axle.tyre.camber_ratio * lean * abs(corner.forward_speed)
    tread_speed = car.wheel_radius * motion.spin[wheel]
    rolling = max(abs(corner.forward_speed), abs(tread_speed))
    low_speed = config.low_speed[wheel // 2]
    slip_x, rate.tread_x[wheel] = effective_slip(
        motion.tread_x[wheel], tread_speed - corner.forward_speed, rolling, low_speed
    )
    slip_y, rate.tread_y[wheel] = effective_slip(
        motion.tread_y[wheel], camber_speed - corner.lateral_speed, rolling, low_speed
    )
    corner.force_x, corner.force_y, corner.aligning_torque = brush_forces(
        axle.tyre, corner.load, forces.friction[wheel], slip_x, slip_y
    )

    push = cosine * corner.force_x - sine * corner.force_y
    corner.side_force = sine * corner.force_x + cosine * corner.force_y
    forces.total.x += push
    forces.total.y += corner.side_force
    forces.total.yaw += x * corner.side_force - y * push
    rate.spin[wheel] = spin_acceleration(
        axle.wheel_inertia,
        motion.spin[wheel],
        motion.drive_torque[wheel] - car.wheel_radius * corner.force_x,
        motion.brake_torque[wheel] + car.rolling_resistance * corner.load * car.wheel_radius,
    )


def _air(car: Vehicle, motion: Motion, total: Load) -> None:
    """Body drag and lift, rudders and wings (eqs 18 to 23)."""
    pressure = dynamic_pressure(car.aero, motion.vx)
    drag = body_drag(car.aero, motion.vx)
    lift, lift_moment = body_lift(car, pressure)
    total.x -= drag
    total.z += lift
    total.pitch += lift_moment - car.cg_height * drag
    if motion.deployment == 0.0:
        return
    pressure *= motion.deployment
    speed = max(motion.vx, 1.0)
    for end in range(2):
        rudder, wing = rudder_of(car.aero, end), wing_of(car.aero, end)
        cross_flow = (motion.vy + rudder.position * motion.yaw_rate) / speed
        side, rudder_drag = surface_forces(rudder, pressure, motion.rudder_angle[end] - cross_flow)
        climb = (motion.heave_rate - wing.position * motion.pitch_rate) / speed
        attack = motion.wing_angle[end] + motion.pitch + climb
        down, wing_drag = surface_forces(wing, pressure, attack)
        total.x -= rudder_drag + wing_drag
        total.y += side + down * motion.roll
        total.z -= down
        total.roll -= (rudder.height - roll_axis_height(car, rudder.position)) * side
        total.pitch += wing.position * down - rudder.height * rudder_drag - wing.height * wing_drag
        total.yaw += rudder.position * side + wing.position * down * motion.roll


def _suspension(car: Vehicle, forces: Forces, motion: Motion, rate: Motion, wheel: int) -> None:
    """Spring, damper, anti-roll bar and links, acting on the body and the hub (eqs 14 and 15)."""
    axle, corner, other = axle_of(car, wheel), forces.corners[wheel], forces.corners[wheel ^ 1]
    x, y = wheel_position(car, wheel)
    lift = (
        motion.suspension_force[wheel]
        - axle.spring * corner.stroke
        - axle.damper * corner.stroke_rate
        - axle.anti_roll_bar * (corner.stroke - other.stroke) / axle.track**2
    )
    forces.total.z += lift
    forces.total.roll += y * lift
    forces.total.pitch -= x * lift

    # Side force passes through the links at the roll centre, and shifts load without rolling.
    axle_force = corner.side_force + other.side_force
    hub_inertia = 2.0 * axle.unsprung_mass * forces.total.y / car.mass
    link_moment = (axle_force - hub_inertia) * axle.roll_centre + hub_inertia * car.wheel_radius
    net = corner.load - static_load(car, wheel) - lift + side_of(wheel) * link_moment / axle.track
    rate.hub_height[wheel] = motion.hub_rate[wheel]
    rate.hub_rate[wheel] = net / axle.unsprung_mass
    end = wheel // 2
    deflection = -axle.compliance_steer * axle_force - motion.compliance_steer[end]
    rate.compliance_steer[end] = deflection / car.steering.compliance_lag


def _body(config: Config, forces: Forces, motion: Motion, rate: Motion) -> None:
    """The six degrees of freedom of the body (eqs 1 to 7)."""
    car, total = config.car, forces.total
    ax, ay = total.x / car.mass, total.y / car.mass
    cosine, sine = cos(motion.yaw), sin(motion.yaw)
    rate.x = cosine * motion.vx - sine * motion.vy
    rate.y = sine * motion.vx + cosine * motion.vy
    rate.yaw, rate.roll = motion.yaw_rate, motion.roll_rate
    rate.pitch, rate.heave = motion.pitch_rate, motion.heave_rate
    rate.vx = ax + cosine * forces.downhill + motion.vy * motion.yaw_rate
    rate.vy = ay - sine * forces.downhill - motion.vx * motion.yaw_rate
    if config.frozen_speed:
        rate.vx = 0.0
    rate.yaw_rate = total.yaw / car.yaw_inertia
    overturning = car.sprung_mass * car.roll_arm * (ay + GRAVITY * motion.roll)
    rate.roll_rate = (total.roll + overturning) / car.effective_roll_inertia
    rate.pitch_rate = (total.pitch - car.mass * car.cg_height * ax) / car.pitch_inertia
    rate.heave_rate = total.z / car.sprung_mass


def _actuators(config: Config, inputs: Any, motion: Motion, rate: Motion) -> None:
    car, step, wanted = config.car, config.step, inputs.actuators
    wheel_actuator_rates(car, inputs.wheels, motion, rate, step)
    for wheel in range(4):
        rate.suspension_force[wheel] = actuator_rate(
            car.suspension, wanted.suspension_force[wheel], motion.suspension_force[wheel], step
        )
    for end in range(2):
        rate.rudder_angle[end] = actuator_rate(
            car.aero.rudder_actuator, wanted.rudder_angle[end], motion.rudder_angle[end], step
        )
        rate.wing_angle[end] = actuator_rate(
            car.aero.wing_actuator, wanted.wing_angle[end], motion.wing_angle[end], step
        )
    rate.rear_steer = actuator_rate(car.rear_steer, wanted.rear_steer, motion.rear_steer, step)
    deployment_lag = max(car.aero.wing_actuator.lag, step)
    rate.deployment = (clip(wanted.deployment, 0.0, 1.0) - motion.deployment) / deployment_lag


def rates(config: Config, inputs: Any, forces: Forces, motion: Motion, rate: Motion) -> None:
    """The derivative of the motion. `forces` is left holding what acts on the car."""
    clear(forces.total)
    for wheel in range(4):
        _locate(config.car, motion, forces.front_steer, wheel, forces.corners[wheel])
        _tyre(config, forces, motion, rate, wheel)
    _air(config.car, motion, forces.total)
    for wheel in range(4):
        _suspension(config.car, forces, motion, rate, wheel)
    _body(config, forces, motion, rate)
    _actuators(config, inputs, motion, rate)


def release_treads(car: Vehicle, forces: Forces, motion: Motion) -> None:
    """A tread deflects only until it slides, so a skid leaves no wound-up spring behind."""
    for wheel in range(4):
        tyre = axle_of(car, wheel).tyre
        limit = sliding_slip(tyre, forces.corners[wheel].load, forces.friction[wheel])
        deflection = sqrt(motion.tread_x[wheel] ** 2 + motion.tread_y[wheel] ** 2)
        if deflection > limit:
            motion.tread_x[wheel] *= limit / deflection
            motion.tread_y[wheel] *= limit / deflection
