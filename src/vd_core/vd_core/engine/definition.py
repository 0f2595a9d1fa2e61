"""What the engine knows of a block. `vd_core.block.Block` adds the way to start it on ROS."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_type_hints

from vd_core.errors import InputError
from vd_core.parameters import Parameters
from vd_core.ports import Port, ports_of
from vd_core.records import Record
from vd_core.schema import Model
from vd_core.vehicle import Vehicle


@dataclass(frozen=True)
class BlockDefinition:
    name: str
    setup: Callable[[Any, Vehicle], tuple[Record | Model, Record | Model]]
    step: Callable[[float, Any, Any, Any, Any], None]
    plant: bool = False

    @cached_property
    def parameters(self) -> type[Parameters]:
        if not (hints := [h for name, h in get_type_hints(self.setup).items() if name != "return"]):
            raise TypeError("its setup's first argument needs its Parameters class as annotation")
        return hints[0]  # type: ignore[no-any-return]

    @cached_property
    def inputs(self) -> dict[str, Port]:
        return self._ports("inputs")

    @cached_property
    def outputs(self) -> dict[str, Port]:
        return self._ports("outputs")

    def _ports(self, argument: str) -> dict[str, Port]:
        if argument not in (hints := get_type_hints(self.step)):
            raise TypeError(
                f"its step needs an argument `{argument}`, annotated with its Messages class"
            )
        return ports_of(hints[argument])


def load_block(module_name: str) -> BlockDefinition:
    """The block that a module offers as `BLOCK`."""
    try:
        block = importlib.import_module(module_name).BLOCK
        if not (isinstance(block, BlockDefinition) and block.outputs and block.parameters):
            raise TypeError("its BLOCK must be a Block with at least one output")
        _ = block.inputs
    except Exception as error:  # the module is the user's, and may fail in any way
        raise InputError(f"cannot load a block from '{module_name}': {error!r}") from None
    return block
