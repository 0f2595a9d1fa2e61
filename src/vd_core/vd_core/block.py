"""The block contract: a plant or controller with no ROS, clock or I/O in it."""

from dataclasses import dataclass

from vd_core.engine.definition import BlockDefinition
from vd_core.parameters import Parameters as Parameters
from vd_core.parameters import period_setting as period_setting
from vd_core.ports import Messages as Messages
from vd_core.ports import topic as topic


@dataclass(frozen=True)
class Block(BlockDefinition):
    """`Block(name, setup, step, plant=False)`: a plant or a controller.

    `setup(parameters, vehicle)` gives a configuration and a first state.
    `step(time, config, state, inputs, outputs)` is then called once a period, from time 0. The
    annotations of the two functions say which parameters and messages the block has.
    A plant moves its state over the period that has just ended, under the commands given before
    now. Any other block acts on what the nodes ahead of it have published for this very instant.
    """

    def main(self) -> int:
        """Run as a ROS node; name `module:BLOCK.main` as a console script."""
        from vd_core.ros.node import main  # here, since a direct run needs no rclpy

        return main(self)
