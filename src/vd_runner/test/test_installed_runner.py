"""For `colcon test`: the installed scenarios find their blocks, vehicles, roads and cycles."""

import pytest

from vd_runner.catalogue import SCENARIOS
from vd_runner.scenario import load_scenario


@pytest.mark.parametrize("name", SCENARIOS.names())
def test_each_input_of_a_built_in_scenario_has_a_publisher(name):
    graph = load_scenario(name).graph
    wires = [wire for node in graph.nodes.values() for wire in node.inputs.values()]
    assert wires and all(graph.topics[wire.topic].publisher in graph.nodes for wire in wires)
