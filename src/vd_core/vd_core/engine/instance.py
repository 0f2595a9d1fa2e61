"""A block in memory, with its configuration, state and messages, ready to step."""

import ctypes
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from vd_core.engine import compiler
from vd_core.engine.definition import BlockDefinition
from vd_core.engine.machine_code import Step, step_address
from vd_core.engine.raising import Catcher, StepError
from vd_core.parameters import Parameters
from vd_core.ports import Port
from vd_core.records import Array, MessageRecord, pack, record_dtype
from vd_core.ros.messages import NANOSECONDS
from vd_core.vehicle import Vehicle

_EXTRAS = [(name, np.float64) for name in MessageRecord.__annotations__]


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
        self,
        block: BlockDefinition,
        parameters: Parameters,
        vehicle: Vehicle,
        memory: Array | None = None,
    ) -> None:
        split = size_of(block.inputs)
        memory = np.zeros(split + size_of(block.outputs)) if memory is None else memory
        self.block, self.parameters, self._vehicle = block, parameters, vehicle
        self.name = block.name  # for messages; a node gives it its own
        self.config, self._first_state = map(pack, block.setup(parameters, vehicle))
        self.state = self._first_state.copy()
        self.inputs = Frame(block.inputs, memory[:split])
        self.outputs = Frame(block.outputs, memory[split:])

    def _arrays(self, config: Any) -> tuple[Any, ...]:
        return config, self.state, self.inputs.array, self.outputs.array

    def _code(self, config: Any) -> Step:
        return Step(self.block.step, tuple(array.dtype for array in self._arrays(config)))

    @property
    def code(self) -> Step:
        """What has to be compiled."""
        return self._code(self.config)

    def _addresses(self, config: Any) -> list[int]:
        code = step_address(*self._code(config))
        return [code, *(array.ctypes.data for array in self._arrays(config))]

    @property
    def addresses(self) -> list[int]:
        """Of the compiled step, and of its four records."""
        return self._addresses(self.config)

    def _bind(self, config: Any) -> Callable[[float], None]:
        step: Callable[..., None] = self.block.step
        records = [array[0] for array in self._arrays(config)]
        if compiler.enabled():
            code, *records = self._addresses(config)
            # It keeps Python's lock, which another thread would not give back for a while.
            step = ctypes.PYFUNCTYPE(None, ctypes.c_double, *[ctypes.c_void_p] * 4)(code)

        catcher = Catcher()

        def bound(time: float, _keep_alive: Any = config) -> None:
            with catcher:
                step(time, *records)
            if catcher.error:
                raise StepError(self.name, time, catcher.error)

        return bound

    @cached_property
    def step(self) -> Callable[[float], None]:
        """The step as a function of time alone."""
        return self._bind(self.config)

    def wants(self, member: str) -> bool:
        """Whether this input must come, so that silence from the start is a fault."""
        return not self.block.inputs[member].optional or member in self.parameters.wanted_inputs()

    def timeout_for(self, period: int) -> float:
        """In seconds, for an input whose publisher has this period in nanoseconds."""
        return max(self.parameters.input_timeout, 3 * period / NANOSECONDS)

    def reconfigure(self, parameters: Parameters) -> None:
        """Take new parameters from the next step on. Another thread may be stepping meanwhile."""
        config, self._first_state = map(pack, self.block.setup(parameters, self._vehicle))
        self.parameters, self.config, self.step = parameters, config, self._bind(config)

    def reset(self) -> None:
        self.state[:] = self._first_state
