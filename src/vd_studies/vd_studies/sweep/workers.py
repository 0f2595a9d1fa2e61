"""Runs cases on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from vd_core.engine.compiler import assume_fixed_code
from vd_core.engine.stopping import end_with_parent, undisturbed, undoing
from vd_core.errors import InputError, RunError, VdError
from vd_runner.direct import DirectRun
from vd_runner.lean import measure
from vd_runner.overrides import overrides_of
from vd_runner.scenario import rebuild
from vd_studies.sweep.cases import Case
from vd_studies.sweep.folder import Outcome, Plan

MAX_JOBS = 1024
WAIT_FOR_WORKERS = 120  # s that a cluster may be without any
Item = TypeVar("Item")
Answer = TypeVar("Answer")
_inherited: list[Any] = []  # by forked workers, which so need nothing pickled but their answers


def job_count(jobs: int | None) -> int:
    """One for each core, unless it is given."""
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"--jobs: should be from 1 to {MAX_JOBS}")
    return jobs or len(os.sched_getaffinity(0))


def run_case(settings: dict[str, Any], number: int, case: Case) -> Outcome:
    try:
        scenario = rebuild(settings, f"case {number}", overrides_of(case))
        scenario.check_vehicles()
        result = measure(scenario)
    except OSError:
        raise  # the machine's fault, not the case's
    except Exception as error:  # a user's block may fail in any way, and only its case is lost
        failure = str(error) if isinstance(error, VdError) else repr(error)
        return Outcome(case=number, verdict="broken", failure=failure)
    metrics = {name: metric.value for name, metric in result.metrics.items()}
    return Outcome(
        case=number,
        verdict=result.verdict,
        failure=result.run.failure,
        metrics=metrics,
        reason=" ".join(result.reasons),
    )


def _run_planned(plan: Plan, number: int) -> Outcome:
    return run_case(plan.settings, number, plan.case(number))


def _lost(number: int) -> Outcome:
    return Outcome(case=number, verdict="broken", failure="it ends the worker that runs it")


def _begin_worker(work: Callable[[int], Any]) -> None:
    _inherited[:] = [work]
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    end_with_parent()
    assume_fixed_code()


def _end_workers(pool: ProcessPoolExecutor) -> None:
    """By force, or a long case would hold up Ctrl-C."""
    for worker in list(pool._processes.values()):
        worker.kill()


@contextmanager
def _pool(jobs: int, work: Callable[[int], Any]) -> Iterator[ProcessPoolExecutor]:
    """Its workers answer `_work_on` with `work`."""
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _begin_worker, (work,))
    try:
        with undoing(partial(_end_workers, pool), on=None):
            with undisturbed():  # Python drops a Ctrl-C that arrives while it forks
                pool.submit(int)
            yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _one_pool(plan: Plan, waiting: deque[int], jobs: int, lost: list[int]) -> Iterator[Outcome]:
    """Until nothing waits or a worker dies. The cases then under way are added to `lost`."""
    running: dict[Future[Outcome], int] = {}
    with _pool(jobs, partial(_run_planned, plan)) as pool:
        with suppress(BrokenProcessPool):
            while waiting or running:
                while waiting and len(running) < 2 * jobs:
                    job = pool.submit(_work_on, waiting[0])
                    running[job] = waiting.popleft()
                for job in wait(running, return_when=FIRST_COMPLETED).done:
                    yield job.result()
                    del running[job]
        lost += running.values()


def _work_on(index: int) -> Any:
    return _inherited[0](index)


def spread(
    function: Callable[[Item], Answer], items: Sequence[Item], jobs: int
) -> Generator[Answer, None, None]:
    """The function of each item, in order. The first is worked out here, which compiles for all."""
    yield from map(function, items[:1])
    if jobs == 1 or len(items) < 3 or multiprocessing.current_process().daemon:
        yield from map(function, items[1:])
        return
    try:
        with _pool(min(jobs, len(items)), lambda index: function(items[index])) as pool:
            yield from pool.map(_work_on, range(1, len(items)))
    except BrokenProcessPool:
        raise RunError("a worker process died; is the machine short of memory?") from None


def on_cores(plan: Plan, numbers: list[int], jobs: int) -> Iterator[Outcome]:
    """After a worker's death, each case that was under way is tried once more, alone."""
    if multiprocessing.current_process().daemon:  # as in a pool: it cannot have workers
        yield from (_run_planned(plan, number) for number in numbers)
        return
    waiting = deque(numbers)
    with suppress(Exception):  # load the compiled steps once, for the workers to inherit
        DirectRun(plan.scenario(numbers[0]))
    while waiting:
        suspects: list[int] = []
        yield from _one_pool(plan, waiting, min(jobs, len(waiting)), suspects)
        for number in suspects:
            yield from list(_one_pool(plan, deque([number]), 1, [])) or [_lost(number)]


def on_cluster(plan: Plan, numbers: list[int], address: str) -> Iterator[Outcome]:
    """Dask itself gives the cases of a lost worker to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install vd's 'dask' extra") from None
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers: {error}") from None
    waiting = deque(numbers)
    running: dict[Any, int] = {}
    with client:
        try:
            while waiting or running:
                client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS)
                while waiting and len(running) < 8 * max(1, len(client.nthreads())):
                    number = waiting.popleft()
                    job = partial(run_case, plan.settings, number, plan.case(number))
                    running[client.submit(job, pure=False)] = number
                with suppress(distributed.TimeoutError):
                    distributed.wait(list(running), 1, "FIRST_COMPLETED")
                for future in [future for future in running if future.done()]:
                    number = running.pop(future)
                    try:
                        yield future.result(timeout=WAIT_FOR_WORKERS)
                    except distributed.KilledWorker:
                        yield _lost(number)
        except Exception as error:
            raise RunError(f"the cluster failed ({error!r:.200}); run again to resume") from None
