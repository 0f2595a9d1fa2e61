"""No node can hold up another through a lock in shared memory."""

import subprocess
import sys

import pytest

from vd_core.ros.transport import LOOPBACK, over_udp
from vd_runner.processes.isolation import confined

NODE = """
import psutil
from vd_core.ros.link import run_node

def show(link):
    print([each.path for each in psutil.Process().memory_maps() if "_port" in each.path])
    return 0

run_node("probe", show)
"""


@pytest.mark.usefixtures("domain")
def test_a_node_listens_on_no_port_in_shared_memory():
    done = subprocess.run([sys.executable, "-c", NODE], capture_output=True, text=True, timeout=60)
    assert done.stdout == "[]\n" and not done.stderr


def test_a_users_own_choice_stands_on_a_network_and_ours_is_not_carried_there():
    assert not over_udp({"FASTRTPS_DEFAULT_PROFILES_FILE": "mine.xml"})
    joined = confined(confined({}), network=True)
    assert str(LOOPBACK) not in joined.values() and joined["FASTDDS_BUILTIN_TRANSPORTS"] == "UDPv4"
