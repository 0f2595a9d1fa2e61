"""What a plant that moves the whole car reads and writes."""

from vd_core.block import Messages, topic


class Inputs(Messages):
    steer = topic("command/steer", optional=True)
    wheels = topic("command/wheels", optional=True)
    actuators = topic("command/actuators", optional=True)


class Outputs(Messages):
    chassis = topic("state/chassis")
    wheels = topic("state/wheels")
    steering = topic("state/steering")
    actuators = topic("state/actuators")
    odom = topic("odom")
