"""The estimator node: the state topics from sensors and commands alone."""

from math import atan, atan2

import numpy as np

import vd_control.estimator.slip as slip
from vd_control.estimator.actuators import Actuators, follow_commands
from vd_control.estimator.friction import forget
from vd_control.estimator.monitor import (
    Monitor,
    check_steering,
    checked_acceleration,
    checked_yaw_rate,
)
from vd_control.estimator.ports import Inputs, Outputs
from vd_control.estimator.ride import Ride, balance_strokes, update_ride, write_ride
from vd_control.estimator.slip import SlipFilter, Trust
from vd_control.estimator.speed import SpeedFilter, predict_speed
from vd_control.estimator.tyres import SMOOTHING, Conditions, load_of
from vd_control.estimator.wheels import (
    Wheels,
    first_speed,
    measure_push,
    measure_slip,
    read_wheels,
    use_wheels,
)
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
from vd_core.car.driveline import running_resistance
from vd_core.car.imu import to_body, to_level
from vd_core.car.tyre import peak_friction
from vd_core.msg import ChassisState, EstimateStatus, Vector3, WheelState
from vd_core.numerics import GRAVITY, lag_share
from vd_core.records import PerAxle, PerWheel, Record, clear
from vd_core.schema import setting
from vd_core.vehicle import (
    Vehicle,
    axle_of,
    front_wheel_angle,
)

STANDING = 0.05  # m/s
UNKNOWN_SPEED = 10.0  # m/s, the largest error that the status can give


class EstimatorParameters(Parameters):
    trust: Trust = Trust()
    friction: float = setting(
        1.0, "1", "Road friction that is assumed until the tyres show another.", ge=0.05, le=1.5
    )
    forgetting: float = setting(
        30.0, "s", "Time constant with which the friction estimate returns to `friction`.", gt=0
    )
    latency: float = setting(
        0.016,
        "s",
        "Age of the motion sensors' readings; the default suits 0 to 25 ms.",
        ge=0,
        le=0.1,
    )


class Config(Record):
    car: Vehicle
    parameters: EstimatorParameters


class State(Record):
    started: bool
    ax: float
    ay: float
    wheels: Wheels
    monitor: Monitor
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
    """Steer angle and load."""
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


def _read_accelerations(
    car: Vehicle, state: State, felt: Vector3, out: ChassisState, dt: float
) -> None:
    given, ride, monitor = state.given, state.ride, state.monitor
    pushing = given.push[0] + given.push[1] + given.push[2] + given.push[3]
    ax = (pushing - running_resistance(car, given.speed)) / car.mass
    x, y, _ = to_body(ax, given.speed * monitor.yaw_rate, 0.0, ride.roll, ride.pitch)
    x = checked_acceleration(monitor.forward, felt.x, x, dt)
    y = checked_acceleration(monitor.lateral, felt.y, y, dt)
    z = felt.z if felt.z != 0.0 else GRAVITY
    out.ax, out.ay, out.az = to_level(x, y, z, ride.roll, ride.pitch)
    state.ax += lag_share(dt, SMOOTHING) * (out.ax - state.ax)
    state.ay += lag_share(dt, SMOOTHING) * (out.ay - state.ay)


def _follow_body(car: Vehicle, state: State, inputs: Inputs, az: float, dt: float) -> None:
    ride, loads = state.ride, _air(car, state, inputs.actuators.deployment)
    for wheel in range(4):
        jacked = jacking_force(car, wheel, state.given.push[wheel])
        state.carried[wheel] = state.actuators.suspension[wheel] + jacked
    if inputs.suspension.live:
        for wheel in range(4):
            ride.stroke[wheel] = inputs.suspension.stroke[wheel] + axle_of(car, wheel).sag
    else:
        balance_strokes(car, ride, state.ay, loads, state.carried)
    update_ride(car, ride, inputs.imu.angular_velocity, state.ay, az, state.carried, dt)


def _write_wheels(car: Vehicle, state: State, out: WheelState) -> None:
    given, frictions = state.given, state.slip.frictions
    for wheel in range(4):
        tyre = axle_of(car, wheel).tyre
        out.spin[wheel], out.steer_angle[wheel] = state.wheels.spin[wheel], given.steer[wheel]
        out.slip_ratio[wheel] = state.wheels.slip_ratio[wheel]
        out.load[wheel], out.stroke[wheel] = given.load[wheel], state.ride.stroke[wheel]
        out.force_x[wheel], out.force_y[wheel] = given.push[wheel], given.side_force[wheel]
        out.slip_angle[wheel] = atan(state.slip.relaxed[wheel])
        out.load_rate[wheel] = min(frictions.use[wheel], 5.0)
        out.friction[wheel] = (
            peak_friction(tyre, load_of(car, given, wheel)) * frictions.road[wheel]
        )


def _write_status(state: State, out: EstimateStatus) -> None:
    lateral, monitor = state.slip, state.monitor
    out.ready, out.latency = 1.0, state.given.latency
    out.sliding, out.bank = lateral.slide.doubt, lateral.x[slip.BANK]
    out.speed_error = state.wheels.drift
    out.side_slip_error = slip.side_slip_error(lateral, state.given.speed)
    out.gyro_failed, out.steering_failed = monitor.gyro.failed > 0.0, monitor.steering.failed > 0.0
    out.accelerometer_failed = monitor.forward.failed + monitor.lateral.failed > 0.0
    for wheel in range(4):
        out.friction_known[wheel] = lateral.frictions.known[wheel]
        out.wheel_failed[wheel] = monitor.wheels[wheel].failed > 0.0


def _start(car: Vehicle, state: State, inputs: Inputs) -> None:
    speed = first_speed(car, state.wheels, state.given, inputs.wheels.spin)
    state.speed.speed = state.given.speed = speed
    if abs(speed) < STANDING:  # then all that the accelerometer reads is its offset
        state.speed.offset, state.speed.offset_variance = inputs.imu.linear_acceleration.x, 0.01
    state.monitor.steering.last = inputs.steering.pinion_angle
    state.monitor.gyro.last = state.monitor.yaw_rate = inputs.imu.angular_velocity.z
    state.slip.axles.yaw_rate = state.slip.yaw.rate = inputs.imu.angular_velocity.z
    state.started = True


def _follow_speed(car: Vehicle, state: State, inputs: Inputs, out: ChassisState, dt: float) -> None:
    given, wheels, monitor = state.given, state.wheels, state.monitor
    vy, yaw_rate = state.slip.x[slip.VY], state.slip.x[slip.YAW_RATE]
    read_wheels(car, wheels, monitor, given, inputs.wheels.spin, state.ax - state.speed.offset, dt)
    predict_speed(state.speed, out.ax + vy * yaw_rate, dt)
    given.speed, given.grade = state.speed.speed, state.speed.offset
    follow_commands(car, state.actuators, inputs, given.speed, wheels.spin, given.latency, dt)
    _follow_body(car, state, inputs, out.az, dt)
    for wheel in range(4):
        _wheel_conditions(car, state, inputs, wheel, dt)
        measure_push(
            car, wheels, given, state.actuators, wheel, state.ax, inputs.torques.live > 0.0, dt
        )
        measure_slip(car, wheels, given, wheel, vy, yaw_rate, inputs.traction.torque_cut[wheel], dt)
    use_wheels(car, wheels, monitor, given, state.speed, state.ax, dt)


def _follow_slip(config: Config, state: State, inputs: Inputs, ay: float) -> None:
    car, parameters, lateral, monitor = config.car, config.parameters, state.slip, state.monitor
    given, dt = state.given, parameters.period
    yaw_rate = checked_yaw_rate(car, monitor, given, inputs.imu.angular_velocity.z, state.ay, dt)
    slip.update_slip(car, parameters.trust, lateral, given, ay, yaw_rate, dt)
    forget(lateral.frictions, parameters.friction, parameters.forgetting, dt)
    for wheel in range(4):
        if monitor.wheels[wheel].failed > monitor.wheels[wheel ^ 1].failed:
            lateral.frictions.road[wheel] = lateral.frictions.road[wheel ^ 1]
            lateral.frictions.known[wheel] = 0.0
    check_steering(
        monitor, lateral.axles, lateral.slide, inputs.steering.pinion_angle, given.speed, dt
    )


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, dt, x, out = config.car, config.parameters.period, state.slip.x, outputs.chassis
    felt, rates = inputs.imu.linear_acceleration, inputs.imu.angular_velocity
    if not state.started:
        if felt.x == 0.0 and felt.y == 0.0 and felt.z == 0.0:  # the sensors are not up yet
            # So that a reader can tell this status from none, where an absent one reads as zeros.
            outputs.status.speed_error = UNKNOWN_SPEED
            return
        _start(car, state, inputs)
    clear(outputs)
    latency = state.given.latency = config.parameters.latency
    _read_accelerations(car, state, felt, out, dt)
    _follow_speed(car, state, inputs, out, dt)
    _follow_slip(config, state, inputs, out.ay)

    out.vx, out.vy = state.speed.speed, x[slip.VY]
    out.yaw_rate = x[slip.YAW_RATE] + state.slip.yaw.ahead
    out.side_slip = atan2(out.vy, max(abs(out.vx), 1.0))
    write_ride(car, state.ride, rates, state.ay, state.actuators.suspension, latency, dt, out)
    outputs.steering.hand_angle = outputs.steering.pinion_angle = inputs.steering.pinion_angle
    _write_wheels(car, state, outputs.wheels)
    _write_status(state, outputs.status)


BLOCK = Block("estimator", setup, step)
