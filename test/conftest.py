import os
import signal
import subprocess
import sys

import pytest
from hypothesis import settings

from vd_core.vehicle import load_vehicle
from vd_runner.processes.isolation import discovery
from vd_runner.processes.supervisor import private_domain

os.environ.update(discovery())
os.environ.pop("ROS_DOMAIN_ID", None)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def example(monkeypatch):
    """Makes a copy of the example importable in this process alone, and gives its scenario."""

    def use(folder):
        monkeypatch.syspath_prepend(folder)
        sys.modules.pop("yaw_damper", None)  # it may be the other copy
        return folder / "damped.yaml"

    return use


@pytest.fixture
def ctrl_c():
    """SIGINT raises, also where the tests were started in the background, which ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def car():
    return load_vehicle("compact")


@pytest.fixture
def domain(monkeypatch):
    """A ROS domain for this test and all that it starts."""
    with private_domain() as number:
        monkeypatch.setenv("ROS_DOMAIN_ID", number)
        yield int(number)


@pytest.fixture
def spy(domain):
    from spy import Spy

    spy = Spy(domain)
    yield spy
    spy.close()


@pytest.fixture
def start():
    """Starts commands in the background, and ends them after the test."""
    started = []

    def start(*command, **options):
        started.append(subprocess.Popen(list(map(str, command)), start_new_session=True, **options))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
