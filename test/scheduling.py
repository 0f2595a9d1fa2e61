"""A pytest plugin that keeps every core busy without disturbing the tests that mind the time.

First the `alone` tests have the machine to themselves. The `processes` tests follow, side by side.
Then one worker takes the `realtime` tests in turn. They mostly wait for the clock, so the other
workers run all the rest meanwhile, at the lowest priority.
"""

import os
import time
from pathlib import Path

import pytest

KINDS = ("alone", "processes", "realtime", "other")
PATIENCE = 900  # s from the start, after which no worker waits for another


def kind_of(item):
    return next((kind for kind in KINDS if item.get_closest_marker(kind)), "other")


def by_kind(items):
    return [[item for item in items if kind_of(item) == kind] for kind in KINDS]


@pytest.hookimpl(tryfirst=True)
def pytest_xdist_auto_num_workers(config):
    return len(os.sched_getaffinity(0)) + 1  # one of them spends much of its time waiting


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    alone, busy, timed, rest = by_kind(items)
    items[:] = [*alone, *reversed(busy), *timed, *rest]  # reversed, the long ones do not come last
    for item in (*alone, *timed):
        item.add_marker(pytest.mark.xdist_group(kind_of(item)))


def pytest_collection_finish(session):
    alone, busy, timed, _ = map(len, by_kind(session.items))
    if (alone or timed) and hasattr(session.config, "workerinput"):
        after = {"alone": 0, "processes": alone, "realtime": alone + busy, "other": alone}
        session.config.pluginmanager.register(Turns(session.config, after))


class Turns:
    """In each worker. `after` says how many `alone` and `processes` tests each kind waits for."""

    def __init__(self, config, after):
        self.after, self.deadline = after, time.monotonic() + PATIENCE
        self.finished = Path(config.option.basetemp).parent / "finished"  # a byte for each
        self.count(0)

    def count(self, tests):
        with self.finished.open("a") as file:
            file.write("." * tests)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        kind = kind_of(item)
        while self.finished.stat().st_size < self.after[kind] and time.monotonic() < self.deadline:
            time.sleep(0.05)
        if kind == "other":  # there is no way back, which is why these come last
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        try:
            return (yield)
        finally:
            self.count(kind in ("alone", "processes"))

    def pytest_sessionfinish(self, session):
        """A worker that stops early, as with -x, keeps nobody waiting."""
        if session.shouldstop or session.shouldfail:
            self.count(self.after["realtime"])
