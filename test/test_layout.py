"""What import-linter, which holds the layers, does not see: circles, manifests and package data."""

import re
import sys
from graphlib import TopologicalSorter
from xml.etree import ElementTree

import grimp
import pytest

from helpers import ROOT

PACKAGES = sorted(path.parent.name for path in ROOT.glob("src/*/setup.py"))
ROSDEP = {"cantools": "cantools-pip", "rosbags": "rosbags-pip", "llvmlite": "numba"}
EXTRAS = {"distributed", "vehiclemodels", "ackermann_msgs"}  # used only where they are installed


@pytest.fixture(scope="module")
def graph():
    """Imports inside functions and under TYPE_CHECKING count too."""
    return grimp.build_graph(*PACKAGES, include_external_packages=True, cache_dir=None)


def test_no_files_import_each_other_in_a_circle(graph):
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 200  # or CycleError names one


@pytest.mark.parametrize("package", PACKAGES)
def test_a_manifest_names_all_that_its_package_imports(graph, package):
    manifest = ElementTree.parse(ROOT / "src" / package / "package.xml")
    declared = {element.text for element in manifest.iter("exec_depend")}
    guide = (ROOT / "docs/guides/install.md").read_text()
    by_pip = next(line for line in guide.splitlines() if line.startswith("pip install --target"))
    imported = {
        name.partition(".")[0]
        for module in {package, *graph.find_descendants(package)}
        for name in graph.find_modules_directly_imported_by(module)
    }
    source = "".join(path.read_text() for path in (ROOT / "src" / package / package).rglob("*.py"))
    imported |= set(re.findall(r'"(\w+)/msg/\w+"', source))  # types that are imported by name
    assert "python3-pytest" in {element.text for element in manifest.iter("test_depend")}
    for name in imported - sys.stdlib_module_names - EXTRAS - {package}:
        known = {name, f"python3-{ROSDEP.get(name, name)}"} & declared
        assert known or (not name.startswith("vd") and name.replace("_", "-") in by_pip), name


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_ships_its_types_in_the_wheel_and_under_colcon(package):
    assert (ROOT / "src" / package / package / "py.typed").exists()
    assert "py.typed" in (ROOT / "src" / package / "setup.cfg").read_text()
    assert f'"src/{package}/{package}",' in (ROOT / "pyproject.toml").read_text()


def test_only_one_file_reaches_past_the_public_api_of_rclpy():
    private = re.compile(r"rclpy\.impl|_rclpy\b|\.handle\b|\bnode\._[a-z]")
    found = [path.name for path in ROOT.glob("src/**/*.py") if private.search(path.read_text())]
    assert found == ["internals.py"]
