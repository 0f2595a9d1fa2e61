"""A simulated plant behind a CAN bus, as a car's own control units would be. It uses no ROS."""

import sys
import time

import can

from vd_core.engine.instance import Instance
from vd_core.engine.start_up import end_start_up
from vd_core.engine.stopping import Stop
from vd_core.errors import RunError
from vd_core.ros.guard import Guard
from vd_core.ros.messages import NANOSECONDS
from vd_hardware.bus import BUS_ERRORS, SEND_TIMEOUT, received
from vd_hardware.can_map import Frame, going
from vd_hardware.codec import Decoder, Encoder

LONGEST_CATCH_UP = 500  # steps


class EmulatedCar:
    """Waits at time 0 for its first command. When commands stop, its actuators go safe."""

    def __init__(self, instance: Instance, frames: list[Frame]) -> None:
        self.instance, self.period = instance, round(instance.parameters.period * NANOSECONDS)
        self.decoder, self.encoder = (
            Decoder(going(frames, "send")),
            Encoder(going(frames, "receive")),
        )
        self._inputs = {port.topic: field for field, port in instance.block.inputs.items()}
        self.guards = {
            topic: Guard(
                topic,
                instance.block.inputs[self._inputs[topic]].layout,
                min(f.settings.timeout for f in parts),
            )
            for topic, parts in self.decoder.topics.items()
            if topic in self._inputs
        }
        self.rows = {
            port.topic: instance.outputs.rows[field]
            for field, port in instance.block.outputs.items()
        }
        self._steps, self._stepped_at = 0, 0
        instance.step(0.0)

    def hear(self, message: can.Message, now: int) -> None:
        for topic, row in self.decoder.feed(message, now):
            if topic in self.guards:
                self.guards[topic].offer(now, row, now)
                self._stepped_at = self._stepped_at or now

    def advance(self, now: int) -> None:
        if not self._stepped_at:
            return
        for topic, guard in self.guards.items():
            self.instance.inputs.put(self._inputs[topic], guard.read(now), guard.live)
        count = (now - self._stepped_at) // self.period
        self._stepped_at += count * self.period
        for _ in range(min(count, LONGEST_CATCH_UP)):
            self._steps += 1
            self.instance.step(self._steps * self.period / NANOSECONDS)
        for port in self.instance.block.outputs.values():
            if fault := port.layout.fault(self.rows[port.topic]):
                raise RunError(f"the emulated car diverged: {port.topic}.{fault}")


def emulate(instance: Instance, frames: list[Frame], bus: can.BusABC, seconds: float) -> None:
    car, end, told = EmulatedCar(instance, frames), time.monotonic() + seconds, ""
    end_start_up()
    with Stop() as stop:
        while not stop and time.monotonic() < end:
            try:
                for message in received(bus, 0.002):
                    car.hear(message, time.monotonic_ns())
                car.advance(now := time.monotonic_ns())
                for message in car.encoder.due(car.rows, now):
                    bus.send(message, SEND_TIMEOUT)
            except BUS_ERRORS as error:
                raise RunError(f"the CAN bus is gone: {error}") from None
            trouble = "; ".join(guard.trouble for guard in car.guards.values() if guard.failed)
            if trouble != told:
                print(f"safe state: {trouble}" if trouble else "commands are back", file=sys.stderr)
                told = trouble
