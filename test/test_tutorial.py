"""The tutorial, followed to the letter."""

import re
import shlex
from pathlib import Path

import pytest

from helpers import ROOT, VD, report_of, vd, wait_until
from vd_bringup.cli import main

PAGE = (ROOT / "docs/guides/tutorial.md").read_text().replace("\\\n", "")
*STEPS, REHEARSAL = (block.splitlines() for block in re.findall(r"```sh\n(.*?)```", PAGE, re.S))


def words_of(line):
    program, *words = shlex.split(line, comments=True)
    assert program == "vd"
    return words


@pytest.fixture(autouse=True)
def _with_the_pages_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"`(\w+\.yaml)`[^`]*```yaml\n(.*?)```", PAGE, re.S):
        Path(name).write_text(text)


@pytest.mark.processes
def test_from_a_data_sheet_to_a_tuned_car():
    for line in (line for step in STEPS for line in step):
        assert main(words_of(line)) == ("fail" in line.partition("#")[2]), line
    untuned = report_of(Path("untuned"))
    assert untuned["baseline"]["metrics"]["slide_peak_deg"] > 90  # "the passive car spins"
    assert 4 < untuned["metrics"]["slide_peak_deg"] < 10
    assert report_of(Path("study"))["verdicts"] == {"pass": 3, "fail": 8}


@pytest.mark.realtime
def test_the_rehearsal(domain, start):
    assert main(words_of(STEPS[0][0])) == 0
    emulator, driver, run = map(words_of, REHEARSAL)
    start(*VD, *emulator)
    wait_until(Path("can").exists)
    start(*VD, *driver)
    done = vd(*run)
    assert (done.returncode, report_of(Path("rehearsal"))["verdict"]) == (0, "pass"), done
