"""The environment in which rclpy and vd_msgs import. Builds vd_msgs if no workspace offers it."""

import fcntl
import hashlib
import importlib.util
import os
import re
import shutil
import signal
import site
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from tqdm import tqdm

from vd_core.engine.cache import ADVICE, cache_folder
from vd_core.engine.stopping import hold_stops, undoing
from vd_core.errors import InputError, RunError
from vd_core.files.output import write_whole
from vd_core.ros.messages import vd_msgs_source
from vd_runner.processes.isolation import confined


def _fingerprint(package: Path) -> str:
    """Of the messages' names and fields; their comments do not need a new build."""
    paths = sorted(package.glob("msg/*.msg"))
    fields = [(path.name, re.sub("#.*", "", path.read_text("utf-8")).split()) for path in paths]
    return hashlib.sha256(repr(fields).encode()).hexdigest()


def _prepend(environment: dict[str, str], name: str, path: Path) -> None:
    rest = [
        part for part in environment.get(name, "").split(os.pathsep) if part not in ("", str(path))
    ]
    environment[name] = os.pathsep.join([str(path), *rest])


def _repair_wheels(prefix: Path) -> None:
    """The wheels name their builder's Python and NumPy headers. Point them at this Python's."""
    for path in prefix.glob("share/*/cmake/*_pyExport.cmake"):
        text = path.read_text()
        fixed = re.sub(r'/opt/python/[^;"]*numpy[^;"]*', lambda _: np.get_include(), text)
        fixed = re.sub(r'/opt/python/cp[^;"]*', lambda _: sysconfig.get_path("include"), fixed)
        if fixed != text:
            write_whole({path: fixed})  # not in place: an installer's cache may share the file


def _check_tools(environment: dict[str, str]) -> None:
    compilers = filter(None, (environment.get("CXX"), "g++", "c++", "clang++"))
    needs = {
        "a C++ compiler: sudo apt install g++": any(map(shutil.which, compilers)),
        "CMake: sudo apt install cmake": shutil.which("cmake", path=environment["PATH"]),
        "Python's headers: sudo apt install python3-dev": Path(
            sysconfig.get_path("include"), "Python.h"
        ).exists(),
    }
    for fix, present in needs.items():
        if not present:
            raise InputError(
                f"building vd_msgs needs {fix} (or run with --direct, which needs no ROS)"
            )


def _end_group(leader: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGTERM)


@contextmanager
def _tool(command: list[str], environment: dict[str, str]) -> Iterator[subprocess.Popen[str]]:
    """In a session of its own, so that a stop can end the compilers that it has started too."""
    with (
        subprocess.Popen(
            command,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        ) as child,
        undoing(lambda: _end_group(child.pid)),
    ):
        yield child


def _build(folder: Path, environment: dict[str, str], wheels: bool) -> None:
    """A library compiles far faster as one file, which the wheels' pinned generators allow."""
    _check_tools(environment)
    print("building vd_msgs (once)", file=sys.stderr)
    build, log = folder / "build", folder / "build.log"
    shutil.rmtree(build, ignore_errors=True)  # the generators may have left half a file
    configure = [
        *("cmake", "-S", str(vd_msgs_source()), "-B", str(build), "-DBUILD_TESTING=OFF"),
        f"-DCMAKE_INSTALL_PREFIX={folder / 'install'}",
        f"-DPython3_EXECUTABLE={sys.executable}",
        *["-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0"] * wheels,
        *(["-GNinja"] if shutil.which("ninja", path=environment["PATH"]) else []),
    ]
    jobs = str(os.cpu_count() or 1)
    compile_ = ["cmake", "--build", str(build), "--target", "install", "--parallel", jobs]
    with log.open("w") as file, tqdm(unit="file", leave=False, disable=None) as progress:
        for command in (configure, compile_):
            with _tool(command, environment) as child:
                for line in child.stdout or ():
                    file.write(line)
                    if count := re.match(r"\[(\d+)/(\d+)\]", line):
                        progress.total = int(count[2])
                        progress.update(int(count[1]) - progress.n)
            if child.returncode:
                raise RunError(f"vd_msgs did not build; the reason is in {log}")
    shutil.rmtree(build)


def _contents(folder: Path) -> str:
    """Each installed file with its size, but for those that Python adds as it imports."""
    found = (Path(at, name) for at, _, names in os.walk(folder / "install") for name in names)
    files = sorted(path for path in found if path.parent.name != "__pycache__")
    return "".join(f"{path.relative_to(folder)} {path.stat().st_size}\n" for path in files)


def _is_whole(folder: Path) -> bool:
    with suppress(OSError):
        return (folder / "done").read_bytes() == _contents(folder).encode() != b""
    return False


def _built_messages(environment: dict[str, str], wheels: bool) -> Path:
    key = hashlib.sha256(repr((_fingerprint(vd_msgs_source()), sys.prefix, sys.version)).encode())
    folder = cache_folder() / f"vd_msgs-{key.hexdigest()[:16]}"
    if _is_whole(folder):
        return folder / "install"
    try:
        folder.mkdir(exist_ok=True)
        lock = (folder / "lock").open("w")
    except OSError as error:
        raise InputError(f"{folder}: cannot build vd_msgs: {error.strerror}; {ADVICE}") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("waiting for another command to build vd_msgs", file=sys.stderr, flush=True)
            fcntl.flock(lock, fcntl.LOCK_EX)
        if not _is_whole(folder):
            shutil.rmtree(folder / "install", ignore_errors=True)
            _build(folder, environment, wheels)
            write_whole({folder / "done": _contents(folder)})
    return folder / "install"


def ros_environment() -> dict[str, str]:
    """The variables for a process that uses ROS."""
    if not (rclpy := importlib.util.find_spec("rclpy")):
        raise InputError(
            "ROS 2 is not available: source it, install vd's 'ros' extra, or run with --direct"
        )
    environment, prefix = dict(os.environ), Path(sys.prefix)
    _prepend(environment, "PATH", Path(sys.executable).parent)
    is_ours = Path(str(rclpy.origin)).is_relative_to(prefix)
    if wheels := is_ours and bool(importlib.util.find_spec("ros_wheels_bootstrapper")):
        _repair_wheels(prefix)
        for name in ("AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH"):
            environment[name] = os.pathsep.join(filter(None, (environment.get(name), str(prefix))))
    shares = [
        Path(p, "share/vd_msgs") for p in environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    ]
    offered = next((share for share in shares if share.is_dir()), None)
    source = vd_msgs_source()
    if offered and (not source.is_dir() or _fingerprint(offered) == _fingerprint(source)):
        return environment
    built = _built_messages(environment, wheels)
    _prepend(environment, "AMENT_PREFIX_PATH", built)
    _prepend(environment, "CMAKE_PREFIX_PATH", built)
    _prepend(environment, "LD_LIBRARY_PATH", built / "lib")
    _prepend(environment, "PYTHONPATH", next(built.glob("**/*-packages")))
    return environment


def with_import_paths(environment: dict[str, str]) -> dict[str, str]:
    """So that the nodes find a block wherever this process does, as beside a script or a test."""
    known = [part for part in environment.get("PYTHONPATH", "").split(os.pathsep) if part]
    standard = (*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib"))
    own = [part for part in sys.path if part and not part.startswith(standard)]
    return environment | {"PYTHONPATH": os.pathsep.join(dict.fromkeys([*known, *own]))}


def enter_ros(network: bool) -> None:
    """Start this command again with the ROS environment, unless it has it already."""
    if os.environ.pop("_VD_IN_ROS", None) is None:
        environment = confined(ros_environment(), network)
        hold_stops()
        os.execve(sys.executable, sys.orig_argv, environment | {"_VD_IN_ROS": "1"})
