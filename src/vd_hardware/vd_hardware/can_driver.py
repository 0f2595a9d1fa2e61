"""The can_driver node: joins a CAN bus to the suite's topics. It only listens until it is armed."""

import sys
import time
from contextlib import suppress
from pathlib import Path

import can

from vd_core import qos
from vd_core.errors import RunError
from vd_core.guard import Guard
from vd_core.health import ERROR, WARN, Health
from vd_core.messages import NANOSECONDS, layout
from vd_core.records import Array
from vd_core.ros.diagnostics import report_health
from vd_core.ros.link import Link, run_node, take_all
from vd_core.schema import validate
from vd_core.topics import TOPICS
from vd_hardware.bus import BUS_ERRORS, SEND_TIMEOUT, BusSettings, open_bus, received
from vd_hardware.can_map import Frame, going, load_map
from vd_hardware.codec import Decoder, Encoder

RETRY, RETRIES = 1.0, 3600  # s between tries to open a bus that went, and how many


class CanDriver:
    def __init__(self, link: Link, frames: list[Frame]) -> None:
        self.link, self.health, self.armed, self.connected = link, Health(), False, False
        self.decoder, self.encoder = (
            Decoder(going(frames, "receive")),
            Encoder(going(frames, "send")),
        )
        self.publishers = {
            topic: link.publisher(topic, TOPICS[topic]) for topic in self.decoder.topics
        }
        self.inlets = []
        for topic in self.encoder.topics:
            timeout = min(
                frame.settings.timeout for frame in self.encoder.frames if topic in frame.topics
            )
            subscription = link.subscription(topic, TOPICS[topic], qos.REALTIME_SUBSCRIBER)
            self.inlets.append((subscription, Guard(topic, layout(TOPICS[topic]), timeout)))
        self.health.guards = [guard for _, guard in self.inlets]
        self.health.more_values = lambda: {"armed": self.armed, **dict(self.decoder.rejected)}
        self._sending = False
        self._rejections, self._rejected_at = self.decoder.rejected.copy(), 0
        self.disarm()

    def arm(self) -> str:
        if not self.connected:
            raise RunError("the CAN bus is gone")
        self.armed = True
        self.health.note("armed")
        return "armed"

    def disarm(self) -> str:
        self.armed = False
        self.health.note("armed", WARN, "listening only: not armed")
        return "disarmed"

    def _commands(self, now: int) -> dict[str, Array]:
        for subscription, guard in self.inlets:
            for data in take_all(subscription, 64):
                guard.offer_bytes(data, now)
            if not self.armed:
                guard.hold_off(now)
        rows = {guard.topic: guard.read(now) for _, guard in self.inlets}
        return {guard.topic: rows[guard.topic] for _, guard in self.inlets if guard.heard}

    def _park(self, bus: can.BusABC) -> None:
        """The last frames ask for the safe state, so the car need not wait for its timeout."""
        if self._sending:
            self._sending, now = False, time.time_ns()
            rows = {
                topic: layout(TOPICS[topic]).safe(row) for topic, row in self._commands(now).items()
            }
            for message in self.encoder.due(rows, time.monotonic_ns(), all_now=True):
                bus.send(message, SEND_TIMEOUT)

    def _note_frames(self, now: int) -> None:
        stale = self.decoder.stale(now)
        self.health.note(
            "frames", ERROR, f"no valid CAN frame: {', '.join(stale)}" if stale else ""
        )
        if new := self.decoder.rejected - self._rejections:
            self._rejections, self._rejected_at = self.decoder.rejected.copy(), now
            self.health.note("rejecting", WARN, f"rejecting {', '.join(new)}")
        elif now - self._rejected_at > NANOSECONDS:
            self.health.note("rejecting")

    def serve(self, bus: can.BusABC) -> None:
        """Until the node is stopped or the bus fails."""
        try:
            while not self.link.stop:
                began = time.monotonic_ns()
                for message in received(bus, 0.002):
                    for topic, row in self.decoder.feed(message, now := time.time_ns()):
                        self.publishers[topic].publish(layout(TOPICS[topic]).encode(now, row))
                commands = self._commands(now := time.time_ns())
                if self.armed:
                    self._sending = True
                    for message in self.encoder.due(commands, time.monotonic_ns()):
                        bus.send(message, SEND_TIMEOUT)
                else:
                    self._park(bus)
                self._note_frames(now)
                self.health.time_loop(time.monotonic_ns() - began)
        finally:
            with suppress(*BUS_ERRORS):
                self._park(bus)


def drive(link: Link, frames: list[Frame], settings: BusSettings, armed: bool) -> int:
    """A bus that comes back finds the driver disarmed."""
    driver = CanDriver(link, frames)
    report_health(link, driver.health)
    link.service("arm", driver.arm)
    link.service("disarm", driver.disarm)
    link.start_services()
    for attempt in range(RETRIES):
        try:
            with open_bus(settings) as bus:
                driver.connected = True
                driver.health.note("bus")
                if armed and attempt == 0:
                    driver.arm()
                driver.serve(bus)
                return 0
        except (*BUS_ERRORS, RunError) as error:
            if attempt == 0 and not driver.connected:
                raise
            driver.connected = False
            driver.disarm()
            driver.health.note("bus", ERROR, f"the CAN bus is gone: {error}")
            driver.health.note("frames")
        time.sleep(RETRY)
        link.check_stop()
    raise RunError("the CAN bus did not come back")


class DriverParameters(BusSettings):
    map: str = "vd"
    dbc: str = ""
    armed: bool = False


def _start(link: Link) -> int:
    given = validate(DriverParameters, link.overrides(), "ROS parameters")
    frames = load_map(given.map, Path(given.dbc) if given.dbc else None)
    settings = BusSettings(**given.model_dump(include=set(BusSettings.model_fields)))
    return drive(link, frames, settings, given.armed)


def main() -> int:
    return run_node("can_driver", _start)


if __name__ == "__main__":
    sys.exit(main())
