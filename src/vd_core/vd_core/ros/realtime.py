"""Real time: a node steps on a wall-clock timer and waits for nobody. Its guards are all here."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from vd_core.engine.graph import Graph
from vd_core.engine.instance import Instance
from vd_core.errors import RunError
from vd_core.records import Array
from vd_core.ros import qos
from vd_core.ros.guard import Fader, Guard, is_command
from vd_core.ros.health import ERROR, WARN, Health
from vd_core.ros.link import Link, take_all
from vd_core.ros.lockstep import decode_clock
from vd_core.ros.messages import NANOSECONDS

START_TOPIC, START_TYPE = "run/start", "builtin_interfaces/msg/Time"
START_WAIT = 3600.0  # s
LONGEST_CATCH_UP = NANOSECONDS  # a plant that was away for longer skips the rest


@dataclass
class Inlet:
    field: str
    subscription: Any
    guard: Guard
    required: bool


@dataclass
class Outlet:
    topic: str
    publisher: Any
    row: Array  # as the block wrote it
    fader: Fader
    upstream: Inlet | None  # the same topic, one link earlier in its chain

    def send(self, now: int, row: Array) -> None:
        self.publisher.publish(self.fader.layout.encode(now, row))


def _inlets(link: Link, graph: Graph, name: str, instance: Instance) -> dict[str, Inlet]:
    """An input that no node of the graph writes is open to any publisher."""
    node, inlets = graph.nodes[name], {}
    own = {port.topic for port in instance.block.outputs.values()}
    for field, port in instance.block.inputs.items():
        timeout = instance.parameters.input_timeout
        topic, source = f"upstream/{port.topic}" if port.topic in own else port.topic, ""
        if field in node.inputs:
            topic = node.inputs[field].topic
            source = graph.topics[topic].publisher
            timeout = max(timeout, 3 * graph.topics[topic].period / NANOSECONDS)
        expected = source or ("" if port.optional else "any node")
        subscription = link.subscription(topic, port.type_name, qos.REALTIME_SUBSCRIBER)
        guard = Guard(topic, port.layout, timeout, expected)
        inlets[port.topic] = Inlet(field, subscription, guard, not port.optional)
    return inlets


class RealtimeHost:
    def __init__(
        self, link: Link, graph: Graph, name: str, instance: Instance, health: Health
    ) -> None:
        self.link, self.instance, self.health = link, instance, health
        self.period, self._end = graph.nodes[name].period, graph.duration or np.inf
        inlets = _inlets(link, graph, name, instance)
        self.inlets, self.outlets = list(inlets.values()), []
        for field, topic in graph.nodes[name].outputs.items():
            port = instance.block.outputs[field]
            publisher, fader = (
                link.publisher(topic, port.type_name),
                Fader(port.layout, is_command(topic)),
            )
            row = instance.outputs.rows[field]
            self.outlets.append(Outlet(topic, publisher, row, fader, inlets.get(port.topic)))
        health.guards = [inlet.guard for inlet in self.inlets]
        self._enabled, self._reset_due, self._has_run = True, False, False

    def enable(self) -> str:
        self._enabled = True
        self.health.note("enabled")
        return "enabled"

    def disable(self) -> str:
        self._enabled = False
        self.health.note("enabled", WARN, "disabled")
        return "disabled"

    def reset(self) -> str:
        self._reset_due = True
        return "reset"

    def await_start(self) -> int:
        """The instant, published by the recorder, from which the scenario's time counts."""
        self.health.note("start", WARN, f"waiting for {START_TOPIC}")
        start = self.link.subscription(START_TOPIC, START_TYPE, qos.LOCKSTEP_SUBSCRIBER)
        if (data := self.link.receive(start, START_WAIT)) is None:
            raise RunError(f"no recorder published {START_TOPIC} within {START_WAIT:g} s")
        self.health.note("start")
        return decode_clock(data)

    def _read(self, due: int) -> tuple[int, bool]:
        """The time, and whether every input that the block needs is fresh. Ages count to `due`."""
        arrived = [(inlet, list(take_all(inlet.subscription, 64))) for inlet in self.inlets]
        now = time.time_ns()
        for inlet, messages in arrived:
            for data in messages:
                inlet.guard.offer_bytes(data, now)
            row = inlet.guard.read(now)
            self.instance.inputs.put(inlet.field, row, inlet.guard.live, inlet.guard.age(due))
        return now, all(inlet.guard.live for inlet in self.inlets if inlet.required)

    def _stand_down(self, now: int, bypass: bool) -> None:
        """Send safe commands, or pass them on, so that the next node need not time out."""
        for outlet in self.outlets:
            given = outlet.upstream if outlet.upstream and outlet.upstream.guard.heard else None
            row = self.instance.inputs.rows[given.field] if given else None
            if not is_command(outlet.topic) or not (self._has_run or given):
                continue
            if bypass and row is not None:
                outlet.send(now, outlet.fader.hand_over(now, row))
            else:
                outlet.send(now, outlet.fader.fail(now, row))

    def _step(self, index: int, count: int) -> bool:
        """Take the last `count` steps up to `index`. False if an output is not fit to send."""
        if self._reset_due:
            self._reset_due = False
            self.instance.reset()
            for outlet in self.outlets:
                outlet.fader.hand_over(time.time_ns(), outlet.fader.row)
        for due in range(index - count + 1, index + 1):
            self.instance.step(due * self.period / NANOSECONDS)
        for outlet in self.outlets:
            if fault := outlet.fader.layout.fault(outlet.row):
                seconds = index * self.period / NANOSECONDS
                words = f"diverged at t = {seconds:g} s: {outlet.topic}.{fault}"
                if self.instance.block.plant:
                    raise RunError(words)
                self.health.note("outputs", ERROR, words, passing=True)
                return False
        return True

    def run(self, epoch: int) -> None:
        plant = self.instance.block.plant
        patience = (
            LONGEST_CATCH_UP if plant else self.instance.parameters.input_timeout * NANOSECONDS
        )
        most = max(1, int(patience // self.period))
        index = (time.time_ns() - epoch) // self.period
        self._reset_due = index > 0 and not plant  # a latecomer fades in, as after any reset
        try:
            for count, due in self.link.ticks(self.period):
                index += count
                if index < 0:
                    continue
                self.health.missed += count - 1
                self.health.expect_loop(max(10 * self.period, NANOSECONDS // 2))
                now, fed = self._read(due + time.time_ns() - time.monotonic_ns())
                if count > most and not plant:  # what the block remembers is too old to use
                    self._reset_due, count = True, 1
                    self._stand_down(now - 1, bypass=False)
                running = fed and self._enabled and index * self.period <= self._end
                if running and self._step(index, min(count, most, index + 1)):
                    self._has_run = True
                    for outlet in self.outlets:
                        outlet.send(now, outlet.fader.follow(now, outlet.row))
                else:
                    self._reset_due |= not plant
                    self._stand_down(
                        now, bypass=not self._enabled and index * self.period <= self._end
                    )
                self.health.time_loop(time.monotonic_ns() - due)
        finally:
            self._stand_down(time.time_ns(), bypass=False)
