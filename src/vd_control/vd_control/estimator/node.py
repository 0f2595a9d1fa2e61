"""The estimator node: the state topics from sensors and commands alone."""

from math import atan, atan2, copysign, cos, inf, sin

import numpy as np

import vd_control.estimator.slip as slip
from vd_control.estimator.actuators import Actuators, follow_commands
from vd_control.estimator.friction import forget
from vd_control.estimator.monitor import (
    Monitor,
    check_steering,
    check_wheel,
    checked_acceleration,
    checked_yaw_rate,
)
from vd_control.estimator.ports import Inputs, Outputs
from vd_control.estimator.ride import Ride, balance_strokes, update_ride, write_ride
from vd_control.estimator.slip import SlipFilter, Trust
from vd_control.estimator.speed import GATE, SpeedFilter, correct_speed, predict_speed
from vd_control.estimator.tyres import LEAST_SPEED, SMOOTHING, Conditions, load_of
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
from vd_core.car.imu import to_body, to_level
from vd_core.car.tyre import longitudinal_stiffness, peak_friction
from vd_core.msg import ChassisState, EstimateStatus, Vector3, WheelState
from vd_core.numerics import GRAVITY, clip, lag_share, smoothstep
from vd_core.records import PerAxle, PerWheel, Record, clear
from vd_core.schema import setting
from vd_core.vehicle import (
    Vehicle,
    axle_of,
    front_wheel_angle,
    radius_at,
    radius_of,
    side_of,
    static_load,
    wheel_position,
)

TORQUE_MEMORY = 0.1  # s for which a wheel may still slip after its force has gone
CALMING, MOST_CALM_SLIP = 0.4, 0.08  # s, and slip
LOCKED = 0.3  # m/s of tread, below which a brake's torque does not show the road's


class EstimatorParameters(Parameters):
    trust: Trust = Trust()
    friction: float = setting(
        1.0, "1", "The road's, until the tyres show another.", ge=0.05, le=1.5
    )
    forgetting: float = setting(30.0, "s", "Over which the estimate returns to that.", gt=0)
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
    spin: PerWheel  # with a failed sensor's replaced
    last_spin: PerWheel
    smooth_torque: PerWheel
    surprise: PerWheel  # the speed that each wheel shows, less the estimate
    trend: PerWheel  # that, smoothed
    calm: PerWheel  # s for which a wheel has kept its slip unaided, as only one that grips can
    monitor: Monitor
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


def _measure_push(car: Vehicle, state: State, wheel: int, commanded: bool, dt: float) -> None:
    """The road takes what does not speed a wheel up. With no commands, the force is shared out."""
    given, radius, share = state.given, radius_of(car, wheel), lag_share(dt, SMOOTHING)
    spin, torque = state.spin[wheel], state.actuators.late_torque[wheel].value
    speeding_up = axle_of(car, wheel).wheel_inertia * (spin - state.last_spin[wheel]) / dt
    force = (torque - speeding_up) / radius
    if not commanded:
        force = car.mass * state.ax + running_resistance(car, given.speed)
        force *= drive_share(car, wheel) if force > 0.0 else brake_share(car, wheel)
    elif radius * abs(spin) < LOCKED < abs(given.speed):
        braking = state.actuators.wheels.brake[wheel] / radius
        force = clip(given.load[wheel] * state.ax / GRAVITY, -braking, braking)
    given.push[wheel] += share * (force - given.push[wheel])
    state.smooth_torque[wheel] += share * (torque - state.smooth_torque[wheel])
    coming = (state.actuators.torque[wheel] - state.smooth_torque[wheel]) / radius
    given.coming_push[wheel] = coming * (1.0 - smoothstep(abs(given.slip_ratio[wheel]), 0.03, 0.08))
    fading = state.recent_torque[wheel] * (1.0 - lag_share(dt, TORQUE_MEMORY))
    now = torque if abs(torque) > radius * abs(given.push[wheel]) else radius * given.push[wheel]
    state.recent_torque[wheel] = now if abs(now) > abs(fading) else fading
    state.last_spin[wheel] = spin


def _expected_slip(car: Vehicle, given: Conditions, wheel: int) -> float:
    stiffness = longitudinal_stiffness(axle_of(car, wheel).tyre, load_of(car, given, wheel))
    return float(given.push[wheel] / stiffness)


def _compare_wheel(car: Vehicle, state: State, wheel: int, dt: float, out: WheelState) -> None:
    """How fast its tread runs against the road."""
    given, x, (ahead, left) = state.given, state.slip.x, wheel_position(car, wheel)
    cosine, sine = cos(given.steer[wheel]), sin(given.steer[wheel])
    across, tread = x[slip.VY] + ahead * x[slip.YAW_RATE], given.tread[wheel]
    hub = cosine * (given.speed - left * x[slip.YAW_RATE]) + sine * across
    state.surprise[wheel] = (tread - hub) / max(cosine, 0.3)
    out.slip_ratio[wheel] = slip_ratio(tread, hub)
    felt = (tread - hub) / max(abs(tread), abs(hub), LEAST_SPEED)
    given.slip_ratio[wheel] += lag_share(dt, SMOOTHING) * (felt - given.slip_ratio[wheel])


def _use_wheel(car: Vehicle, state: State, wheel: int, limited: bool, dt: float) -> None:
    """A wheel that grips gives the speed, unless it alone is far from the estimate."""
    given, surprise = state.given, state.surprise[wheel]
    state.trend[wheel] += lag_share(dt, 0.2) * (surprise - state.trend[wheel])
    steady = abs(surprise - state.trend[wheel]) < 0.1 + 0.002 * abs(given.speed)
    near = abs(surprise) < MOST_CALM_SLIP * abs(given.speed)
    state.calm[wheel] = state.calm[wheel] + dt if steady and near and not limited else 0.0
    room = 0.3 + GATE * abs(given.speed)
    alone = abs(surprise) > room
    for other in range(4):
        alone &= other == wheel or abs(surprise - state.surprise[other]) > room
    if alone or state.monitor.wheels[wheel].failed > 0.0:
        return
    torque = state.recent_torque[wheel]
    pushed = abs(torque) > 0.02 * load_of(car, given, wheel) * radius_of(car, wheel)
    push = copysign(1.0, torque) if pushed and state.calm[wheel] < CALMING else 0.0
    expected = _expected_slip(car, given, wheel)
    correct_speed(state.speed, given.speed + surprise, expected, push, dt)


def _read_wheels(car: Vehicle, state: State, spin: PerWheel, dt: float) -> None:
    monitor, ax = state.monitor, state.ax - state.speed.offset
    for wheel in range(4):
        torque = state.actuators.late_torque[wheel].value
        check_wheel(car, monitor, state.given, wheel, spin, torque, ax, dt)
    for wheel in range(4):
        before, state.spin[wheel] = state.spin[wheel], spin[wheel]
        if monitor.wheels[wheel].failed > 0.0 and monitor.wheels[wheel ^ 1].failed == 0.0:
            turning = side_of(wheel) * axle_of(car, wheel).track * state.slip.x[slip.YAW_RATE]
            state.spin[wheel] = spin[wheel ^ 1] - turning / radius_of(car, wheel)
        if radius_of(car, wheel) * abs(state.spin[wheel] - before) > 1.0 + 1000.0 * dt:
            state.last_spin[wheel] = state.spin[wheel]  # no force makes such a jump
        radius = radius_at(car, wheel, state.given.load[wheel], state.spin[wheel])
        state.given.tread[wheel] = radius * state.spin[wheel]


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
        out.spin[wheel], out.steer_angle[wheel] = state.spin[wheel], given.steer[wheel]
        out.load[wheel], out.stroke[wheel] = given.load[wheel], state.ride.stroke[wheel]
        out.force_x[wheel], out.force_y[wheel] = given.push[wheel], given.side_force[wheel]
        out.slip_angle[wheel] = atan(state.slip.relaxed[wheel])
        out.load_rate[wheel] = min(frictions.use[wheel], 5.0)
        out.friction[wheel] = (
            peak_friction(tyre, load_of(car, given, wheel)) * frictions.road[wheel]
        )


def _write_status(state: State, out: EstimateStatus) -> None:
    lateral, monitor = state.slip, state.monitor
    out.latency, out.sliding, out.bank = (
        state.given.latency,
        lateral.slide.doubt,
        lateral.x[slip.BANK],
    )
    out.ready = 1.0
    out.side_slip_error = slip.side_slip_error(lateral, state.given.speed)
    out.gyro_failed, out.steering_failed = monitor.gyro.failed > 0.0, monitor.steering.failed > 0.0
    out.accelerometer_failed = monitor.forward.failed + monitor.lateral.failed > 0.0
    for wheel in range(4):
        out.friction_known[wheel] = lateral.frictions.known[wheel]
        out.wheel_failed[wheel] = monitor.wheels[wheel].failed > 0.0


def _start(car: Vehicle, state: State, inputs: Inputs) -> None:
    """At the median of the wheels' speeds, which one failed sensor does not move."""
    total, least, most = 0.0, inf, -inf
    for wheel in range(4):
        state.spin[wheel] = state.last_spin[wheel] = inputs.wheels.spin[wheel]
        state.given.load[wheel] = static_load(car, wheel)
        tread = (
            radius_at(car, wheel, static_load(car, wheel), state.spin[wheel]) * state.spin[wheel]
        )
        total, least, most = total + tread, min(least, tread), max(most, tread)
    state.speed.speed = state.given.speed = (total - least - most) / 2.0
    state.monitor.gyro.last = state.monitor.yaw_rate = inputs.imu.angular_velocity.z
    state.slip.axles.yaw_rate = state.slip.yaw.rate = inputs.imu.angular_velocity.z
    state.started = True


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, parameters, given, lateral = config.car, config.parameters, state.given, state.slip
    dt, felt, rates = parameters.period, inputs.imu.linear_acceleration, inputs.imu.angular_velocity
    x, ride, out = lateral.x, state.ride, outputs.chassis
    if not state.started:
        if felt.x == 0.0 and felt.y == 0.0 and felt.z == 0.0:  # the sensors are not up yet
            return
        _start(car, state, inputs)
    clear(outputs)
    _read_accelerations(car, state, felt, out, dt)
    _read_wheels(car, state, inputs.wheels.spin, dt)
    yaw_rate = checked_yaw_rate(car, state.monitor, given, rates.z, state.ay, dt)
    predict_speed(state.speed, out.ax + x[slip.VY] * x[slip.YAW_RATE], dt)
    given.speed, given.grade, given.latency = (
        state.speed.speed,
        state.speed.offset,
        parameters.latency,
    )

    follow_commands(car, state.actuators, inputs, given.speed, state.spin, given.latency, dt)
    _follow_body(car, state, inputs, out.az, dt)
    for wheel in range(4):
        _wheel_conditions(car, state, inputs, wheel, dt)
        _measure_push(car, state, wheel, inputs.torques.live > 0.0, dt)
        _compare_wheel(car, state, wheel, dt, outputs.wheels)
    for wheel in range(4):
        _use_wheel(car, state, wheel, inputs.traction.torque_cut[wheel] != 0.0, dt)
    slip.update_slip(car, parameters.trust, lateral, given, out.ay, yaw_rate, dt)
    forget(lateral.frictions, parameters.friction, parameters.forgetting, dt)
    check_steering(state.monitor, lateral.axles, lateral.slide, given.speed, dt)

    out.vx, out.vy, out.yaw_rate = (
        state.speed.speed,
        x[slip.VY],
        x[slip.YAW_RATE] + lateral.yaw.ahead,
    )
    out.side_slip = atan2(out.vy, max(abs(out.vx), 1.0))
    write_ride(car, ride, rates, state.ay, state.actuators.suspension, given.latency, dt, out)
    outputs.steering.hand_angle = outputs.steering.pinion_angle = inputs.steering.pinion_angle
    _write_wheels(car, state, outputs.wheels)
    _write_status(state, outputs.status)


BLOCK = Block("estimator", setup, step)
