"""The estimator node: the state topics from sensors and commands alone."""

from math import atan2, copysign, cos, sin, sqrt

import numpy as np

import vd_control.estimator.slip as slip
from vd_control.estimator.actuators import Actuators, follow_commands
from vd_control.estimator.ports import Inputs, Outputs
from vd_control.estimator.ride import Ride, balance_strokes, update_ride
from vd_control.estimator.slip import Conditions, SlipFilter, Trust
from vd_control.estimator.speed import SpeedFilter, correct_speed, predict_speed
from vd_core.block import Block, Parameters
from vd_core.car.aero import (
    body_loads,
    cross_flow,
    dynamic_pressure,
    roll_lever,
    rudder_of,
    surface_forces,
    wing_of,
)
from vd_core.car.alignment import jacking_force, toe_steer, wheel_lean
from vd_core.car.driveline import brake_share, drive_share, running_resistance, slip_ratio
from vd_core.car.imu import to_level
from vd_core.car.tyre import peak_friction
from vd_core.msg import WheelState
from vd_core.numerics import GRAVITY, lag_share
from vd_core.records import PerAxle, PerWheel, Record, clear
from vd_core.schema import setting
from vd_core.vehicle import (
    Vehicle,
    axle_of,
    front_wheel_angle,
    radius_of,
    stiffness_per_load,
    wheel_position,
)

SMOOTHING = 0.03  # s; of the accelerations and forces that feed the models
TORQUE_MEMORY = 0.5  # s for which a wheel may still slip after its torque has gone
SLIDING = 0.15  # slip from which a tyre's force shows the road's friction


class EstimatorParameters(Parameters):
    trust: Trust = Trust()
    friction: float = setting(
        1.0, "1", "The road's, until the tyres show another.", ge=0.05, le=1.5
    )
    forgetting: float = setting(30.0, "s", "Over which the estimate returns to that.", gt=0)


class Config(Record):
    car: Vehicle
    parameters: EstimatorParameters


class State(Record):
    started: bool
    ax: float
    ay: float
    spin: PerWheel
    recent_torque: PerWheel
    carried: PerWheel  # by the active suspension and the links, and so not by the springs
    compliance: PerAxle
    actuators: Actuators
    ride: Ride
    speed: SpeedFilter
    slip: SlipFilter
    given: Conditions


def setup(parameters: EstimatorParameters, car: Vehicle) -> tuple[Config, State]:
    lateral = SlipFilter(x=[0, 0, parameters.friction], covariance=np.diag([0.1, 1, 1e-4, 0.01]))
    speed = SpeedFilter(speed_variance=1.0, offset_variance=1.0)
    return Config(car=car, parameters=parameters), State(slip=lateral, speed=speed)


def _air(car: Vehicle, state: State, deployment: float) -> tuple[float, float, float]:
    """Sets the rudders' force and yaw moment. Gives lift, and the moments in pitch and roll."""
    given, x = state.given, state.slip.x
    lift, moment = body_loads(car, given.speed, state.ax)
    pressure = deployment * dynamic_pressure(car.aero, given.speed)
    given.air_force = given.air_moment = rolling = 0.0
    for end in range(2):
        rudder, wing = rudder_of(car.aero, end), wing_of(car.aero, end)
        flow = cross_flow(rudder, given.speed, x[slip.VY], x[slip.YAW_RATE])
        side = surface_forces(rudder, pressure, state.actuators.rudder[end] - flow)[0]
        down = surface_forces(wing, pressure, state.actuators.wing[end] + state.ride.pitch)[0]
        given.air_force += side
        rolling -= roll_lever(car, rudder) * side
        given.air_moment += rudder.position * side
        lift, moment = lift - down, moment + wing.position * down
    return lift, moment, rolling


def _wheel_conditions(car: Vehicle, state: State, inputs: Inputs, wheel: int, dt: float) -> None:
    """Steer angle, load and longitudinal force. With no commands, the force is shared out."""
    axle, given, end, stroke = (
        axle_of(car, wheel),
        state.given,
        wheel // 2,
        state.ride.stroke[wheel],
    )
    yielded = -axle.compliance_steer * (given.side_force[wheel] + given.side_force[wheel ^ 1])
    state.compliance[end] += lag_share(dt / 2.0, 2.0 * car.steering.compliance_lag) * (
        yielded - state.compliance[end]
    )
    steered = state.actuators.rear_steer
    if wheel < 2:
        steered = front_wheel_angle(car, wheel, inputs.steering.pinion_angle / car.steering.ratio)
    lean = wheel_lean(car, wheel, stroke, state.ride.roll)
    steered += toe_steer(car, wheel, stroke) + axle.tyre.camber_ratio * lean
    given.steer[wheel], given.load[wheel] = steered + state.compliance[end], state.ride.load[wheel]

    spin, torque = inputs.wheels.spin[wheel], state.actuators.torque[wheel]
    if inputs.torques.live:
        force = (torque - axle.wheel_inertia * (spin - state.spin[wheel]) / dt) / radius_of(
            car, wheel
        )
    else:
        force = car.mass * state.ax + running_resistance(car, given.speed)
        force *= drive_share(car, wheel) if force > 0.0 else brake_share(car, wheel)
    given.push[wheel] += lag_share(dt, SMOOTHING) * (force - given.push[wheel])
    fading = state.recent_torque[wheel] * (1.0 - lag_share(dt, TORQUE_MEMORY))
    state.recent_torque[wheel] = torque if abs(torque) > abs(fading) else fading
    state.spin[wheel] = spin


def _use_wheel(car: Vehicle, state: State, wheel: int, dt: float, out: WheelState) -> None:
    """A wheel that grips gives the speed, and one that slides gives the friction."""
    given, x, tyre = state.given, state.slip.x, axle_of(car, wheel).tyre
    (ahead, left), load = (
        wheel_position(car, wheel),
        max(given.load[wheel], 1e-3 * car.mass * GRAVITY),
    )
    cosine, sine = cos(given.steer[wheel]), sin(given.steer[wheel])
    across, tread = x[slip.VY] + ahead * x[slip.YAW_RATE], radius_of(car, wheel) * state.spin[wheel]
    measured = (tread - sine * across) / max(cosine, 0.3) + left * x[slip.YAW_RATE]
    used = given.push[wheel] / load
    pushed = abs(state.recent_torque[wheel]) > 0.005 * load * radius_of(car, wheel)
    push = copysign(1.0, state.recent_torque[wheel]) if pushed else 0.0
    correct_speed(
        state.speed, measured, abs(push) * used / stiffness_per_load(tyre, load), push, dt
    )

    hub = cosine * (state.speed.speed - left * x[slip.YAW_RATE]) + sine * across
    out.slip_ratio[wheel] = slip_ratio(tread, hub)
    out.load_rate[wheel] = min(
        sqrt(given.push[wheel] ** 2 + given.side_force[wheel] ** 2) / load, 5.0
    )
    if out.slip_ratio[wheel] * push > SLIDING and abs(tread - hub) > 0.3 and abs(tread) > 0.3:
        state.slip.covariance[slip.FRICTION, slip.FRICTION] += 0.01 * dt
        slip.measure_state(
            state.slip, slip.FRICTION, out.load_rate[wheel] / peak_friction(tyre, load), 1e-4 / dt
        )
    out.spin[wheel], out.steer_angle[wheel] = state.spin[wheel], given.steer[wheel]
    out.load[wheel], out.stroke[wheel] = given.load[wheel], state.ride.stroke[wheel]
    out.force_x[wheel], out.force_y[wheel] = given.push[wheel], given.side_force[wheel]
    out.friction[wheel] = peak_friction(tyre, load) * x[slip.FRICTION]


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, parameters, ride, x, out = (
        config.car,
        config.parameters,
        state.ride,
        state.slip.x,
        outputs.chassis,
    )
    dt, felt, rates = parameters.period, inputs.imu.linear_acceleration, inputs.imu.angular_velocity
    if not state.started:
        if felt.x == 0.0 and felt.y == 0.0 and felt.z == 0.0:  # the sensors are not up yet
            return
        for wheel in range(4):
            state.spin[wheel] = inputs.wheels.spin[wheel]
            state.speed.speed += radius_of(car, wheel) * state.spin[wheel] / 4.0
        state.started = True
    clear(outputs)
    out.ax, out.ay, out.az = to_level(felt.x, felt.y, felt.z, ride.roll, ride.pitch)
    state.ax += lag_share(dt, SMOOTHING) * (out.ax - state.ax)
    state.ay += lag_share(dt, SMOOTHING) * (out.ay - state.ay)
    predict_speed(state.speed, out.ax + x[slip.VY] * x[slip.YAW_RATE], dt)
    state.given.speed = state.speed.speed

    follow_commands(car, state.actuators, inputs, state.speed.speed, dt)
    loads = _air(car, state, inputs.actuators.deployment)
    for wheel in range(4):
        jacked = jacking_force(car, wheel, state.given.push[wheel])
        state.carried[wheel] = state.actuators.suspension[wheel] + jacked
    if inputs.suspension.live:
        for wheel in range(4):
            ride.stroke[wheel] = inputs.suspension.stroke[wheel] + axle_of(car, wheel).sag
    else:
        balance_strokes(car, ride, state.ay, loads, state.carried)
    update_ride(car, ride, rates, state.ay, out.az, state.carried, dt)
    for wheel in range(4):
        _wheel_conditions(car, state, inputs, wheel, dt)
        _use_wheel(car, state, wheel, dt, outputs.wheels)
    slip.update_slip(car, parameters.trust, state.slip, state.given, out.ay, rates.z, dt)
    x[slip.FRICTION] += lag_share(dt, parameters.forgetting) * (
        parameters.friction - x[slip.FRICTION]
    )

    out.vx, out.vy, out.yaw_rate = state.speed.speed, x[slip.VY], x[slip.YAW_RATE]
    out.side_slip = atan2(out.vy, max(abs(out.vx), 1.0))
    out.roll, out.pitch, out.heave = ride.roll, ride.pitch, ride.heave
    out.roll_rate, out.pitch_rate, out.heave_rate = rates.x, rates.y, ride.heave_rate
    outputs.steering.hand_angle = outputs.steering.pinion_angle = inputs.steering.pinion_angle


BLOCK = Block("estimator", setup, step)
