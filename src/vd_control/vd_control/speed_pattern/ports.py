"""What the speed_pattern node reads and writes."""

from vd_core.block import Messages, topic


class Inputs(Messages):
    chassis = topic("state/chassis")
    wheels = topic("state/wheels", optional=True)
    request = topic("request/speed", optional=True)
    traction = topic("status/traction", optional=True)
    estimate = topic("status/estimate", optional=True)


class Outputs(Messages):
    command = topic("command/wheels")
    reference = topic("reference/speed")
