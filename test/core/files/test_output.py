import errno
import os
import signal
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from vd_core.errors import InputError
from vd_core.files.output import check_new, out_path, whole_file, write_whole


def held(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_file_has_the_usual_permissions_and_the_longest_name(tmp_path):
    (usual := tmp_path / "usual").touch()
    write_whole({(path := tmp_path / ("x" * 255)): "text"}, new=True)
    assert path.stat().st_mode == usual.stat().st_mode and path.stat().st_nlink == 1
    assert held(tmp_path) == {"usual": "", path.name: "text"}


def test_a_link_and_the_permissions_survive_a_replacement(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    write_whole({link: "new"})
    assert link.is_symlink() and real.read_text() == "new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_file_that_appears_meanwhile_is_kept(tmp_path, monkeypatch, hard_links):
    def refuse(*_):
        raise PermissionError

    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    with pytest.raises(InputError, match="meanwhile"), whole_file(tmp_path / "a", new=True) as mine:
        mine.write_text("mine")
        (tmp_path / "a").write_text("theirs")
    with pytest.raises(InputError):
        write_whole({tmp_path / "first": "mine", tmp_path / "a": "mine"}, new=True)
    assert held(tmp_path) == {"a": "theirs"}


def test_a_full_disk_names_the_users_path_and_changes_nothing(tmp_path, monkeypatch):
    def write_text(path, text, **_):
        path.write_bytes(b"part")
        if path.name == "b":
            raise OSError(errno.ENOSPC, "full")

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(Path, "write_text", write_text)
    with pytest.raises(OSError, match="No space") as raised:
        write_whole({tmp_path / "a": "new", tmp_path / "b": "new"})
    assert raised.value.filename == str(tmp_path / "b") and held(tmp_path) == {"a": "old"}


def test_ctrl_c_cannot_part_files_that_belong_together(tmp_path, monkeypatch, ctrl_c):
    def replace(source, target):
        os.rename(source, target)  # noqa: PTH104
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        write_whole({tmp_path / "a": "1", tmp_path / "b": "2"})
    assert held(tmp_path) == {"a": "1", "b": "2"}


def test_threads_do_not_share_a_draft(tmp_path):
    texts = {str(number): str(number) * 1000 for number in range(40)}
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: write_whole({tmp_path / name: texts[name]}), texts))
    assert held(tmp_path) == texts


def test_a_pipe_is_refused_and_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    for use in (check_new, lambda path: write_whole({path: "text"})):
        with pytest.raises(InputError, match="a pipe or a device"):
            use(pipe)
    assert pipe.is_fifo()


def test_a_tilde_is_the_home_folder_unless_it_is_a_plain_name():
    assert (out_path("~/runs"), out_path("~draft")) == (Path.home() / "runs", Path("~draft"))
