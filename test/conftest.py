import os

import pytest
from hypothesis import settings

from vd_bringup.processes import local_only
from vd_bringup.supervisor import private_domain
from vd_core.vehicle import load_vehicle

os.environ.update(local_only())
os.environ.pop("ROS_DOMAIN_ID", None)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def car():
    return load_vehicle("compact")


@pytest.fixture
def domain(monkeypatch):
    """A ROS domain for this test and all that it starts."""
    with private_domain() as number:
        monkeypatch.setenv("ROS_DOMAIN_ID", number)
        yield int(number)
