"""Runs cases on the sweep's workers, each only once.

The search depends on nothing but its plan and these outcomes. It therefore resumes by starting
again, and finds in the journal whatever it has asked for before.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import TextIO

from vd_core.files.documents import VEHICLES
from vd_studies.sweep import folder as sweep
from vd_studies.sweep.cases import Case
from vd_studies.sweep.workers import on_cluster, on_cores, run_case
from vd_studies.tune.plan import Plan, Trial, Values

Job = tuple[Trial, Values | None]


def _number(scenario: str, case: Case) -> int:
    """From its content, so that no outcome can be taken for another case's."""
    digest = sha256(json.dumps([scenario, case], sort_keys=True).encode()).digest()
    return int.from_bytes(digest[:6], "big")


@dataclass(frozen=True)
class Runner:
    plan: Plan
    done: dict[int, sweep.Outcome]
    journal: TextIO | None
    jobs: int
    scheduler: str | None
    _warm: set[str] = field(default_factory=set)

    def _outcomes(self, batch: sweep.Plan) -> Iterator[sweep.Outcome]:
        places = list(range(len(batch.cases)))
        if self.scheduler:
            yield from on_cluster(batch, places, self.scheduler)
            return
        if batch.name not in self._warm:  # each batch's workers inherit what this run has loaded
            self._warm.add(batch.name)
            yield run_case(batch.settings, places.pop(0), batch.case(0))
        if places:
            yield from on_cores(batch, places, self.jobs)

    def _work(self, scenario: str, cases: dict[int, Case]) -> None:
        settings, numbers = self.plan.scenarios[scenario], list(cases)
        batch = sweep.Plan(
            name=scenario,
            settings=settings,
            cases=list(cases.values()),
            vehicle_format=VEHICLES.newest,
        )
        for outcome in self._outcomes(batch):
            # A failure may name its place in the batch, which depends on where a search resumed.
            failure = outcome.failure.replace(f"case {outcome.case}", scenario)
            kept = outcome.model_copy(update={"case": numbers[outcome.case], "failure": failure})
            self.done[kept.case] = kept
            if self.journal:
                self.journal.write(kept.model_dump_json() + "\n")

    def run(self, jobs: Sequence[Job]) -> list[sweep.Outcome]:
        """The outcome of each case with its values, in order."""
        numbers = []
        missing: dict[str, dict[int, Case]] = {}
        for trial, values in jobs:
            case = trial.changes | self.plan.changes(trial.scenario, values)
            numbers.append(number := _number(trial.scenario, case))
            if number not in self.done:
                missing.setdefault(trial.scenario, {})[number] = case
        for scenario, cases in missing.items():
            self._work(scenario, cases)
        return [self.done[number] for number in numbers]

    def on(self, trials: Sequence[Trial], values: Values | None) -> dict[Trial, sweep.Outcome]:
        return dict(zip(trials, self.run([(trial, values) for trial in trials]), strict=True))
