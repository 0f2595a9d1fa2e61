"""A simulated plant behind a CAN bus, as a car's own control units would be. It uses no ROS."""

import sys
import time
from math import gcd

import can

from vd_core.engine.instance import Instance
from vd_core.engine.start_up import end_start_up
from vd_core.engine.stopping import Stop
from vd_core.errors import RunError
from vd_core.records import Array
from vd_core.ros.guard import Guard
from vd_core.ros.messages import NANOSECONDS
from vd_hardware.bus import BUS_ERRORS, SEND_TIMEOUT, received, wait_for
from vd_hardware.can_map import going
from vd_hardware.codec import Decoder, Encoder
from vd_hardware.frame import Frame

LONGEST_CATCH_UP = 500  # steps
LISTENING = 0.3  # s before its first frame, to find out whether a car is there already


def _period(instance: Instance) -> int:
    return round(instance.parameters.period * NANOSECONDS)


class EmulatedCar:
    """Waits at time 0 for its first command. When commands stop, its actuators go safe."""

    def __init__(self, instance: Instance, frames: list[Frame], *more: Instance) -> None:
        """With `more` blocks, such as sensors, they all step in this order."""
        self.instance, self._instances = instance, [instance, *more]
        self.period = gcd(*map(_period, self._instances))
        self.decoder, self.encoder = (
            Decoder(going(frames, "send")),
            Encoder(going(frames, "receive")),
        )
        ports = {
            port.topic: port for each in self._instances for port in each.block.inputs.values()
        }
        self.guards = {
            topic: Guard(topic, ports[topic].layout, min(f.settings.timeout for f in parts))
            for topic, parts in self.decoder.topics.items()
            if topic in ports
        }
        self.rows = self._outputs(self._instances)
        self._sources = [self._sources_of(index) for index in range(len(self._instances))]
        self._steps, self._stepped_at = 0, 0
        self._step()

    @staticmethod
    def _outputs(instances: list[Instance]) -> dict[str, Array]:
        return {
            port.topic: each.outputs.rows[field]
            for each in instances
            for field, port in each.block.outputs.items()
            if field not in each.parameters.silent_outputs()
        }

    def _sources_of(self, index: int) -> dict[str, Array]:
        """A link in a chain reads the link before it, and any other input the last one."""
        own, before = self._instances[index], self._outputs(self._instances[:index])
        chained = self._outputs([own])
        return {
            field: rows[port.topic]
            for field, port in own.block.inputs.items()
            if port.topic in (rows := before if port.topic in chained else self.rows)
            and port.topic not in self.guards
        }

    def _step(self) -> None:
        now = self._steps * self.period
        for instance, sources in zip(self._instances, self._sources, strict=True):
            if now % _period(instance) == 0:
                for field, row in sources.items():
                    instance.inputs.put(field, row, live=True)
                instance.step(now / NANOSECONDS)

    def hear(self, message: can.Message, now: int) -> None:
        for topic, row in self.decoder.feed(message, now):
            if topic in self.guards:
                self.guards[topic].offer(now, row, now)
                self._stepped_at = self._stepped_at or now

    def advance(self, now: int) -> None:
        if not self._stepped_at:
            if len(self._instances) > 1:
                self._step()  # the sensors go on reading
            return
        commands = {topic: guard.read(now) for topic, guard in self.guards.items()}
        for instance in self._instances:
            for field, port in instance.block.inputs.items():
                if port.topic in commands:
                    instance.inputs.put(field, commands[port.topic], self.guards[port.topic].live)
        count = (now - self._stepped_at) // self.period
        self._stepped_at += count * self.period
        for _ in range(min(count, LONGEST_CATCH_UP)):
            self._steps += 1
            self._step()
        for instance in self._instances:
            for field, port in instance.block.outputs.items():
                if fault := port.layout.fault(instance.outputs.rows[field]):
                    raise RunError(f"the emulated car diverged: {port.topic}.{fault}")


def emulate(
    instance: Instance, frames: list[Frame], bus: can.BusABC, seconds: float, *more: Instance
) -> None:
    car, told, own = EmulatedCar(instance, frames, *more), "", Decoder(going(frames, "receive"))
    began, wait = time.monotonic(), wait_for(frames)
    end_start_up()
    with Stop() as stop:
        while not stop and (elapsed := time.monotonic() - began) < seconds:
            try:
                for message in received(bus, wait):
                    if message.is_rx and (frame := own.frame_of(message)):
                        raise RunError(f"another device sends {frame.name}, and may be a real car")
                    car.hear(message, time.monotonic_ns())
                car.advance(now := time.monotonic_ns())
                for message in car.encoder.due(car.rows, now) if elapsed > LISTENING else ():
                    bus.send(message, SEND_TIMEOUT)
            except BUS_ERRORS as error:
                raise RunError(f"the CAN bus is gone: {error}") from None
            trouble = "; ".join(guard.trouble for guard in car.guards.values() if guard.failed)
            if trouble != told:
                print(f"safe state: {trouble}" if trouble else "commands are back", file=sys.stderr)
                told = trouble
