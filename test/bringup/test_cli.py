"""What every command does with a bad --out, a signal, and streams that fail."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import vd as api
from helpers import AS_ANYBODY, ROOT, VD, report_of
from vd_bringup.cli import main
from vd_core.errors import InputError
from vd_runner import direct
from vd_runner.catalogue import BLOCKS, SCENARIOS
from vd_runner.run_folder import result_folder

# No input exists, so only a command that looks at its output first can name that.
FOLDERS = ["run no", "run no --direct", "analyze no", "compare no no", "sweep no --vary a=1,2"]
FOLDERS += ["rerun no no", "replay no --vehicle no", "tyre no", "can import no", "car"]
FOLDERS += ["campaign --cars 0"]
FILES = ["export no --out", "fit no --vehicle no --out", "analyze no --write-map"]
WRITERS = [*(f"{words} --out" for words in FOLDERS), *FILES]
BAD = {
    "file.csv": "file.csv: i",
    "file.csv/under.csv": "file.csv is a file",
    "full.csv": "full.csv: ",
    "dangling.csv": "a link to nothing",
    "dangling.csv/under.csv": "a link to nothing",
    "absent/../up.csv": "absent does not exist",
    "x" * 300 + ".csv": "name too long",
    "~nobody_at_all/a.csv": "no such home",
    "/proc/a.csv": "cannot write there",
    "": "should be a name",
}
pytestmark = pytest.mark.usefixtures("ctrl_c")
SHORT = ["braking_step_240", "--set", "duration=0.1"]


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files():
    return sorted(map(str, Path().rglob("*")))


@pytest.mark.parametrize("words", WRITERS)
def test_a_bad_out_is_refused_first_and_leaves_nothing(words, capsys):
    Path("full.csv").mkdir()
    for name in ("file.csv", "full.csv/kept"):
        Path(name).touch()
    Path("dangling.csv").symlink_to("nowhere")
    before = files()
    for out, cause in BAD.items():
        assert main([*words.split(), out]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert cause in line and files() == before


def test_a_read_only_folder_is_refused_also_where_out_is_left_out(tmp_path):
    commands = [*FOLDERS, *(f"{words} a.csv" for words in WRITERS)]
    program = f"from vd_bringup.cli import main\nfor c in {commands}: print(main(c.split()))"
    tmp_path.chmod(0o555)
    done = subprocess.run([*AS_ANYBODY, sys.executable, "-c", program], capture_output=True)
    assert done.stdout.split() == [b"2"] * len(commands)
    assert done.stderr.count(b"cannot write there: Permission denied") == len(commands)


def interrupt(*_, **__):
    signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize(
    ("words", "moment"),
    [
        (["run", *SHORT, "--direct"], "vd_runner.direct.DirectRun"),
        (["compare", *SHORT], "vd_runner.message_sink.MessageSink.add"),
        (["sweep", *SHORT, "--vary", "vehicle.mass=1000"], "vd._sweeps.on_cores"),
        (["tyre", "compact"], "vd_analysis.report.page.plots_of"),
        (["campaign", "--cars", "1"], "vd_studies.campaign.running.measure"),
    ],
)
def test_a_stop_before_the_result_leaves_no_folder(words, moment, monkeypatch, capsys):
    monkeypatch.setattr(moment, interrupt)
    assert main([*words, "--out", "made/too"]) == 1
    assert (capsys.readouterr().err, files()) == ("vd: stopped\n", [])


def test_a_stopped_import_leaves_no_bag(monkeypatch):
    Path("a.log").write_text("(1.0) can0 100#E803EC0000000000\n")
    monkeypatch.setattr("vd_analysis.bags.writer.BagWriter.write", interrupt)
    can_map = str(ROOT / "test/hardware/cases/can_map.yaml")
    assert (main(["can", "import", "a.log", "--map", can_map]), files()) == (1, ["a.log"])


def test_the_bag_of_a_stopped_or_killed_run_never_looks_whole(monkeypatch):
    monkeypatch.setattr(
        direct.MessageSink, "add", lambda *a, add=direct.MessageSink.add: (add(*a), interrupt())
    )
    assert (
        main(["run", "braking_step_240", "--set", "duration=11", "--direct", "--out", "run"]) == 1
    )
    Path("run/bag").rename("moved")
    assert "stopped at" in api.analyze("moved").failure
    Path("moved").rename("run/bag")
    for name in ("run/metrics.json", "run/bag/metadata.yaml"):
        Path(name).unlink()
    assert api.analyze("run").verdict == "broken"


def test_a_stop_waits_for_the_report_of_a_run(monkeypatch, capsys):
    monkeypatch.setattr("vd_analysis.report.page.plots_of", interrupt)
    assert main(["run", *SHORT, "--direct", "--out", "run"]) == 1
    assert "report is whole" in capsys.readouterr().err and not report_of(Path("run"))["failure"]


def test_two_commands_cannot_share_a_folder():
    with result_folder(Path("out"), ""), pytest.raises(InputError, match="another command"):
        api.run("braking_step_240", {"duration": 0.1}, out="out")
    assert files() == ["out"]


def test_what_a_killed_run_left_without_a_result_is_in_nobodys_way():
    program = """import os, pathlib
from vd_core.files.output import whole_file
from vd_runner import run_folder, scenario
with run_folder.run_folder(scenario.load_scenario("circuit"), pathlib.Path("out")) as folder:
    with whole_file(folder / "report.html"):
        os._exit(0)"""
    subprocess.run([sys.executable, "-c", program], check=True)
    assert "out/scenario.yaml" in files()
    assert main(["tyre", "compact", "--out", "out"]) == 0
    assert [name for name in files() if ".part" not in name] == [
        "out",
        "out/metrics.json",
        "out/report.html",
    ]


IN_PLACE_OF_LIST = """import os, pathlib, signal, sys
from vd_bringup.cli import main
from vd_bringup.commands import list as command
from vd_core.files.output import whole_file
def work(_):
    with whole_file(pathlib.Path("result")) as draft:
        draft.write_text("whole")
        {}
    return 7
command.main, sys.argv[1:] = work, ["list"]
sys.exit(main())"""


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_ends_a_command_even_where_python_drops_exceptions(name):
    in_del = f"type('', (), {{'__del__': lambda _: signal.raise_signal(signal.{name})}})()"
    command = [sys.executable, "-c", IN_PLACE_OF_LIST.format(in_del)]
    done = subprocess.run(["env", "--default-signal", *command], capture_output=True)
    assert (done.returncode, done.stderr, files()) == (1, b"vd: stopped\n", [])


def test_a_signal_that_was_held_back_through_start_up_still_counts():
    def hold():
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        signal.raise_signal(signal.SIGINT)

    done = subprocess.run([*VD, "list"], capture_output=True, preexec_fn=hold)
    assert (done.returncode, done.stdout, done.stderr) == (1, b"", b"vd: stopped\n")


@pytest.mark.parametrize(
    ("shell", "lines"),
    [("| true", 0), ("2>&1 | true", 0), (">&- 2>&-", 0), (">/dev/full", 1), ("&>/dev/full", 0)],
)
def test_streams_that_fail_cost_neither_the_file_nor_the_status(shell, lines):
    chatter = "print('x' * 200_000); print('.', end='', file=sys.stderr, flush=True)"
    command = ["bash", "-o", "pipefail", "-c", f'"$@" {shell}', "-", sys.executable, "-c"]
    done = subprocess.run([*command, IN_PLACE_OF_LIST.format(chatter)], capture_output=True)
    assert (done.returncode, done.stderr.count(b"\n")) == (7, lines)
    assert Path("result").read_text() == "whole"


def test_an_ascii_terminal_gets_the_units_spelt_out():
    command = [sys.executable, "-c", IN_PLACE_OF_LIST.format("print('m/s² ° é')")]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.stdout, done.stderr) == (b"m/s^2 deg \\xe9\n", b"")


def test_list_has_columns_and_wraps_only_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "70")
    main(["list"])
    piped = capsys.readouterr().out
    rows = [line for line in piped.splitlines() if line.startswith(" ")]
    assert {row.split()[0] for row in rows} >= {*BLOCKS, *SCENARIOS.names()}
    assert len({len(row) - len(row.split(None, 1)[1]) for row in rows}) == 1
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    main(["list"])
    wrapped = capsys.readouterr().out
    assert max(map(len, wrapped.splitlines())) <= 70 < max(map(len, rows))
    assert "".join(wrapped.split()) == "".join(piped.split())


@pytest.mark.parametrize(
    "words",
    [
        ["run", *SHORT, "--direct"],
        ["analyze", "parked.csv", "--scenario", "split_braking"],
        ["sweep", *SHORT, "--vary", "chassis_lq.mode=xyz", "--jobs", "1"],
    ],
)
def test_strict_gives_an_incomplete_verdict_status_1(words, capsys):
    Path("parked.csv").write_text("time,vx,yaw_rate\n" + "".join(f"{t},0,0\n" for t in range(20)))
    assert (main(words), main([*words, "--strict"])) == (0, 1)
    assert "incomplete" in capsys.readouterr().out


@pytest.mark.parametrize("words", FILES)
def test_a_files_name_cannot_end_in_a_stroke(words, capsys):
    assert main([*words.split(), "new.csv/"]) == 2 and "is a folder" in capsys.readouterr().err


def test_strict_leaves_a_pass_alone():
    assert main(["run", "braking_step_240", "--direct", "--no-record", "--strict"]) == 0
