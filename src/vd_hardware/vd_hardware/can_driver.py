"""The can_driver node: joins a CAN bus to the suite's topics. It only listens until it is armed."""

import sys
import time
from contextlib import suppress
from pathlib import Path

import can

from vd_core.errors import InputError, RunError
from vd_core.records import Array
from vd_core.ros import qos
from vd_core.ros.arming import ArmingWatch
from vd_core.ros.diagnostics import report_health
from vd_core.ros.guard import Guard
from vd_core.ros.health import ERROR, WARN, Health
from vd_core.ros.interlock import full_name
from vd_core.ros.link import Link, take_all
from vd_core.ros.messages import NANOSECONDS, layout, layout_in
from vd_core.ros.parameters import declare
from vd_core.ros.process import run_node
from vd_core.schema import validate
from vd_core.topics import HARDWARE, TOPICS
from vd_hardware.bus import BUS_ERRORS, SEND_TIMEOUT, BusSettings, open_bus, received, wait_for
from vd_hardware.bus_report import BusReport
from vd_hardware.can_map import going, load_map
from vd_hardware.codec import Decoder, Encoder
from vd_hardware.driver_parameters import DriverParameters
from vd_hardware.frame import Frame

RETRY, RETRIES = 1.0, 3600  # s between tries to open a bus that went, and how many
BACKLOG = 100_000  # frames
LOOK = 20_000_000  # ns between looks at the graph and at the driver's own health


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
        self._report = BusReport(self.health, self.decoder, self.encoder)
        self.health.more_values = lambda: {"armed": self.armed, **self._report.counts}
        if set(self.encoder.topics) - {"command/rig"}:  # a rig alone may serve a simulated car
            link.publisher(HARDWARE, "std_msgs/msg/Empty")  # keeps simulations away
        self._car, self._car_armed = ArmingWatch(link, joins_late=False), 0.0
        self._wait = wait_for(frames)
        self._patience = min(frame.settings.timeout for frame in frames) * NANOSECONDS
        self._sending, self._next_look, self._listening_since = False, 0, 0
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
            if guard.failed and guard.heard and not (self.armed or self._sending):
                guard.forget()  # the wheel may be turned by hand before the next command comes
            for data in take_all(subscription, 64):
                guard.offer_bytes(data, now)
            if not self.armed:
                guard.hold_off(now)
            guard.needed = self.armed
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

    def _follow_the_car(self) -> None:
        """Where a car's arming node runs, its services arm and disarm this driver too."""
        if (since := self._car.read()) != self._car_armed:
            self._car_armed = since
            (self.arm if since else self.disarm)()

    def _mind_rivals(self) -> None:
        """Commands that answer another's states, such as a simulated car's, must not go out."""
        node, words = self.link.node, ""
        for topic, own in self.publishers.items():
            if node.count_publishers(own.topic_name) > 1:
                names = [full_name(each) for each in node.get_publishers_info_by_topic(topic)]
                others = set(names) - {node.get_fully_qualified_name()} or set(names)
                words = f"disarmed: {topic} has another publisher, {', '.join(sorted(others))}"
                self.disarm()
        self.health.note("rivals", ERROR, words)

    def _drop_backlog(self, bus: can.BusABC, away: int) -> None:
        """Frames carry no time that can be relied on."""
        dropped = sum(1 for _ in received(bus, 0.0, BACKLOG))
        self._listening_since = time.monotonic_ns()
        if away:
            self.health.note("backlog", WARN, f"dropped {dropped} old frames", passing=True)
            self.health.held_up(away, time.time_ns())

    def _listen(self, bus: can.BusABC) -> None:
        for message in received(bus, self._wait):
            for topic, row in self.decoder.feed(message, now := time.time_ns()):
                own = layout_in(self.link.node.get_namespace(), TOPICS[topic])
                self.publishers[topic].publish(own.encode(now, row))

    def _look_around(self, began: int) -> None:
        self._next_look = began + LOOK
        self._follow_the_car()
        self._mind_rivals()
        self._report.note_counts()
        if began - self._listening_since > self._patience:
            self._report.note_stale(time.time_ns())

    def _speak(self, bus: can.BusABC) -> None:
        commands = self._commands(now := time.time_ns())
        if not self.armed:
            self._park(bus)
            return
        self._sending = True
        self._report.note_sent(commands)
        for message in self.encoder.due(commands, time.monotonic_ns()):
            if time.time_ns() - now < self._patience:  # or a blocked send made it stale
                bus.send(message, SEND_TIMEOUT)

    def serve(self, bus: can.BusABC) -> None:
        """Until the node is stopped or the bus fails."""
        began = 0
        try:
            while not self.link.stop:
                last, began = began, time.monotonic_ns()
                if began - last > self._patience:
                    self._drop_backlog(bus, began - last if last else 0)
                    began = time.monotonic_ns()
                self._listen(bus)
                if began > self._next_look:
                    self._look_around(began)
                self._speak(bus)
                self.health.acted += 1
                self.health.time_loop(time.monotonic_ns() - began)
        finally:
            with suppress(*BUS_ERRORS):
                self._park(bus)


def drive(link: Link, frames: list[Frame], settings: BusSettings, armed: bool) -> int:
    """A bus that comes back finds the driver disarmed."""
    if link.uses_sim_time:
        raise InputError("use_sim_time: a CAN bus cannot go by simulated time")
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


def _start(link: Link) -> int:
    given = validate(
        DriverParameters, link.own_overrides(DriverParameters.model_fields), "ROS parameters"
    )
    declare(link.node, given)
    frames = load_map(given.map, Path(given.dbc) if given.dbc else None)
    settings = BusSettings(**given.model_dump(include=set(BusSettings.model_fields)))
    return drive(link, frames, settings, given.armed)


def main() -> int:
    return run_node("can_driver", _start)


if __name__ == "__main__":
    sys.exit(main())
