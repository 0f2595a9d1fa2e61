"""What cannot be exported is refused with its cause, and leaves nothing behind."""

import re
import sys

import pytest
from exports import HOST, exported

from helpers import ROOT, vd
from vd_core.engine.shared_library import linker
from vd_core.errors import InputError, RunError
from vd_export import c_text
from vd_export.library import write_library
from vd_export.recording import record
from vd_export.targets import choose_targets

DAMPER = (ROOT / "examples/yaw_damper/yaw_damper.py").read_text()


@pytest.fixture
def block(tmp_path, monkeypatch):
    """Writes the example's block with one more line in its step."""
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write(line, name="changed"):
        monkeypatch.delitem(sys.modules, name, raising=False)
        head = '"""Changed."""\nimport numpy as np\nTABLE, ONES = np.ones(200_000), np.ones(4)\n'
        text = DAMPER.replace("    outputs.actuators", f"    {line}\n    outputs.actuators")
        (path := tmp_path / f"{name}.py").write_text(head + text)
        return path

    return write


@pytest.mark.filterwarnings("ignore:.*Cannot cache")
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("excess = np.zeros(int(time) + 1)[0]", "allocates memory"),
        ("excess = np.abs(inputs.chassis.vx * ONES)[0]", "allocates memory"),
        ("assert time < 1, f'late {int(time)}'", "formatted text"),
        ("print(excess)", "prints"),
        ("excess += np.random.random()", "random numbers"),
        ("excess = TABLE[int(time)]", "a large global array"),
    ],
)
def test_a_step_that_needs_more_than_c_has(block, line, cause):
    with pytest.raises(
        InputError, match=f"changed cannot be exported: its step .*{cause}"
    ) as caught:
        exported(block(line))
    assert "TABLE" in line or re.search(rf"changed.py:\d+: {re.escape(line)}", str(caught.value))


def test_a_misspelt_field_is_named(block):
    with pytest.raises(InputError, match="uses a field 'yawrate' that its message or record"):
        exported(block("excess = inputs.chassis.yawrate"))


def test_a_block_that_fails_at_once(block, tmp_path):
    with pytest.raises(RunError, match=r"no self-test can be recorded .*15 m/s.*AssertionError"):
        write_library(exported(block("assert time < 0")), [HOST], tmp_path / "out")


def test_a_block_for_high_speeds_gets_a_faster_drive(block):
    recording = record(exported(block("assert inputs.chassis.vx > 20.0")))
    assert len(recording.inputs) == 1000


def test_a_file_with_the_name_of_another_module(block):
    path = block("pass", "unused").rename(block("pass").with_name("numpy.py"))
    with pytest.raises(InputError, match="another module is called numpy"):
        exported(path)


@pytest.mark.parametrize(
    ("nodes", "overrides", "words"),
    [
        (["teleop"], ["vehicle=compact"], "teleop cannot be exported: its input joy"),
        (["chasis_lq"], ["vehicle=compact"], "chassis_lq"),
        (["afs", "afs"], ["vehicle=compact"], "afs is named twice"),
        (["missing.py"], ["vehicle=compact"], "missing.py: no such file"),
        (["afs"], [], "say which car"),
        (["afs"], ["vehicle=compact", "chassis_lq.mode=xyz"], "not among the nodes to export"),
    ],
)
def test_a_wrong_choice_of_nodes(nodes, overrides, words):
    with pytest.raises(InputError, match=words):
        exported(*nodes, overrides=overrides)


def test_a_missing_compiler_is_named_with_its_package(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("vd_export.targets.linker", linker.__wrapped__)  # which remembers nothing
    with pytest.raises(InputError, match="sudo apt install gcc-mingw-w64-x86-64"):
        choose_targets(["Windows-AMD64"])
    with pytest.raises(InputError, match="needs a C compiler"):
        choose_targets([])


def test_a_file_that_is_there_is_kept(tmp_path):
    (tmp_path / "afs.fmu").write_text("mine")
    for kind, out in (("fmu", "afs.fmu"), ("c", "."), ("fmu", "afs.zip")):
        done = vd("build", kind, "afs", "--vehicle", "compact", "--out", out, cwd=tmp_path)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("afs.fmu", "mine")]


def test_a_users_text_cannot_leave_a_comment_or_be_a_keyword():
    assert not re.search(r"\*/|/\*|\?\?|\n", c_text.comment("a */*/ b ???/\n#error"))
    names = c_text.members(["class", "class_", "age", "2nd/x"], taken=["age"])
    assert list(names.values()) == ["class_", "class__", "age_", "vd_2nd_x"]
