"""Real time: a node steps on a timer and waits for nobody."""

import time

import numpy as np

from vd_core.engine.graph import Graph
from vd_core.engine.instance import Instance
from vd_core.errors import RunError
from vd_core.ros.arming import ArmingWatch
from vd_core.ros.clock import Tick, WallClock, clock_of
from vd_core.ros.ends import Outlet, make_inlets, make_outlets, moves_the_car, wrong_types
from vd_core.ros.guard import is_command
from vd_core.ros.health import OK, STALL, WARN, Health
from vd_core.ros.interlock import Interlock
from vd_core.ros.link import Link, take_all
from vd_core.ros.messages import NANOSECONDS
from vd_core.ros.muster import Muster, await_start
from vd_core.ros.passes import run_passes
from vd_core.ros.post import Posts

LONGEST_CATCH_UP = NANOSECONDS  # a plant that was away for longer skips the rest
HELD_UP = 0.7  # of the input timeout: a delay that is worth a warning


class RealtimeHost:
    def __init__(
        self,
        link: Link,
        graph: Graph,
        name: str,
        instance: Instance,
        health: Health,
        alone: bool = False,
        clock: WallClock | None = None,
        posts: Posts | None = None,
    ) -> None:
        """The nodes of one process share their `clock` and their `posts`."""
        self.link, self._graph, self.instance, self.health = link, graph, instance, health
        self.clock, self._index = clock or clock_of(link), 0
        self.period, self._end = graph.nodes[name].period, graph.duration or np.inf
        self.interlock = Interlock(link, graph, alone)
        inlets = make_inlets(link, graph, name, instance, posts or {})
        self.inlets = list(inlets.values())
        self.outlets = make_outlets(link, graph.nodes[name].outputs, instance, inlets, posts or {})
        health.guards = [inlet.guard for inlet in self.inlets]
        self._enabled, self._reset_due, self._has_run = True, False, False
        commands = any(is_command(outlet.topic) for outlet in self.outlets)
        self._arming = ArmingWatch(link, joins_late=True) if graph.arming and commands else None
        self._armed, self._stopping = not self._arming, False
        self._requests = [each for each in self.outlets if each.fader.layout.emergency is not None]
        self._timeout = instance.parameters.input_timeout * NANOSECONDS
        patience = LONGEST_CATCH_UP if instance.block.plant else self._timeout
        self._most = max(1, int(patience // self.period))  # steps that are made up
        link.every(
            1.0, lambda: health.note("types", WARN, wrong_types(link, instance, self.inlets))
        )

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
        self.link.node.get_logger().info("reset")
        return "reset"

    def muster(self) -> Muster:
        return Muster(self.link, self._graph, self.inlets, self.health)

    def await_start(self) -> int:
        return await_start([self.muster()])

    def await_clock(self) -> int:
        """The time now, once there is one."""
        self.health.note("clock", WARN, "use_sim_time is set: waiting for /clock")
        now = self.clock.latest()
        self.health.note("clock")
        return now

    def _read(self, due: int) -> tuple[int, bool]:
        """The time, and whether every input that the block needs is fresh. Ages count to `due`."""
        for inlet in self.inlets:
            if inlet.listens:
                inlet.fetch(5000 if self.clock.simulated else 64, due)
        now, fed, put = self.clock.now(), True, self.instance.inputs.put
        for inlet in self.inlets:
            row, guard = inlet.read(now, self.clock.horizon), inlet.guard
            put(inlet.field, row, guard.live, guard.age(due))
            fed &= guard.live or not inlet.required
        return now, fed

    def survey(self) -> None:
        """For a composed node: look at who else publishes and subscribes to its topics."""
        for inlet in self.inlets:
            inlet.survey()
        for outlet in self.outlets:
            outlet.survey()

    def _may_send(self, outlet: Outlet) -> bool:
        return self._armed or not moves_the_car(outlet.topic)

    def _stand_down(self, now: int, bypass: bool) -> None:
        """Send safe commands, or pass them on, so that the next node need not time out."""
        for outlet in filter(self._may_send, self.outlets):
            given = outlet.upstream if outlet.upstream and outlet.upstream.guard.heard else None
            row = self.instance.inputs.rows[given.field] if given else None
            if not is_command(outlet.topic) or not (self._has_run or given):
                continue
            if bypass and row is not None:
                outlet.send(now, outlet.fader.hand_over(now, row))
            else:
                outlet.send(now, outlet.fader.fail(now, row))

    def _mind_arming(self, watch: ArmingWatch, now: int) -> None:
        """Until the car is armed, the block starts afresh at each step, so nothing winds up."""
        armed = bool(watch.read())
        if self._armed and not armed:
            self._stand_down(now - 1, bypass=False)
        self._armed, self._reset_due = armed, self._reset_due or not armed
        self.health.note("arming", WARN, "disarmed: the arming was lost" * watch.lost)

    def _step(self, now: int, index: int, count: int) -> bool:
        """Take the last `count` steps up to `index`. False if an output is not fit to send."""
        if self._reset_due:
            self._reset_due = False
            self.instance.reset()
            for outlet in self.outlets:
                outlet.fader.hand_over(now, outlet.fader.row)
        try:
            for due in range(index - count + 1, index + 1):
                self.instance.step(due * self.period / NANOSECONDS)
            for outlet in self.outlets:
                if fault := outlet.fader.layout.fault(outlet.row):
                    seconds = index * self.period / NANOSECONDS
                    raise RunError(f"diverged at t = {seconds:g} s: {outlet.topic}.{fault}")
        except RunError as error:
            if self.instance.block.plant:
                raise
            self.health.fail("outputs", str(error))
            return False
        return True

    def _publish(self, now: int) -> None:
        self.interlock.before_sending()
        self._has_run = True
        self.health.acted += 1
        if self._requests:
            stopping = any(each.fader.layout.is_emergency(each.row) for each in self._requests)
            if stopping or self._stopping:
                self.health.note("emergency", WARN, "emergency stop", passing=not stopping)
            self._stopping = stopping
        for outlet in self.outlets:
            held_back = not self._armed and is_command(outlet.topic)
            row = (outlet.fader.fail if held_back else outlet.fader.follow)(now, outlet.row)
            if self._may_send(outlet):
                outlet.send(now, row)

    def _start_over(self) -> None:
        """All that the node remembers is of a time that is yet to come."""
        self.health.note("jump", WARN, "the clock jumped back: starting afresh", passing=True)
        self._reset_due = True
        for inlet in self.inlets:
            inlet.guard.forget()
            inlet.waiting.clear()
        for outlet in self.outlets:
            outlet.fader.fail(0)

    def _take_turn(self, tick: Tick, index: int) -> None:
        count, plant = tick.periods, self.instance.block.plant
        if (count - 1) * self.period > self._timeout * HELD_UP and not self.clock.simulated:
            self.health.held_up(count * self.period, tick.due)
        now, fed = self._read(tick.due)
        if count > self._most and not plant:  # what the block remembers is too old to use
            self._reset_due, count = True, 1
            self._stand_down(now - 1, bypass=False)
        if self._arming:
            self._mind_arming(self._arming, now)
        if not self._has_run:
            absent = [
                each.guard.topic for each in self.inlets if each.required and not each.guard.heard
            ]
            self.health.note("inputs", OK, f"waiting for {', '.join(absent)}" * bool(absent))
        if fed and self._enabled and self._step(now, index, min(count, self._most, index + 1)):
            self._publish(now)
        else:
            self._reset_due |= not plant
            self._stand_down(now, bypass=not self._enabled)

    def begin(self, elapsed: int) -> None:
        self._index = elapsed // self.period
        self._reset_due = self._index > 0 and not self.instance.block.plant  # a latecomer fades in

    def turn(self, elapsed: int, tick: Tick) -> None:
        """Step, if a period has ended since the last turn. `tick` is that of the whole process."""
        before, self._index = self._index, elapsed // self.period
        if tick.jumped_back:
            self._start_over()
        elif self._index == before:
            return
        tick = Tick(max(1, self._index - before), tick.due - elapsed % self.period)
        began = time.monotonic_ns() - (self.clock.now() - tick.due)
        if not self.clock.simulated:  # which may pause at any time
            self.health.expect_loop(max(10 * self.period, STALL))
        if self._index < 0:
            for inlet in self.inlets:  # what comes before the start is stale by then
                list(take_all(inlet.subscription))
        elif self._index * self.period > self._end:
            self._stand_down(self.clock.now(), bypass=False)
        else:
            self.health.missed += tick.periods - 1
            self._take_turn(tick, self._index)
            self.health.time_loop(time.monotonic_ns() - began)

    def end(self) -> None:
        self._stand_down(self.clock.now() + 1, bypass=False)

    def run(self, epoch: int) -> None:
        self.await_clock()
        run_passes(self.clock, [self], epoch, None)
