"""What the API gives back for one run."""

from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from vd._arguments import Out, folder_from, names_from
from vd_analysis.export import table
from vd_analysis.report.page import write_report
from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_analysis.verdict import Check
from vd_analysis.verdict import Result as Judged
from vd_core.errors import InputError, suggest
from vd_core.records import Array
from vd_runner.reporting import with_own_passive
from vd_runner.run_folder import BAG_FOLDER, result_folder

Value = TypeVar("Value")


class UnknownNameError(KeyError):
    def __str__(self) -> str:
        return str(self.args[0])  # a KeyError would put it in quotes


class Named(dict[str, Value]):
    """A dict that answers a misspelt name with the nearest one."""

    def __missing__(self, name: str) -> Value:
        raise UnknownNameError(f"there is no '{name}'; {suggest(name, self):.300}")


class _SignalsByName(Mapping[str, Signal]):
    def __init__(self, signals: Signals) -> None:
        self._signals = signals

    def __getitem__(self, name: str) -> Signal:
        if name in self._signals:
            try:
                return self._signals[name]
            except MissingSignalError:
                raise UnknownNameError(f"'{name}' holds no finite value") from None
        elements = [each for each in self if each.startswith((f"{name}[", f"{name}."))]
        hint = f"choose from: {', '.join(elements)}" if elements else suggest(name, self)
        raise UnknownNameError(f"there is no signal '{name}'; {hint:.300}")

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._signals

    def __iter__(self) -> Iterator[str]:
        return iter(self._signals)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        topics = dict.fromkeys(name.partition(".")[0] for name in self)
        return f"<{len(self)} signals of {', '.join(topics)}>"


class Result:
    """A run with its verdict, metrics and signals, as `vd.run` and `vd.analyze` give it."""

    name: str
    """The scenario's, or the recording's."""
    verdict: str
    """`pass`, `fail`, `incomplete`, `unchecked` or `broken`."""
    status: int
    """The exit status that the command would give."""
    failure: str
    """Why a broken run ended early; otherwise empty."""
    reasons: list[str]
    """Why the run is `incomplete`, in sentences."""
    notes: list[str]
    """What was assumed, derived or lost."""
    metrics: dict[str, float]
    """Every metric that could be measured."""
    checks: list[Check]
    """The scenario's checks, each with its value, limits and status."""
    baseline: "Result | None"
    """The run of the scenario's `baseline` variant; or in a saved run, of its passive one."""
    folder: Path | None
    """Where the run or its report was saved, if it was."""

    def __init__(self, judged: Judged, folder: Path | None = None) -> None:
        self._judged, self.folder = judged, folder and folder.absolute()
        self.name, self.failure, self.notes = judged.run.name, judged.run.failure, judged.run.notes
        self.verdict, self.status, self.checks = judged.verdict, judged.status, judged.checks
        self.reasons = list(judged.reasons)
        self.metrics = Named({name: metric.value for name, metric in judged.metrics.items()})
        self.baseline = Result(judged.baseline) if judged.baseline else None

    @cached_property
    def _whole(self) -> Judged:
        return self._judged

    @property
    def signals(self) -> Mapping[str, Signal]:
        """Each signal at its own times, under a name such as `state/wheels.load[0]`."""
        return _SignalsByName(self._whole.run.signals)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each metric and signal."""
        signals = self._whole.run.signals
        units = {name: metric.unit for name, metric in self._judged.metrics.items()}
        return Named(units | {name: signals.unit(name) for name in signals})

    @property
    def settings(self) -> dict[str, Any]:
        """The resolved scenario, as in a run's scenario.yaml; empty for a log that has none."""
        return deepcopy(self._judged.run.settings)

    def table(self, *patterns: str | Iterable[str], rate: float | None = None) -> dict[str, Array]:
        """`time` and the signals that match, or all, as columns for `pandas.DataFrame`."""
        names = [name for given in patterns for name in names_from(given, "table")]
        return table(self._whole.run, *names, rate=rate)

    def save_report(self, out: Out) -> Path:
        """Write report.html and metrics.json in a new folder, and give the page's path."""
        with result_folder(folder_from(out), f"{self.name}-report") as folder:
            write_report(with_own_passive(self._whole), folder)
        return folder / "report.html"

    def __repr__(self) -> str:
        return "\n".join(filter(None, (str(self._judged), self.failure)))


class RecordedResult(Result):
    """Of a run on ROS. The recorder has judged it, so its bag is read only if it is asked for."""

    @cached_property
    def _whole(self) -> Judged:
        from vd_analysis.loading import load

        if not (self.folder and (self.folder / BAG_FOLDER).exists()):
            raise InputError(f"{self.name}: this run on ROS has no bag, and so no signals")
        recorded = load(self.folder).truth_first()
        return replace(self._judged, run=replace(self._judged.run, signals=recorded.signals))

    def _leave_folder(self, recorded: bool) -> None:
        """Take what the folder holds, before it is deleted."""
        if recorded:
            _ = self._whole
        self.folder = None
