"""A chain under a name, with all that its C library and its FMU have in common."""

from dataclasses import dataclass
from functools import cached_property

from vd_analysis.report.about import vehicle_facts
from vd_core.files.yaml_file import dump_yaml
from vd_core.ros.messages import NANOSECONDS
from vd_core.version import version
from vd_export.c_text import MAX_NAME, check_name
from vd_export.chain import Chain, cut
from vd_export.ports import Ports
from vd_export.step_code import portable_step
from vd_export.tables import Tables, tabulate
from vd_runner.scenario import Scenario


@dataclass(frozen=True)
class Export:
    name: str  # with which its names in C begin
    chain: Chain
    steps: dict[str, str]  # LLVM's text of each node's step, by its symbol

    @cached_property
    def ports(self) -> Ports:
        return Ports.of(self.chain)

    @cached_property
    def tables(self) -> Tables:
        return tabulate(self.chain, self.ports)

    @property
    def period(self) -> float:
        return self.chain.tick / NANOSECONDS

    @property
    def instance_size(self) -> int:
        """In bytes, without the few of the status."""
        return 8 * (self.ports.outputs[-1].end + self.tables.memory_words)

    @cached_property
    def title(self) -> str:
        facts = vehicle_facts(self.chain.scenario.settings) or {}
        car = facts["name"] or "a vehicle"
        plants = any(node.instance.block.plant for node in self.chain.nodes)
        changed = ", changed by plant_vehicle" * bool(plants and facts["simulated_differs"])
        nodes = ", ".join(node.name for node in self.chain.nodes)
        return f"{nodes} for {car} ({facts['mass']:g} kg{changed})"

    @property
    def settings(self) -> str:
        """As a scenario file."""
        return dump_yaml(self.chain.scenario.settings)

    @property
    def facts(self) -> dict[str, object]:
        """Those that every template may use."""
        return {"name": self.name, "title": self.title, "period": self.period, "version": version()}


def prepare(scenario: Scenario, nodes: list[str], name: str | None = None) -> Export:
    """Set these nodes up and compile them. A node that cannot be exported is refused here."""
    if name is None:
        name = f"vd_{nodes[0]}"[:MAX_NAME] if len(nodes) == 1 else "vd_chain"
    check_name(name)
    chain = cut(scenario, nodes)
    symbols = {f"{name}_node_{index}": node for index, node in enumerate(chain.nodes)}
    steps = {
        symbol: portable_step(node.name, node.instance.code, symbol)
        for symbol, node in symbols.items()
    }
    return Export(name, chain, steps)
