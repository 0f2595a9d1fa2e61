"""What a chain's blocks answer to the self-test's drive, when vd itself steps them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vd_core.engine.raising import StepError
from vd_core.errors import RunError, warn_once
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS
from vd_export.chain import Chain, Node
from vd_export.drive import Stamps, drive
from vd_export.export import Export
from vd_export.ports import EXTRAS, Message

DURATION = 2 * NANOSECONDS
FEWEST_STEPS, MOST_STEPS = 20, 2000
SPEEDS = (15.0, 35.0, 70.0, 3.0)  # m/s, at which the drive starts, in the order of trying


@dataclass(frozen=True)
class Recording:
    """Two tables with a row for each step: its time, and then the messages' doubles."""

    inputs: Array
    expected: Array


def _step(node: Node, now: int, latest: dict[str, Array], before: dict[str, Array]) -> None:
    instance = node.instance
    for field, inlet in node.inlets.items():
        if (row := (before if inlet.delayed else latest).get(inlet.topic)) is not None:
            instance.inputs.put(field, row, live=True)
    instance.step(now / NANOSECONDS)
    for field, topic in node.outlets.items():
        latest[topic] = instance.outputs.rows[field].copy()
        if fault := instance.block.outputs[field].layout.fault(latest[topic]):
            raise RunError(f"{node.name} failed at t = {now / NANOSECONDS:g} s: {topic}: {fault}")


def _instants(chain: Chain, stamps: Stamps, fed: dict[str, Array]) -> Iterator[dict[str, Array]]:
    """The latest message of every topic, at each instant."""
    latest: dict[str, Array] = {}
    for index, now in enumerate(stamps.tolist()):
        before, latest = latest, latest | {topic: rows[index] for topic, rows in fed.items()}
        for node in chain.nodes:
            if now % node.period == 0:
                _step(node, now, latest, before)
        yield latest


def _attempt(chain: Chain, stamps: Stamps, speed: float) -> tuple[list[dict[str, Array]], str]:
    """The instants of a drive from this speed, and the fault that cut it short, if one did."""
    kept: list[dict[str, Array]] = []
    try:
        kept.extend(_instants(chain, stamps, drive(chain, stamps, speed)))
    except (StepError, RunError) as error:
        return kept, f"on a slippery road at {speed:g} m/s, {error}"
    finally:
        for node in chain.nodes:
            node.instance.reset()
    return kept, ""


def _longest_drive(chain: Chain, stamps: Stamps) -> list[dict[str, Array]]:
    """A block may be meant for some speeds only."""
    attempts = []
    for speed in SPEEDS:
        attempts.append(_attempt(chain, stamps, speed))
        if not attempts[-1][1]:
            return attempts[-1][0]
    instants, fault = max(attempts, key=lambda attempt: len(attempt[0]))
    if len(instants) < 2:
        raise RunError(f"no self-test can be recorded at any speed tried: {fault}")
    warn_once(f"the self-test ends after {len(instants) - 1} steps: {fault}")
    return instants


def _columns(message: Message, fresh: Array | bool, rows: list[Array]) -> Array:
    table = np.zeros((len(rows), message.end - message.start))
    table[:, 0], table[:, len(EXTRAS) :] = fresh, rows
    return table


def record(export: Export) -> Recording:
    chain = export.chain
    count = min(max(DURATION // chain.tick, FEWEST_STEPS), MOST_STEPS)
    stamps = np.arange(count + 1, dtype=np.int64) * chain.tick
    instants = _longest_drive(chain, stamps)
    stamps = stamps[: len(instants) - 1]
    inputs, expected = [stamps[:, None] / NANOSECONDS], [stamps[:, None] / NANOSECONDS]
    for message in export.ports.inputs:
        silence = np.zeros(len(message.fields))
        rows = [latest.get(message.topic, silence) for latest in instants[:-1]]
        inputs.append(_columns(message, message.topic in instants[0], rows))
    for message in export.ports.outputs:
        node = chain.writer(message.topic)
        rows = [latest[message.topic] for latest in instants[node.early :][: len(stamps)]]
        due = (stamps + node.early * chain.tick) % node.period == 0
        expected.append(_columns(message, due, rows))
    return Recording(np.hstack(inputs), np.hstack(expected))
