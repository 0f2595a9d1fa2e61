"""Where the controllers' commands will have brought the actuators."""

from vd_control.estimator.ports import Inputs
from vd_core.car.motors import deliver, motor_of
from vd_core.numerics import clip, lag_share
from vd_core.records import PerAxle, PerWheel, Record
from vd_core.vehicle import Vehicle, axle_of


class Actuators(Record):
    """Where the commands will have brought them."""

    drive: PerWheel  # what the motors can give of the command
    torque: PerWheel
    suspension: PerWheel
    rudder: PerAxle
    wing: PerAxle
    rear_steer: float


def follow_commands(car: Vehicle, own: Actuators, inputs: Inputs, speed: float, dt: float) -> None:
    wanted, torques = inputs.actuators, inputs.torques
    deliver(car, speed, inputs.wheels.spin, torques.drive_torque, own.drive)
    own.rear_steer += lag_share(dt, car.rear_steer.lag) * (wanted.rear_steer - own.rear_steer)
    for end in range(2):
        own.rudder[end] += lag_share(dt, car.aero.rudder_actuator.lag) * (
            wanted.rudder_angle[end] - own.rudder[end]
        )
        own.wing[end] += lag_share(dt, car.aero.wing_actuator.lag) * (
            wanted.wing_angle[end] - own.wing[end]
        )
    for wheel in range(4):
        axle = axle_of(car, wheel)
        brake = min(torques.brake_torque[wheel], axle.brake.high)
        net = own.drive[wheel] - brake * clip(inputs.wheels.spin[wheel], -1.0, 1.0)
        lag = axle.brake.lag if brake > 0.0 else motor_of(car, wheel).lag
        own.torque[wheel] += lag_share(dt, lag) * (net - own.torque[wheel])
        force = wanted.suspension_force[wheel] - own.suspension[wheel]
        own.suspension[wheel] += lag_share(dt, car.suspension.lag) * force
