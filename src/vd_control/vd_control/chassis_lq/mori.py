"""Mori's (2019) law: LQ feedback and model-following feed-forward on every actuator."""

from typing import Annotated

import vd_control.chassis_lq.design as lq
import vd_control.linear_model as model
from vd_control.chassis_lq.aero_laws import set_rudder, set_wings
from vd_control.chassis_lq.allocation import by_grip, by_weight
from vd_control.chassis_lq.parameters import LqParameters
from vd_control.chassis_lq.ports import Inputs, Outputs
from vd_control.chassis_lq.schedule import Schedule, apply_gains, tabulate, yaw_gain_at
from vd_core.car.aero import body_loads, dynamic_pressure
from vd_core.car.driveline import add_torque, share_motors, within_range
from vd_core.msg import ChassisState, WheelCommand, WheelState
from vd_core.numerics import GRAVITY, clip, lag_share, smoothstep
from vd_core.records import Array, PerAxle, PerWheel, Record, Shape
from vd_core.vehicle import Vehicle, radius_of, weight_share

AX_FILTER = 0.02  # s; keeps wheel-spin transients out of the schedule and the wings


class Config(Record):
    car: Vehicle
    parameters: LqParameters
    schedule: Schedule
    rudder_gains: PerAxle
    active: bool
    aero: bool
    refined: bool
    by_grip: bool


class State(Record):
    target: float  # yaw rate
    ax: float
    room: PerWheel
    signals: Annotated[Array, Shape(lq.SIGNALS)]
    effort: Annotated[Array, Shape(model.INPUTS)]


def configure(parameters: LqParameters, car: Vehicle) -> Config:
    aero = parameters.mode == "xyza"
    design = lq.Design(
        refined=parameters.design == "refined",
        rudder_gains=tuple(parameters.rudder_gains) if aero else None,
        state_weights=tuple(parameters.state_weights),
        input_weights=tuple(parameters.input_weights),
        target_lag=parameters.target_lag,
        target_gain=parameters.target_gain,
        yaw_centre=parameters.yaw_centre,
    )
    return Config(
        car=car,
        parameters=parameters,
        schedule=Schedule() if parameters.design == "robust" else tabulate(car, design),
        rudder_gains=parameters.rudder_gains,
        active=parameters.mode != "passive",
        aero=aero,
        refined=design.refined,
        by_grip=parameters.allocation == "grip",
    )


def _errors(config: Config, chassis: ChassisState, target: float, signals: Array) -> None:
    """The state less its target. The body's target is to stay level and still."""
    signals[model.SIDE_SLIP] = (
        chassis.side_slip - config.parameters.yaw_centre * target / chassis.vx
    )
    signals[model.YAW_RATE] = chassis.yaw_rate - target
    signals[model.ROLL_RATE], signals[model.ROLL] = chassis.roll_rate, chassis.roll
    signals[model.PITCH_RATE], signals[model.PITCH] = chassis.pitch_rate, chassis.pitch
    signals[model.HEAVE_RATE], signals[model.HEAVE] = chassis.heave_rate, chassis.heave


def _friction(tyres: WheelState) -> float:
    """The road's, under the car as a whole; 0 if it is not known."""
    grip = load = 0.0
    for wheel in range(4):
        grip, load = grip + tyres.friction[wheel] * tyres.load[wheel], load + tyres.load[wheel]
    return grip / load if load > 0.0 else 0.0


def _allocate(
    config: Config,
    state: State,
    inputs: Inputs,
    moment: float,
    drag: float,
    command: WheelCommand,
) -> float:
    """Make up for the devices' drag, and add the yaw moment. Gives the moment that is made."""
    car, tyres, speed = config.car, inputs.tyres, inputs.chassis.vx
    if car.has_driveline:
        within_range(car, speed, command)
    for wheel in range(4):
        add_torque(command, wheel, weight_share(car, wheel) * drag * radius_of(car, wheel))
    if config.by_grip and _friction(tyres) > 0.0:
        moment = by_grip(car, moment, tyres, state.room, command)
    else:
        by_weight(car, moment, command)
    share_motors(car, speed, command)
    return moment


def _control(config: Config, state: State, inputs: Inputs, steer: float, outputs: Outputs) -> None:
    chassis = inputs.chassis
    car, signals, effort, command = config.car, state.signals, state.effort, outputs.actuators
    authority = outputs.reference.authority
    lift, moment = body_loads(car, chassis.vx, state.ax)
    pressure, drag = authority * dynamic_pressure(car.aero, chassis.vx), 0.0
    if config.aero:
        command.deployment = authority
        lift, moment, drag = set_wings(car, pressure, lift, moment, command)
    if not config.refined:
        lift, moment = 0.0, -car.mass * car.cg_height * state.ax

    _errors(config, chassis, state.target, signals)
    signals[lq.TARGET], signals[lq.FRONT_STEER] = state.target, steer
    signals[lq.PITCH_DISTURBANCE] = moment / car.pitch_inertia
    signals[lq.HEAVE_DISTURBANCE] = lift / car.sprung_mass
    apply_gains(config.schedule, chassis.vx, state.ax, signals, effort)

    rear_steer = authority * effort[model.REAR_STEER]
    command.rear_steer = clip(rear_steer, car.rear_steer.low, car.rear_steer.high)
    for wheel in range(4):
        force = authority * effort[model.SUSPENSION + wheel]
        command.suspension_force[wheel] = clip(force, car.suspension.low, car.suspension.high)
    if config.aero:
        drag += set_rudder(car, pressure, 0, config.rudder_gains[0] * steer, command)
        drag += set_rudder(car, pressure, 1, config.rudder_gains[1] * command.rear_steer, command)
    moment = authority * effort[model.YAW_MOMENT]
    outputs.reference.yaw_moment = _allocate(config, state, inputs, moment, drag, outputs.wheels)


def follow_target(config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    parameters, chassis = config.parameters, inputs.chassis
    # The driver's own angle sets the target: what AFS adds is feedback towards that same target.
    steer = inputs.steering.hand_angle / config.car.steering.ratio
    gain, friction = yaw_gain_at(config.schedule, chassis.vx), _friction(inputs.tyres)
    if friction > 0.0:
        most = parameters.friction_share * friction * GRAVITY / max(abs(chassis.vx * gain), 1e-3)
        steer = clip(steer, -most, most)
    state.ax += lag_share(parameters.period, AX_FILTER) * (chassis.ax - state.ax)

    outputs.reference.yaw_rate = state.target
    if config.active and chassis.vx > parameters.off_speed:
        fade = smoothstep(chassis.vx, parameters.off_speed, parameters.full_speed)
        outputs.reference.authority = fade
        _control(config, state, inputs, steer, outputs)

    steady = gain * steer
    state.target += lag_share(parameters.period, parameters.target_lag) * (steady - state.target)
