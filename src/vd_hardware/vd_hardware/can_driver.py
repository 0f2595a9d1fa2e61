"""The can_driver node: joins a CAN bus to the suite's topics. It only listens until it is armed."""

import sys
import time
from contextlib import suppress
from pathlib import Path

import can

from vd_core.errors import RunError
from vd_core.records import Array
from vd_core.ros import qos
from vd_core.ros.diagnostics import report_health
from vd_core.ros.guard import Guard
from vd_core.ros.health import ERROR, WARN, Health
from vd_core.ros.link import Link, run_node, take_all
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.schema import validate
from vd_core.topics import TOPICS
from vd_hardware.bus import BUS_ERRORS, SEND_TIMEOUT, BusSettings, open_bus, received
from vd_hardware.can_map import Frame, going, load_map
from vd_hardware.codec import Decoder, Encoder

RETRY, RETRIES = 1.0, 3600  # s between tries to open a bus that went, and how many
BACKLOG = 100_000  # frames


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
        self._patience = min(frame.settings.timeout for frame in frames) * NANOSECONDS
        self._sending, self._next_look = False, 0
        self._rejections = self.decoder.rejected.copy()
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
            guard.acted_on |= self.armed and guard.heard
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
            self._rejections = self.decoder.rejected.copy()
            self.health.note("rejecting", WARN, f"rejecting {', '.join(new)}", passing=True)

    def _mind_rivals(self, now: int) -> None:
        """Commands that answer another's states, such as a simulated car's, must not go out."""
        if now > self._next_look:
            self._next_look = now + NANOSECONDS // 20
            shared = [
                topic for topic in self.publishers if self.link.node.count_publishers(topic) > 1
            ]
            if shared:
                self.disarm()
            self.health.note(
                "rivals", ERROR, f"disarmed: {shared[0]} has another publisher" if shared else ""
            )

    def serve(self, bus: can.BusABC) -> None:
        """Until the node is stopped or the bus fails."""
        began = 0
        try:
            while not self.link.stop:
                last, began = began, time.monotonic_ns()
                if began - last > self._patience:  # frames carry no time that can be relied on
                    dropped = sum(1 for _ in received(bus, 0.0, BACKLOG))
                    self.health.note("backlog", WARN, f"dropped {dropped} old frames", passing=True)
                    began = time.monotonic_ns()
                for message in received(bus, 0.002):
                    for topic, row in self.decoder.feed(message, now := time.time_ns()):
                        self.publishers[topic].publish(layout(TOPICS[topic]).encode(now, row))
                self._mind_rivals(began)
                commands = self._commands(now := time.time_ns())
                if self.armed:
                    self._sending = True
                    for message in self.encoder.due(commands, time.monotonic_ns()):
                        if time.time_ns() - now < self._patience:  # or a blocked send made it stale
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
            with open_bus(settings, frames) as bus:
                driver.disarm()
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
