"""A search for the parameters with which scenarios pass."""

import os
import shlex
from collections.abc import Iterable
from contextlib import nullcontext
from numbers import Real
from pathlib import Path
from typing import Any

from vd._arguments import (
    Out,
    Overrides,
    PathLike,
    Vary,
    assignments_from,
    axes_from,
    file_from,
    folder_from,
    path_from,
    ranges_from,
    source_from,
    whole_number,
)
from vd_core.engine.stopping import advising
from vd_core.errors import InputError, counted
from vd_studies.sweep.folder import Outcome, check_place, journal, read_outcomes
from vd_studies.sweep.workers import job_count
from vd_studies.tune.files import PARAMS_FILE
from vd_studies.tune.page import write_results
from vd_studies.tune.plan import PLAN_FILE, Plan, resumed, tuning_folder, warn_of_edited_sources
from vd_studies.tune.planning import MARGIN, Request, check_budget, plan_tuning
from vd_studies.tune.progress import showing
from vd_studies.tune.runs import Runner
from vd_studies.tune.search import Found, search
from vd_studies.tune.summary import as_json, as_text
from vd_studies.tune.trials import Variations


class Tuning:
    """What `vd.tune` has found. Printing it gives the command's tables."""

    verdict: str
    """`pass` if every case passes with the values, the held-out ones too; otherwise `fail`."""
    values: dict[str, float]
    """The value of each varied key, in SI units."""
    overrides: dict[str, Any]
    """What the parameter file holds, as overrides for `vd.run`."""
    cases: list[dict[str, Any]]
    """Each case's `scenario`, `variation`, `changes` and `held_out`, with its verdict and metrics
    under `before` and `after`."""
    failures: list[str]
    """Why the verdict is `fail`, in sentences."""
    folder: Path | None
    """Where it is saved, if it is."""
    params_file: Path | None
    """The ROS parameter file in that folder."""

    def __init__(self, found: Found, folder: Path | None) -> None:
        data, self._found = as_json(found), found
        self.verdict, self.values = data["verdict"], data["values"]
        self.overrides, self.cases = data["parameters"], data["cases"]
        self.failures, self.folder = data["failures"], folder and folder.absolute()
        self.params_file = self.folder and self.folder / PARAMS_FILE

    @property
    def status(self) -> int:
        """The exit status that the command would give."""
        return int(self.verdict != "pass")

    def __repr__(self) -> str:
        return as_text(self._found)


def _way_on(folder: Path | None) -> str:
    if not (folder and folder.is_dir() and (done := len(read_outcomes(folder)))):
        return ""
    return f"{counted(done, 'run')} saved; resume with: vd tune {shlex.quote(str(folder))}"


def _whole(value: int | None, name: str) -> int | None:
    return None if value is None else whole_number(value, name)


def _work(plan: Plan, folder: Path | None, jobs: int, scheduler: str | None, show: bool) -> Tuning:
    saving = journal(folder) if folder else nullcontext((dict[int, Outcome](), None))
    with saving as (done, file), advising(lambda: _way_on(folder)):
        with showing(plan, show) as tell:
            found = search(plan, Runner(plan, done, file, jobs, scheduler), tell)
        commands = write_results(found, folder) if folder else []
    tuning = Tuning(found, folder)
    if show:
        print(tuning)
    if show and folder:
        purpose = "To see how the values fail" if tuning.status else "To use the values"
        print(f"\n{purpose}:", *commands, sep="\n  ")
        print(f"report: {folder / 'report.html'}")
    return tuning


def tune(
    scenarios: PathLike | Iterable[PathLike],
    vary: Vary,
    overrides: Overrides | None = None,
    *,
    params_file: PathLike | None = None,
    minimise: str | None = None,
    maximise: str | None = None,
    across: Vary | None = None,
    held_out: Vary | None = None,
    samples: int | None = None,
    variations: bool = True,
    margin: float = MARGIN,
    budget: int | None = None,
    seed: int = 0,
    out: Out | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    verbose: bool = False,
) -> Tuning:
    """Find controller parameters with which scenarios pass on cars that differ, as `vd tune` does.

    Args:
        scenarios: One or several names from `vd list`, or YAML files.
        vary: For each key its lowest and highest value, as `(0.05, 0.4)` or `"10ms:0.2s"`.
        overrides: Changes to all the scenarios.
        params_file: A ROS parameter file to start from. The overrides outrank it.
        minimise: A metric, or `SCENARIO:METRIC`, to make as small as the checks allow.
        maximise: The same, to make it as large.
        across: Your own variations in place of the usual ones, as `vd.sweep` takes its `vary`.
        held_out: Your own cases to report on without tuning on them, likewise.
        samples: How many draws the random keys of those two get.
        variations: False leaves out the usual variations, and the held-out cases among them.
        margin: The room to aim for at each limit, in per cent of that limit.
        budget: The most sets of values to try.
        seed: Of the search, and of the held-out cases.
        out: A new or empty folder, or True for one under `runs/`. In the folder of this same
            tuning, it resumes. Without it nothing is saved.
        jobs: How many local workers; by default one for each core.
        scheduler: The address of a Dask cluster to run on instead.
        verbose: Show the progress, and print the result.
    """
    count = job_count(_whole(jobs, "jobs"))
    if out is not None:
        check_place(folder_from(out), PLAN_FILE)
    if not isinstance(margin, Real):
        raise InputError(f"margin: should be a number, not {margin!r:.60}")
    if not all(isinstance(metric, str | None) for metric in (minimise, maximise)):
        raise InputError("minimise and maximise take the name of one metric")
    one = isinstance(scenarios, str | os.PathLike) or not isinstance(scenarios, Iterable)
    sources: Any = [scenarios] if one else scenarios
    own, unseen = (axes_from(axes) if axes else [] for axes in (across, held_out))
    request = Request(
        sources=list(map(source_from, sources)),
        vary=ranges_from(vary),
        overrides=assignments_from(overrides),
        params_file=file_from(params_file, "params_file"),
        variations=Variations(own, unseen, _whole(samples, "samples"), variations),
        minimise=minimise,
        maximise=maximise,
        margin=float(margin),
        budget=_whole(budget, "budget"),
        seed=whole_number(seed, "seed"),
    )
    plan = plan_tuning(request)
    with nullcontext() if out is None else tuning_folder(plan, folder_from(out)) as folder:
        return _work(plan, folder, count, scheduler, verbose)


def resume_tuning(
    folder: PathLike,
    *,
    budget: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    verbose: bool = False,
) -> Tuning:
    """Finish a saved tuning, or read a finished one. The options are `vd.tune`'s.

    With a greater `budget` than it had, the search goes on.
    """
    path = path_from(folder, "folder")
    count, budget = job_count(_whole(jobs, "jobs")), _whole(budget, "budget")
    check_budget(budget)
    warn_of_edited_sources(plan := resumed(path, budget))
    return _work(plan, path, count, scheduler, verbose)
