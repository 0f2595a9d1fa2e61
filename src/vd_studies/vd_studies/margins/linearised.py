"""The chassis controller and the car as responses over frequency, in straight running.

The controller's is measured on its own compiled step, so it holds for every design.
"""

import numpy as np

import vd_control.linear_model as model
from vd_control.chassis_lq.robust.tuning import RIG_LAG
from vd_control.linear_model import Response
from vd_core.car.motors import motor_of
from vd_core.car.tyre import longitudinal_stiffness, peak_friction, relaxation_length
from vd_core.engine.instance import Instance
from vd_core.records import Array
from vd_core.vehicle import Vehicle, axle_of, radius_of, static_load, wheel_position

# What the controller reads: the model's states, and then the lateral acceleration.
READ = (
    "side_slip",
    "yaw_rate",
    "roll_rate",
    "pitch_rate",
    "heave_rate",
    "roll",
    "pitch",
    "heave",
    "ay",
)
# Where each kind of its commands begins. Those before the suspension's act on yaw.
STEER, RUDDER, DRIVE, BRAKE, SUSPENSION, COMMANDS = 0, 2, 4, 8, 12, 16
NUDGE, SETTLING, LISTENING = 1e-5, 1.0, 0.5  # of each signal; s; s


def _commands(instance: Instance) -> Array:
    out = instance.outputs.array[0]
    steering = [out.allocation.front_steer, out.actuators.rear_steer]
    wheels = (out.wheels.drive_torque, out.wheels.brake_torque, out.actuators.suspension_force)
    return np.concatenate([steering, out.actuators.rudder_angle, *wheels])


def _run_straight(instance: Instance, car: Vehicle, speed: float, has_afs: bool) -> None:
    instance.reset()
    instance.inputs.memory[:] = 0
    given = instance.inputs.array[0]
    given.chassis.vx, given.afs.live = speed, has_afs
    for wheel in range(4):
        given.tyres.load[wheel] = load = static_load(car, wheel)
        given.tyres.friction[wheel] = peak_friction(axle_of(car, wheel).tyre, load)
    for _ in range(round(SETTLING / instance.parameters.period)):
        instance.step(0.0)


def _impulse(instance: Instance, settled: Array, name: str, size: float) -> Array:
    instance.state[:], chassis, answers = settled, instance.inputs.array[0].chassis, []
    for step in range(max(round(LISTENING / instance.parameters.period), 3)):
        chassis[name] = size * (step == 0)
        chassis.vy = chassis.side_slip * chassis.vx
        instance.step(0.0)
        answers.append(_commands(instance))
    return np.array(answers)


def controller(
    instance: Instance, car: Vehicle, speed: float, has_afs: bool, s: Response
) -> Response:
    """Commands over what is read. An integrator's tail is carried on at its last rate of decay."""
    _run_straight(instance, car, speed, has_afs)
    settled, dt, columns = instance.state.copy(), instance.parameters.period, []
    for name in READ:
        up, down = (_impulse(instance, settled, name, size) for size in (NUDGE, -NUDGE))
        pulse, late = (up - down) / (2 * NUDGE), np.exp(-dt * s)[:, None]
        ratio = np.divide(pulse[-1], pulse[-2], out=np.zeros(COMMANDS), where=pulse[-2] != 0)
        ratio = np.clip(ratio, 0, 1 - 1e-6) * late
        tail = pulse[-1] * late ** (len(pulse) - 1) * ratio / (1 - ratio)
        columns.append(late ** np.arange(len(pulse)) @ pulse + tail)
    return np.stack(columns, axis=-1)


def plant(car: Vehicle, speed: float, aero: bool, s: Response) -> tuple[Response, int]:
    """What is read over the commands, and how many of the car's own motions are unstable."""
    a, b, e = model.linear_model(car, speed, 0.0, True, (0.0, 0.0) if aero else None)
    _, b_rudder, e_rudder = model.linear_model(car, speed, 0.0, True, (1.0, 1.0) if aero else None)
    steers, rudders = (e, b[:, model.REAR_STEER]), (e_rudder, b_rudder[:, model.REAR_STEER])
    motion = np.repeat(a[None], len(s), axis=0).astype(complex)
    driven = np.zeros((len(s), model.STATES, COMMANDS), complex)

    def lag(time: float) -> Response:
        return 1 / (1 + time * s[:, None])

    for end, steer_lag in enumerate((RIG_LAG, car.rear_steer.lag)):
        relaxed = lag(relaxation_length(axle_of(car, 2 * end).tyre) / speed)
        motion[:, :, model.SIDE_SLIP] += (1 - relaxed) * steers[end]
        motion[:, :, model.YAW_RATE] += (
            (1 - relaxed) * steers[end] * wheel_position(car, 2 * end)[0] / speed
        )
        driven[:, :, STEER + end] = steers[end] * relaxed * lag(steer_lag)
        driven[:, :, RUDDER + end] = (rudders[end] - steers[end]) * lag(
            car.aero.rudder_actuator.lag
        )
    for wheel in range(4):
        axle, radius, motor = axle_of(car, wheel), radius_of(car, wheel), motor_of(car, wheel)
        stiffness = longitudinal_stiffness(axle.tyre, static_load(car, wheel))
        slipping = lag(axle.wheel_inertia * speed / (stiffness * radius**2))
        turning = -wheel_position(car, wheel)[1] / radius * b[:, model.YAW_MOMENT] * slipping
        driven[:, :, DRIVE + wheel] = turning * lag(motor.lag) * (motor.high > 0)
        driven[:, :, BRAKE + wheel] = -turning * lag(axle.brake.lag) * (axle.brake.high > 0)
        driven[:, :, SUSPENSION + wheel] = b[:, model.SUSPENSION + wheel] * lag(car.suspension.lag)
    states = np.linalg.solve(s[:, None, None] * np.eye(model.STATES) - motion, driven)
    ay = speed * (s[:, None] * states[:, model.SIDE_SLIP] + states[:, model.YAW_RATE])
    return np.concatenate([states, ay[:, None]], axis=1), int((np.linalg.eigvals(a).real > 0).sum())
