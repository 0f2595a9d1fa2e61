"""What the traction limiter reads and writes."""

from vd_core.block import Messages, topic


class Inputs(Messages):
    chassis = topic("state/chassis")
    wheels = topic("state/wheels")
    request = topic("command/wheels")
    estimate = topic("status/estimate", optional=True)
    allocation = topic("reference/allocation", optional=True)


class Outputs(Messages):
    command = topic("command/wheels")
    status = topic("status/traction")
