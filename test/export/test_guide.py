"""The guide's commands and its C program, as a reader would run them."""

import re
import shlex
import subprocess

from helpers import ROOT, vd


def test_the_program_prints_what_the_guide_shows(tmp_path):
    blocks = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs/guides/export.md").read_text(), re.S)
    build, program, compile_and_run, output = blocks[:4]
    done = vd(*shlex.split(build)[1:], cwd=tmp_path)
    assert "steps agree to the bit" in done.stdout, done.stderr
    (tmp_path / "main.c").write_text(program)
    command = compile_and_run.replace("linux-x86_64", next(tmp_path.glob("*/linux-*")).name)
    assert subprocess.check_output(command, shell=True, cwd=tmp_path, text=True) == output
