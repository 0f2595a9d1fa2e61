"""A block's parameters as ROS parameters."""

from typing import Any

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult

from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.files.documents import merge
from vd_core.files.yaml_file import dump_yaml, parse_yaml
from vd_core.parameters import Parameters
from vd_core.schema import leaves, nest, unit_of, validate

FIXED = ("period", "input_timeout")  # timers and guards are made once


def _to_ros(value: Any) -> Any:
    """ROS has no nested or empty lists, so those travel as YAML text."""
    if isinstance(value, list) and value and all(isinstance(v, int | float) for v in value):
        return [float(item) for item in value]
    return value if isinstance(value, bool | int | float | str) else dump_yaml(value).strip()


def with_changes(
    model: type[Parameters], base: dict[str, Any], changes: dict[str, Any], node: str
) -> Parameters:
    """Validate the parameters that result when ROS values, under dotted names, replace some."""
    for name, value in changes.items():
        if isinstance(value, str) and value.startswith(("[", "{", "-", "null")):
            value = parse_yaml(value, name)
        elif not isinstance(value, bool | int | float | str | None):
            value = list(value)
        base = merge(base, nest(name.split("."), value))
    return validate(model, base, "ROS parameters", node)


def offer(node: Any, instance: Instance) -> None:
    """Declare the parameters, and let them change while the node runs."""

    def change(requested: list[Any]) -> Any:
        changes = {given.name: given.value for given in requested if given.name != "use_sim_time"}
        current = instance.parameters
        try:
            wanted = with_changes(
                type(current), current.model_dump(mode="json"), changes, node.get_name()
            )
            instance.reconfigure(wanted)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    for name, field, value in leaves(instance.parameters):
        unit = f" [{unit_of(field)}]" if unit_of(field) else ""
        descriptor = ParameterDescriptor(
            description=f"{field.description}{unit}", dynamic_typing=True, read_only=name in FIXED
        )
        node.declare_parameter(name, _to_ros(value), descriptor, ignore_override=True)
    node.add_on_set_parameters_callback(change)
