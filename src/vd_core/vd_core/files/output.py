"""Output that is all or nothing.

A file is written under its own name in a hidden folder beside its place, and then moved there.
"""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from vd_core.engine.stopping import undisturbed, undoing
from vd_core.errors import InputError


def is_draft(path: Path) -> bool:
    """A process that is killed leaves these, and they are in nobody's way."""
    return bool(re.fullmatch(r"\.vd-[0-9a-f]{12}\.part", path.name))


@contextmanager
def scratch_folder(within: Path | None = None) -> Iterator[Path]:
    """A hidden folder that is gone afterwards, also if the command is stopped."""
    folder = Path(within or tempfile.gettempdir(), f".vd-{os.urandom(6).hex()}.part")
    with undoing(partial(shutil.rmtree, folder, ignore_errors=True), on=None):
        folder.mkdir(0o700)
        yield folder


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """An error that names a draft, or no file at all as on a full disk, names `path` instead."""
    try:
        yield
    except OSError as error:
        named = Path(str(error.filename))
        if error.errno and (error.filename is None or any(map(is_draft, (named, *named.parents)))):
            raise OSError(error.errno, os.strerror(error.errno), str(path)) from None
        raise


def out_path(given: str | os.PathLike[str], option: str = "--out") -> Path:
    """The place that a user means. A shell leaves the ~ of `--out=~/runs` as it is."""
    text = os.path.expanduser(given)  # noqa: PTH111 (Path's own raises at a name like ~draft)
    if not text.strip() or "\0" in text:
        raise InputError(f"{option}: should be a name or a path, not {text!r:.60}")
    if re.match(r"~$|~[^/]*/", text):
        raise InputError(f"{text}: there is no such home folder; write the path in full")
    return Path(text)


def out_file(given: str, option: str = "--out") -> Path:
    """The same for a file. A path would lose the stroke at its end, which asks for a folder."""
    if given.endswith("/"):
        raise InputError(f"{option}: {given} is a folder, where a file is needed")
    return out_path(given, option)


def missing_folders(folder: Path) -> list[Path]:
    """Those that must be made for `folder` to exist, from the top down."""
    return [each for each in (*reversed(folder.parents), folder) if not os.path.lexists(each)]


def _kind(path: Path) -> str:
    if not path.exists():
        return "a link to nothing"
    return "a file" if path.is_file() else "a folder" if path.is_dir() else "a pipe or a device"


def check_writable(folder: Path, shown: Path, name: str = "file") -> None:
    """Refuse `shown` unless `folder` can be made and a file written in it.

    It is really tried, but in a draft: another command may be making the same parents.
    """
    missing = missing_folders(folder)
    nearest = missing[0].parent if missing else folder
    try:
        if not nearest.is_dir():
            what = f"{_kind(nearest)}, where a folder is needed"
            raise InputError(f"{shown}: {'' if nearest == shown else f'{nearest} '}is {what}")
        if any(each.name == ".." for each in missing):
            raise InputError(f"{shown}: {missing[0]} does not exist")
        with scratch_folder(nearest) as draft:
            (trial := draft.joinpath(*(each.name for each in missing))).mkdir(0o700, True, True)
            (trial / name).write_bytes(b"\n")
    except OSError as error:
        raise InputError(f"{shown}: cannot write there: {error.strerror}") from None


def _in_the_way(path: Path) -> InputError:
    what = "exists" if path.is_file() else f"is {_kind(path)}, where a file is needed"
    return InputError(f"{path}: it {what}; choose another name")


def check_new(path: Path) -> None:
    """Refuse, before any work is done, an output file that could not be written."""
    if os.path.lexists(path):
        raise _in_the_way(path)
    check_writable(path.parent, path, path.name)
    if not path.parent.is_dir():
        raise InputError(f"{path}: its folder does not exist")


def _publish_new(draft: Path, path: Path) -> None:
    with suppress(OSError):  # a folder takes no hard link, and nor does a memory stick
        return os.link(draft, path)  # which, unlike a rename, never replaces
    if os.path.lexists(path):
        raise InputError(f"{path}: it has appeared meanwhile, and is kept; choose another name")
    draft.rename(path)


def _publish_over(draft: Path, path: Path) -> None:
    with suppress(OSError):
        shutil.copymode(path, draft)
    draft.replace(path)


@contextmanager
def _drafts(paths: Sequence[Path], new: bool) -> Iterator[list[Path]]:
    places = [path if new else Path(os.path.realpath(path)) for path in paths]
    with ExitStack() as stack:
        folders: dict[Path, Path] = {}
        for path, place in zip(paths, places, strict=True):
            if path.exists() and not path.is_file():
                raise _in_the_way(path)
            if place.parent not in folders:
                with naming(path):
                    folders[place.parent] = stack.enter_context(scratch_folder(place.parent))
        drafts = [folders[place.parent] / place.name for place in places]
        yield drafts
        with undisturbed(), ExitStack() as added:  # if one fails, those before it go again
            for path, draft, place in zip(paths, drafts, places, strict=True):
                with naming(path):
                    absent = not place.exists()
                    (_publish_new if new else _publish_over)(draft, place)
                if absent:
                    added.enter_context(undoing(place.unlink, on=Exception))


@contextmanager
def whole_file(path: Path, *, new: bool = False) -> Iterator[Path]:
    """A hidden file to write, which takes the name `path` only once the block has ended well.

    It replaces a file there, or the one that a link there leads to, unless it must be `new`.
    What is new may be a folder too.
    """
    with _drafts([path], new) as (draft,), naming(path):
        yield draft


def write_whole(texts: dict[Path, str], *, new: bool = False) -> None:
    """Write text files that belong together: none takes its name before all are whole."""
    with _drafts(list(texts), new) as drafts:
        for draft, (path, text) in zip(drafts, texts.items(), strict=True):
            with naming(path):
                draft.write_text(text, encoding="utf-8", errors="replace")
