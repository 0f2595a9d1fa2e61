"""Many runs of one scenario."""

import shlex
from collections import Counter
from contextlib import nullcontext
from dataclasses import dataclass
from math import nan
from pathlib import Path
from typing import Any

from tqdm import tqdm

from vd._arguments import (
    Out,
    Overrides,
    PathLike,
    Vary,
    assignments_from,
    axes_from,
    check_out,
    file_from,
    folder_from,
    path_from,
    source_from,
    whole_number,
)
from vd._results import Named, Result
from vd._runs import simulate
from vd_core.engine.stopping import advising
from vd_runner.ros_parameters import with_params_file
from vd_studies.sweep.digests import refuse_edits
from vd_studies.sweep.folder import (
    Outcome,
    Plan,
    check_place,
    journal,
    read_outcomes,
    read_plan,
    sweep_folder,
)
from vd_studies.sweep.planning import plan_sweep
from vd_studies.sweep.summary import columns_of, summarise
from vd_studies.sweep.workers import job_count, on_cluster, on_cores


@dataclass(frozen=True)
class Case:
    """One run of a sweep."""

    number: int
    """Its place in the sweep, from 0."""
    values: dict[str, Any]
    """What each varied key was set to."""
    verdict: str
    """As a `Result`'s. A case with invalid values is `broken`."""
    failure: str
    """Why it broke; otherwise empty."""
    metrics: dict[str, float]
    """Every metric that could be measured."""


class Sweep:
    """The cases of a sweep, as `vd.sweep` and `vd.open_sweep` give them."""

    folder: Path | None
    """Where it is saved, if it is."""

    def __init__(self, plan: Plan, folder: Path | None) -> None:
        self._plan, self._as_given, self.folder = plan, folder, folder and folder.absolute()
        self._done = read_outcomes(folder) if folder else {}

    @property
    def _outcomes(self) -> list[Outcome]:
        return [
            self._done[number] for number in range(len(self._plan.cases)) if number in self._done
        ]

    @property
    def cases(self) -> list[Case]:
        """Those that have run, in order."""
        return [
            Case(o.case, dict(self._plan.cases[o.case]), o.verdict, o.failure, Named(o.metrics))
            for o in self._outcomes
        ]

    @property
    def status(self) -> int:
        """The exit status that the command would give."""
        return int(any(outcome.verdict in ("broken", "fail") for outcome in self._outcomes))

    def table(self) -> dict[str, list[Any]]:
        """The columns of cases.csv, for `pandas.DataFrame`. A metric that is missing is NaN."""
        return Named(columns_of(self._plan, self._outcomes, nan))

    def run_case(self, number: int, *, out: Out | None = None, verbose: bool = False) -> Result:
        """Run one case again, to the same numbers, and now with its signals."""
        check_out(out)
        return simulate(self._plan.scenario(whole_number(number, "number")), out, verbose)

    def _way_on(self, folder: Path | None) -> str:
        if not (folder and folder.is_dir() and (done := len(read_outcomes(folder)))):
            return ""
        again = f"vd sweep {shlex.quote(str(folder))}"
        return f"{done} of {len(self._plan.cases)} cases are done; resume with: {again}"

    def resume(
        self, *, jobs: int | None = None, scheduler: str | None = None, verbose: bool = False
    ) -> "Sweep":
        """Run the cases that are left, and give this sweep. The options are `vd.sweep`'s."""
        plan, folder, count = (
            self._plan,
            self.folder,
            job_count(None if jobs is None else whole_number(jobs, "jobs")),
        )
        if self._as_given and self._as_given.absolute() == folder:
            folder = self._as_given  # shorter in the messages
        saving = journal(folder) if folder else nullcontext((self._done, None))
        with saving as (self._done, file), advising(lambda: self._way_on(folder)):
            if left := [number for number in range(len(plan.cases)) if number not in self._done]:
                plan.check_files()
                if folder and self._done:
                    refuse_edits(plan.digests, plan.digests_now(), folder)
                source = (
                    on_cluster(plan, left, scheduler) if scheduler else on_cores(plan, left, count)
                )
                total, hidden = len(plan.cases), None if verbose else True
                for outcome in tqdm(source, None, total, initial=total - len(left), disable=hidden):
                    self._done[outcome.case] = outcome
                    if file:
                        file.write(outcome.model_dump_json() + "\n")
            summary = summarise(plan, self._outcomes, folder) if folder else repr(self)
        if verbose:
            print(summary + (f"\nreport: {folder / 'report.html'}" if folder else ""))
        return self

    def __repr__(self) -> str:
        counts = Counter(outcome.verdict for outcome in self._outcomes)
        counts["not run"] = len(self._plan.cases) - counts.total()
        return f"{self._plan.name}: " + ", ".join(f"{n} {word}" for word, n in counts.items() if n)


def sweep(
    scenario: PathLike,
    vary: Vary,
    overrides: Overrides | None = None,
    *,
    params_file: PathLike | None = None,
    samples: int | None = None,
    seed: int = 0,
    out: Out | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    verbose: bool = False,
) -> Sweep:
    """Run every combination of some values, as `vd sweep` does.

    Args:
        scenario: A name from `vd list`, or a YAML file.
        vary: For each key a list or array of values, or a text as `--vary` takes it, such as
            `"uniform(0.5, 1)"`.
        overrides: Changes that all the cases share.
        params_file: A ROS parameter file for all the cases. The overrides outrank it.
        samples: How many draws of the random keys each combination gets.
        seed: Of those draws.
        out: A new or empty folder, or True for one under `runs/`. In the folder of this same
            sweep, it resumes. Without it nothing is saved.
        jobs: How many local workers; by default one for each core.
        scheduler: The address of a Dask cluster to run on instead.
        verbose: Show the progress, and print the summary.
    """
    count, draws = (
        job_count(None if jobs is None else whole_number(jobs, "jobs")),
        None if samples is None else whole_number(samples, "samples"),
    )
    if out is not None:
        check_place(folder_from(out))
    changes, seed = assignments_from(overrides), whole_number(seed, "seed")
    source = source_from(scenario)
    changes = with_params_file(file_from(params_file, "params_file"), source, changes)
    plan = plan_sweep(source, axes_from(vary), changes, draws, seed)
    with nullcontext() if out is None else sweep_folder(plan, folder_from(out)) as folder:
        return Sweep(plan, folder).resume(jobs=count, scheduler=scheduler, verbose=verbose)


def open_sweep(folder: PathLike) -> Sweep:
    """A saved sweep, with the cases that it has finished. This runs and changes nothing."""
    path = path_from(folder, "folder")
    return Sweep(read_plan(path), path)
