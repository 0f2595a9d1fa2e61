"""A pytest plugin that repeats a real-time test if it failed while the machine was not running.

The host of a virtual machine can take its cores away for longer than a node's input timeout, and
Linux counts that time as stolen. Any other failure stands, and so does a third one.
"""

import psutil
import pytest

TIMEOUT = 0.1  # s; the nodes' own


class Stalled:
    """True if that much time was stolen since `begin`."""

    def begin(self):
        self.before = psutil.cpu_times().steal

    def __bool__(self):
        return psutil.cpu_times().steal - self.before > TIMEOUT


STALLED = Stalled()


def pytest_collection_modifyitems(items):
    STALLED.begin()
    for item in items:
        if item.get_closest_marker("realtime"):
            item.add_marker(pytest.mark.flaky(reruns=2, condition=STALLED))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    STALLED.begin()
