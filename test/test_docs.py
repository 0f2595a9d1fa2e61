import re
import subprocess
import sys

import pytest

from helpers import ROOT


def test_the_reference_tables_are_up_to_date():
    done = subprocess.run([sys.executable, ROOT / "docs/update.py", "--check"], capture_output=True)
    assert done.returncode == 0, done.stderr


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/guides/own_controller.md",
        pytest.param("docs/guides/python.md", marks=pytest.mark.processes),
    ],
)
def test_the_python_on_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    assert examples
    exec("\n".join(examples), {})
