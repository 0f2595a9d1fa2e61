"""Equations of motion of the 14-DOF chassis (Mori 2019, eqs 1 to 23).

docs/reference/nodes/chassis.md sets them out.
"""

from math import cos, sin

from vd_core.car.aero import (
    LEAST_AIRSPEED,
    body_drag,
    body_lift,
    cross_flow,
    crosswind_force,
    dynamic_pressure,
    roll_lever,
    rudder_of,
    surface_forces,
    wing_of,
)
from vd_core.car.alignment import jacking_force
from vd_core.car.suspension import damper_force, spring_force
from vd_core.engine.compiler import not_inlined
from vd_core.engine.lanes import each_wheel, summed
from vd_core.numerics import GRAVITY, clip
from vd_core.records import clear, flat
from vd_core.vehicle import (
    Vehicle,
    axle_of,
    side_of,
    static_load,
    wheel_position,
)
from vd_plant.chassis.corners import aim, grip, locate, roll_wheel, slip
from vd_plant.chassis.state import Config, Forces, Motion
from vd_plant.commands import Commands
from vd_plant.driveline.actuators import actuator_rate, limit_motors, wheel_actuator_rates
from vd_plant.driveline.differentials import couple

DYING = 0.02  # s in which a dead actuator lets go


def _air(car: Vehicle, forces: Forces, motion: Motion) -> None:
    """Body drag and lift, rudders and wings (eqs 18 to 23)."""
    total, airspeed = forces.total, motion.vx - forces.wind_x
    pressure = dynamic_pressure(car.aero, airspeed)
    drag = body_drag(car.aero, airspeed)
    blown = crosswind_force(car.aero, airspeed, forces.wind_y)
    total.y += blown
    total.yaw += car.aero.side_force_position * blown
    total.roll -= car.roll_arm * blown
    lift, lift_moment = body_lift(car, pressure)
    total.x -= drag
    total.z += lift
    total.pitch += lift_moment - car.cg_height * drag
    if motion.deployment == 0.0:
        return
    pressure *= motion.deployment
    speed = max(airspeed, LEAST_AIRSPEED)
    for end in range(2):
        rudder, wing = rudder_of(car.aero, end), wing_of(car.aero, end)
        flow = cross_flow(rudder, airspeed, motion.vy - forces.wind_y, motion.yaw_rate)
        side, rudder_drag = surface_forces(rudder, pressure, motion.rudder_angle[end] - flow)
        climb = (motion.heave_rate - wing.position * motion.pitch_rate) / speed
        attack = motion.wing_angle[end] + motion.pitch + climb
        down, wing_drag = surface_forces(wing, pressure, attack)
        total.x -= rudder_drag + wing_drag
        total.y += side + down * motion.roll
        total.z -= down
        total.roll -= roll_lever(car, rudder) * side
        total.pitch += wing.position * down - rudder.height * rudder_drag - wing.height * wing_drag
        total.yaw += rudder.position * side + wing.position * down * motion.roll


def _suspension(car: Vehicle, forces: Forces, motion: Motion, rate: Motion, wheel: int) -> None:
    """Spring, damper, anti-roll bar and links, acting on the body and the hub (eqs 14 and 15)."""
    axle, corner, other = axle_of(car, wheel), forces.corners[wheel], forces.corners[wheel ^ 1]
    x, y = wheel_position(car, wheel)
    lift = (
        motion.suspension_force[wheel]
        + spring_force(axle, corner.stroke)
        + damper_force(axle, corner.stroke_rate)
        - axle.anti_roll_bar * (corner.stroke - other.stroke) / axle.track**2
        + jacking_force(car, wheel, corner.force_x)
    )
    forces.total.z += summed(lift)
    forces.total.roll += summed(y * lift)
    forces.total.pitch -= summed(x * lift)

    # Side force passes through the links at the roll centre, and shifts load without rolling.
    axle_force = corner.side_force + other.side_force
    hub_inertia = 2.0 * axle.unsprung_mass / car.mass * forces.total.y
    link_moment = (axle_force - hub_inertia) * axle.roll_centre + hub_inertia * car.wheel_radius
    net = corner.load - static_load(car, wheel) - lift + side_of(wheel) / axle.track * link_moment
    rate.hub_height[wheel] = motion.hub_rate[wheel]
    rate.hub_rate[wheel] = net / axle.unsprung_mass + forces.lightening
    end = wheel // 2
    deflection = -axle.compliance_steer * axle_force - motion.compliance_steer[end]
    rate.compliance_steer[end] = deflection / car.steering.compliance_lag


def _body(config: Config, forces: Forces, motion: Motion, rate: Motion) -> None:
    """The six degrees of freedom of the body (eqs 1 to 7)."""
    car, total = config.car, forces.total
    ax, ay = total.x * (1.0 / car.mass), total.y * (1.0 / car.mass)
    cosine, sine = cos(motion.yaw), sin(motion.yaw)
    rate.x = cosine * motion.vx - sine * motion.vy
    rate.y = sine * motion.vx + cosine * motion.vy
    rate.distance, rate.yaw, rate.roll = motion.vx, motion.yaw_rate, motion.roll_rate
    rate.pitch, rate.heave = motion.pitch_rate, motion.heave_rate
    rate.vx = ax + cosine * forces.gravity_x + sine * forces.gravity_y + motion.vy * motion.yaw_rate
    rate.vy = ay - sine * forces.gravity_x + cosine * forces.gravity_y - motion.vx * motion.yaw_rate
    if config.frozen_speed:
        rate.vx = 0.0
    rate.yaw_rate = (total.yaw + car.cg_offset * total.x) / car.yaw_inertia
    overturning = car.sprung_mass * car.roll_arm * (ay + GRAVITY * motion.roll)
    overturning -= car.mass * GRAVITY * car.cg_offset
    rate.roll_rate = (total.roll + overturning) / car.effective_roll_inertia
    rate.pitch_rate = (total.pitch - car.mass * car.cg_height * ax) / car.pitch_inertia
    rate.heave_rate = total.z / car.sprung_mass + forces.lightening


@not_inlined
def actuator_rates(
    config: Config, inputs: Commands, forces: Forces, motion: Motion, rate: Motion
) -> None:
    """The only part of the derivative that the commands reach directly."""
    car, step, wanted = config.car, config.step, inputs.actuators
    wheel_actuator_rates(car, inputs.wheels, motion, rate, step)
    if car.has_driveline:
        limit_motors(car, inputs.wheels, motion.vx, motion, rate, forces.withheld, step)
    for wheel in each_wheel():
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
    for failing in range(config.fault, config.fault + config.faulty * forces.failed):
        flat(rate)[failing] = 0.0 if config.stuck else -flat(motion)[failing] / DYING


@not_inlined
def rates(config: Config, inputs: Commands, forces: Forces, motion: Motion, rate: Motion) -> None:
    """The derivative of the motion. `forces` is left holding what acts on the car."""
    total = forces.total
    clear(total)
    actuator_rates(config, inputs, forces, motion, rate)
    for wheel in each_wheel():
        locate(config.car, forces, motion, wheel)
        aim(config.car, forces, motion, wheel)
        slip(config, forces, motion, rate, wheel)
        grip(config.car, forces, wheel)
        roll_wheel(config.car, forces, motion, rate, wheel)
    if config.clutches:
        couple(config.car, forces.shafts, motion.spin, rate.spin)
    before = total.x * motion.vx + total.y * motion.vy
    _air(config.car, forces, motion)
    forces.air_power = total.x * motion.vx + total.y * motion.vy - before
    for wheel in each_wheel():
        _suspension(config.car, forces, motion, rate, wheel)
    _body(config, forces, motion, rate)
