"""What the chassis controller reads and writes."""

from vd_core.block import Messages, topic


class Inputs(Messages):
    chassis = topic("state/chassis")
    steering = topic("state/steering")
    tyres = topic("state/wheels", optional=True)
    wheels = topic("command/wheels", optional=True)
    afs = topic("reference/afs", optional=True)
    estimate = topic("status/estimate", optional=True)


class Outputs(Messages):
    wheels = topic("command/wheels")
    actuators = topic("command/actuators")
    reference = topic("reference/yaw")
    allocation = topic("reference/allocation", optional=True)
