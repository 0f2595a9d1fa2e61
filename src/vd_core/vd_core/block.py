"""The block contract: a plant or controller with no ROS, clock or I/O in it."""

import ctypes
import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, get_type_hints

import numpy as np
from pydantic import field_validator, model_validator

from vd_core.engine import compiler
from vd_core.errors import InputError, suggest
from vd_core.files.yaml_file import path_of
from vd_core.profile import read_points, takes_points
from vd_core.records import Array, Record, pack, record_dtype
from vd_core.ros.messages import Layout, layout
from vd_core.schema import Model, setting, unit_of
from vd_core.topics import TOPICS
from vd_core.vehicle import Vehicle

CLOCK_STEP = 100_000  # nanoseconds; every period is a whole number of these
_EXTRAS = [("age", np.float64), ("live", np.float64)]


def period_setting(default: float) -> Any:
    return setting(default, "s", "Time between steps; a multiple of 0.1 ms.", ge=1e-4, le=1.0)


class Parameters(Model):
    """What every block has. A block's own parameters extend this."""

    period: float = period_setting(0.002)
    input_timeout: float = setting(
        0.1, "s", "In real time, the age at which an input is stale.", ge=0.002, le=60
    )

    @field_validator("period")
    @classmethod
    def _on_the_clock(cls, period: float) -> float:
        if round(period * 1e9) % CLOCK_STEP:
            raise ValueError(f"should be a multiple of the clock step, 0.0001 s, not {period}")
        return period

    @model_validator(mode="before")
    @classmethod
    def _read_tables(cls, given: Any) -> Any:
        """Where points over time are wanted, a file's name stands for its content."""
        if not isinstance(given, dict):
            return given
        read = {
            name: cls.points_from(path_of(given[name]), name, given)
            for name, field in cls.model_fields.items()
            if takes_points(field) and isinstance(given.get(name), str)
        }
        return given | read

    @classmethod
    def points_from(cls, path: Path, name: str, given: dict[str, Any]) -> list[list[float]]:
        return read_points(path, [name], unit_of(cls.model_fields[name]))

    def silent_outputs(self) -> set[str]:
        """The outputs that, with these parameters, are left for somebody else to publish."""
        return set()

    def natural_duration(self) -> float | None:
        """How long a scenario that states no duration must run for this node's sake."""
        return None


@dataclass(frozen=True)
class Port:
    topic: str
    type_name: str
    optional: bool

    @property
    def layout(self) -> Layout:
        return layout(self.type_name)


def topic(name: str, type_name: str = "", *, optional: bool = False) -> Any:
    """Declare an input or output. Topics beyond the suite's own also need their type."""
    if not type_name and name not in TOPICS:
        raise InputError(f"topic '{name}' needs a message type; {suggest(name, TOPICS)}")
    return Port(name, type_name or TOPICS[name], optional)


class Messages:
    """Base of a block's inputs and outputs, each declared with `topic`.

    A step sees each as a record of the message's fields, `age` and `live`. An input's `live` is 1
    while it is fresh, and 0 before the first message and after a timeout. Its `age` is the time
    since its stamp in real time, and 0 in a simulation.
    """


def _ports(messages: type) -> dict[str, Port]:
    members = {name: port for cls in messages.__mro__[::-1] for name, port in vars(cls).items()}
    return {name: port for name, port in members.items() if isinstance(port, Port)}


@dataclass(frozen=True)
class Block:
    """`setup(parameters, vehicle)` gives a configuration and a first state.

    `step(time, config, state, inputs, outputs)` is then called once a period, from time 0. The
    annotations of the two functions say which parameters and messages the block has.
    A plant moves its state over the period that has just ended, under the commands given before
    now. Any other block acts on what the nodes ahead of it have published for this very instant.
    """

    name: str
    setup: Callable[[Any, Vehicle], tuple[Record, Record]]
    step: Callable[[float, Any, Any, Any, Any], None]
    plant: bool = False

    @cached_property
    def parameters(self) -> type[Parameters]:
        return next(iter(get_type_hints(self.setup).values()))  # type: ignore[no-any-return]

    @cached_property
    def inputs(self) -> dict[str, Port]:
        return _ports(get_type_hints(self.step)["inputs"])

    @cached_property
    def outputs(self) -> dict[str, Port]:
        return _ports(get_type_hints(self.step)["outputs"])

    def main(self) -> int:
        """Run as a ROS node; name `module:BLOCK.main` as a console script."""
        from vd_core.ros.node import main

        return main(self)


def load_block(module_name: str) -> Block:
    """The block that a module offers as `BLOCK`."""
    try:
        block = importlib.import_module(module_name).BLOCK
        if not (isinstance(block, Block) and block.outputs and block.parameters):
            raise TypeError("its BLOCK must be a Block with at least one output")
    except Exception as error:  # the module is the user's, and may fail in any way
        raise InputError(f"cannot load a block from '{module_name}': {error!r}") from None
    return block


def size_of(ports: dict[str, Port]) -> int:
    """How many floats hold these messages."""
    return max(1, sum(len(_EXTRAS) + len(port.layout.columns) for port in ports.values()))


class Frame:
    """The inputs or the outputs of a block: one record for the step, and a row for each message."""

    def __init__(self, ports: dict[str, Port], memory: Array) -> None:
        self.memory = memory
        self.rows: dict[str, Array] = {}
        self.starts: dict[str, int] = {}  # where each message's `live` lies, just before its row
        fields: list[tuple[Any, ...]] = []
        start = 0
        for name, port in ports.items():
            fields.append((name, record_dtype([*_EXTRAS, *port.layout.fields])))
            self.starts[name] = start + len(_EXTRAS) - 1
            start += len(_EXTRAS) + len(port.layout.columns)
            self.rows[name] = memory[self.starts[name] + 1 : start]
        self.array = memory.view(record_dtype(fields or [("unused", np.float64)]))

    def put(self, name: str, row: Array, live: bool, age: float = 0.0) -> None:
        self.rows[name][:] = row
        self.memory[self.starts[name] - 1], self.memory[self.starts[name]] = age, live


class Instance:
    """A block with its configuration, state and messages in memory, ready to step."""

    def __init__(
        self, block: Block, parameters: Parameters, vehicle: Vehicle, memory: Array | None = None
    ) -> None:
        split = size_of(block.inputs)
        memory = np.zeros(split + size_of(block.outputs)) if memory is None else memory
        self.block, self.parameters, self._vehicle = block, parameters, vehicle
        self.config, self._first_state = map(pack, block.setup(parameters, vehicle))
        self.state = self._first_state.copy()
        self.inputs = Frame(block.inputs, memory[:split])
        self.outputs = Frame(block.outputs, memory[split:])

    def _arrays(self, config: Any) -> tuple[Any, ...]:
        return config, self.state, self.inputs.array, self.outputs.array

    def _addresses(self, config: Any) -> list[int]:
        arrays = self._arrays(config)
        code = compiler.compile_step(self.block.step, tuple(array.dtype for array in arrays))
        return [code.address, *(array.ctypes.data for array in arrays)]

    @property
    def addresses(self) -> list[int]:
        """Of the compiled step, and of its four records."""
        return self._addresses(self.config)

    def _bind(self, config: Any) -> Callable[[float], None]:
        step: Callable[..., None] = self.block.step
        records = [array[0] for array in self._arrays(config)]
        if compiler.enabled():
            code, *records = self._addresses(config)
            step = ctypes.CFUNCTYPE(None, ctypes.c_double, *[ctypes.c_void_p] * 4)(code)

        def bound(time: float, _keep_alive: Any = config) -> None:
            step(time, *records)

        return bound

    @cached_property
    def step(self) -> Callable[[float], None]:
        """The step as a function of time alone."""
        return self._bind(self.config)

    def reconfigure(self, parameters: Parameters) -> None:
        """Take new parameters from the next step on. Another thread may be stepping meanwhile."""
        config, self._first_state = map(pack, self.block.setup(parameters, self._vehicle))
        self.parameters, self.config, self.step = parameters, config, self._bind(config)

    def reset(self) -> None:
        self.state[:] = self._first_state


def call_step(steps: Any, index: int, time: float) -> None:
    """Call one of several steps. Compiled, `steps` is the table of their `addresses`."""
    steps[index](time)
