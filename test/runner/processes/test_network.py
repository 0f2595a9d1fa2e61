"""Lockstep across namespaces and across hosts."""

import os
import shutil
import subprocess

import pytest

from helpers import VD, direct_messages, messages, sets

pytestmark = pytest.mark.processes
SHORT = sets("duration=1")


@pytest.mark.usefixtures("domain")
def test_two_cars_in_one_domain_do_not_hear_each_other(tmp_path, start):
    cars = {"a": "driver.steering=0.1", "b": "driver.steering=-0.2"}
    runs = [
        start(
            *VD,
            "run",
            "braking_step_240",
            "--out",
            tmp_path / name,
            "--namespace",
            name,
            *SHORT,
            *sets(steering),
        )
        for name, steering in cars.items()
    ]
    assert [run.wait(200) for run in runs] == [0, 0]
    for name, steering in cars.items():
        alone = direct_messages("braking_step_240", "duration=1", steering, namespace=name)
        assert messages(tmp_path / name) == alone


@pytest.fixture
def hosts():
    """Two network namespaces, joined to each other and to nothing else."""
    names = [f"vd{os.getpid()}{side}" for side in "ab"]
    if not shutil.which("ip") or subprocess.call(["ip", "netns", "add", names[0]]):
        pytest.skip("making network namespaces needs root and iproute2")
    try:
        commands = [
            f"netns add {names[1]}",
            f"link add lan netns {names[0]} type veth peer lan netns {names[1]}",
        ]
        for number, name in enumerate(names, 1):
            inside = (
                f"address add 10.77.0.{number}/24 dev lan",
                "link set lan up",
                "link set lo up",
                "route add 224.0.0.0/4 dev lan",
            )
            commands += [f"-n {name} {command}" for command in inside]
        for command in commands:
            subprocess.run(["ip", *command.split()], check=True)
        yield [["ip", "netns", "exec", name] for name in names]
    finally:
        for name in names:
            subprocess.call(["ip", "netns", "delete", name])


@pytest.mark.usefixtures("domain")
def test_two_hosts_give_the_result_of_one(tmp_path, hosts, start):
    plant = start(*hosts[0], *VD, "node", "chassis", "braking_step_240", "--network", *SHORT)
    options = ["--external", "chassis", "--network", "--out", tmp_path / "two", *SHORT]
    assert start(*hosts[1], *VD, "run", "braking_step_240", *options).wait(200) == 0
    assert plant.wait(60) == 0
    assert messages(tmp_path / "two") == direct_messages("braking_step_240", "duration=1")
    sent = subprocess.check_output([*hosts[0], "cat", "/sys/class/net/lan/statistics/tx_packets"])
    assert int(sent) > 500  # over the wire, not through shared memory


@pytest.mark.usefixtures("domain")
def test_nothing_reaches_another_host_though_the_shell_names_it(tmp_path, hosts, start):
    peer = "<locator><udpv4><address>10.77.0.2</address></udpv4></locator>"
    rtps = f"<rtps><builtin><initialPeersList>{peer}</initialPeersList></builtin></rtps>"
    participant = f'<participant profile_name="a" is_default_profile="true">{rtps}</participant>'
    (path := tmp_path / "DEFAULT_FASTRTPS_PROFILES.xml").write_text(
        f"<profiles>{participant}</profiles>"
    )
    shell = {"ROS_STATIC_PEERS": "10.77.0.2", "FASTRTPS_DEFAULT_PROFILES_FILE": str(path)}
    shell |= {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "ROS_DISCOVERY_SERVER": "10.77.0.2:11811"}
    command = [*hosts[0], *VD, "run", "speed_step", *SHORT]
    assert start(*command, env=os.environ | shell, cwd=tmp_path).wait(200) == 0
    counters = subprocess.check_output([*hosts[1], "cat", "/proc/net/snmp"], text=True)
    names, values = (line.split() for line in counters.splitlines() if line.startswith("Ip:"))
    assert values[names.index("InReceives")] == "0"
