"""A log while it is being read: its signals, and where each of them came from."""

from dataclasses import dataclass, field
from typing import Literal

import yaml

from vd_analysis.logs.map_file import Source
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.files.units import plain_name, split_header
from vd_core.schema import Model


@dataclass(frozen=True)
class Origin:
    """What a file or a map states is never overruled. What is only presumed can be."""

    key: str  # in a map
    entry: Source  # what a map says, or would say, to read it as it has been read
    unit: str  # that it has been read in
    unit_is: Literal["stated", "presumed", "unknown"] = "stated"
    sign_is_presumed: bool = False
    either_steering: bool = False  # its name does not tell the hand wheel from the road wheels


@dataclass(frozen=True)
class Finding:
    """Something that is wrong with a log, and the entries of a map that mend it."""

    words: str
    mends: dict[str, Model | str] = field(default_factory=dict)

    def __str__(self) -> str:
        lines = " and ".join(f"`{map_line(*entry)}`" for entry in self.mends.items())
        return f"{self.words} To mend it, give --map a file with {lines}." if lines else self.words


def map_line(key: str, value: Model | str) -> str:
    plain = value if isinstance(value, str) else value.model_dump(exclude_defaults=True)
    text = yaml.safe_dump(
        [plain], default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**6
    )
    return f"{key}: {text.strip()[1:-1]}"


@dataclass
class Reading:
    run: Run
    origins: dict[str, Origin] = field(default_factory=dict)  # by signal; `time` for a table's
    offered: dict[str, str] = field(default_factory=dict)  # all that the file holds, with units
    findings: list[Finding] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)  # why a recognised channel is left out

    def get(self, name: str) -> Signal | None:
        try:
            return self.run.signals[name]
        except MissingSignalError:
            return None

    def change(self, name: str, signal: Signal) -> None:
        self.run.signals.put(name, self.run.signals.unit(name), signal)

    def leave_out(self, name: str, why: str = "") -> None:
        self.run.signals.remove(name)
        self.origins.pop(name, None)
        self.lost += [why] * bool(why)

    def find(self, finding: Finding) -> None:
        self.findings.append(finding)
        self.run.notes.append(str(finding))

    def label(self, name: str) -> str:
        """A signal as a note calls it."""
        short, source = name.rpartition(".")[2], self.origins[name].entry.source
        own = source == name or plain_name(split_header(source)[0]) == plain_name(short)
        return short if own else f"{short} ('{source}')"
