"""The base of everything in a vehicle file."""

from typing import Any

from pydantic import model_validator

from vd_core.schema import Model, nested_defaults


class Part(Model):
    """A piece of a car. `null` for one of its own pieces takes that piece away."""

    def __hash__(self) -> int:
        """Designs are cached by their car, and a curve is a list."""
        return hash(self.model_dump_json())

    @model_validator(mode="before")
    @classmethod
    def _without_removed(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        removed = [name for name in nested_defaults(cls) if given.get(name) is None]
        return {key: value for key, value in given.items() if key not in removed}
