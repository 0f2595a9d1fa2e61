"""What the estimator reads and writes."""

from vd_core.block import Messages, topic


class Inputs(Messages):
    imu = topic("sensors/imu")
    wheels = topic("sensors/wheels")
    steering = topic("sensors/steering")
    suspension = topic("sensors/suspension", optional=True)
    torques = topic("command/wheels", optional=True)
    actuators = topic("command/actuators", optional=True)
    traction = topic("status/traction", optional=True)


class Outputs(Messages):
    chassis = topic("state/chassis")
    wheels = topic("state/wheels")
    steering = topic("state/steering")
    status = topic("status/estimate", optional=True)
