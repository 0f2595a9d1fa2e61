"""Where a run's messages go, in every mode: into the bag, and into signals for the report."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from vd_analysis.run import Origin, Run
from vd_analysis.signals import Signals
from vd_analysis.verdict import Result, judge
from vd_core.errors import RunError
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, layout
from vd_runner.run_folder import BAG_FOLDER
from vd_runner.scenario import Scenario

Batch = dict[str, tuple[NDArray[np.int64], Array]]  # for each topic, stamps and rows


def divergence(topic: str, stamp: int, fault: str) -> RunError:
    return RunError(f"the run diverged at t = {stamp / NANOSECONDS:g} s: {topic}.{fault}")


def interruption(now: int) -> RunError:
    return RunError(f"the run was stopped at t = {now / NANOSECONDS:g} s")


class MessageSink:
    def __init__(
        self,
        scenario: Scenario,
        bag_in: Path | None = None,
        namespace: str = "",
        show: bool = False,
        more_types: dict[str, str] | None = None,
        verbatim: bool = False,
    ) -> None:
        """Writes a bag in the folder `bag_in`, if given. `show` draws progress on a terminal.

        A `verbatim` bag holds only what `add_raw` is given.
        """
        graph = scenario.graph
        self.scenario = scenario
        self.run = Run(scenario.name, Signals(), scenario.settings, own_settings=True)
        self.run.origin = Origin("direct")
        self._layouts = {name: layout(topic.type_name) for name, topic in graph.topics.items()}
        types = {name: topic.type_name for name, topic in graph.topics.items()}
        types = {} if verbatim else types
        self._saved, self.verbatim = 0.0, verbatim
        self.epoch = 0  # the stamp of time 0
        self.bag = None
        if bag_in:
            from vd_analysis.bags.writer import BagWriter  # here, so that only a bag pays for it

            self.bag = BagWriter(bag_in / BAG_FOLDER, types | (more_types or {}), namespace)
        self._progress = tqdm(
            total=graph.duration / NANOSECONDS,
            bar_format="{percentage:3.0f}% {bar} {n:.1f} of {total:g} s [{elapsed}<{remaining}]",
            disable=None if show else True,
            leave=False,
        )

    @contextmanager
    def writing(self) -> Iterator[None]:
        """A bag that cannot be written ends the run, and is left as it is: readable up to there."""
        try:
            yield
        except OSError as error:
            self.bag = None
            raise RunError(
                f"cannot go on recording ({error.strerror}): the bag is cut off, and readable "
                f"up to about t = {self._saved:g} s"
            ) from None

    def add_raw(self, topic: str, stamp: int, data: bytes) -> None:
        """Record a message of one of `more_types`."""
        with self.writing():
            if self.bag:
                self.bag.write(topic, stamp, data)

    def _keep(self, batch: Batch) -> None:
        for topic, (stamps, rows) in batch.items():
            time = (stamps - self.epoch) / NANOSECONDS
            self.run.signals.append(topic, self._layouts[topic].units, time, rows)

    def add(self, batch: Batch) -> None:
        """Take the messages of the next stretch of time."""
        with self.writing():
            self._keep(batch)
            if self.bag:
                self.bag.write_batch({} if self.verbatim else batch)
        latest = max((stamps[-1] for stamps, _ in batch.values() if len(stamps)), default=0)
        reached = min(latest - self.epoch, self.scenario.graph.duration) / NANOSECONDS
        self._progress.update(max(0, reached - self._saved))
        self._saved = max(self._saved, reached)

    def finish(self, failure: str = "") -> Result:
        """Close the bag and judge the run."""
        self._progress.close()
        self.run.failure = failure
        try:
            with self.writing():
                if self.bag:
                    self.bag.failure = failure
                    self.bag.close()
        except RunError as error:
            self.run.failure = "; ".join(filter(None, (failure, str(error))))
        return judge(self.run, self.scenario.criteria)
