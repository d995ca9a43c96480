"""Reading and writing files without losing anything, and with errors a biologist can act on."""

import errno
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from analysis.core.errors import FishwheelError

# OneDrive and virus scanners hold a file for a moment after it changes.
_SWAP_ATTEMPTS, _SWAP_PAUSE = 20, 0.1
_WINDOWS_BUSY = (5, 32, 33)
LONGEST_PATH = 259
"""Of a file on Windows."""


def is_file(path: Path) -> bool:
    """A place that cannot be reached, such as a colleague's own folder, is taken as not there."""
    return os.path.isfile(path)  # noqa: PTH113  `Path.is_file` raises for such a place


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112


def is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def contents_of(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise FishwheelError(f"Cannot read {folder}: {_cause(error, folder)}.") from error


def read_bytes(path: Path, most: int) -> bytes:
    """The whole file, read at once so that it is never left open."""
    try:
        size = path.stat().st_size
        if size > most:
            raise FishwheelError(f"{path.name} is {size / 1e6:,.0f} MB. The limit is {most / 1e6:,.0f} MB.")
        return path.read_bytes()
    except OSError as error:
        raise FishwheelError(f"Cannot read {path}: {_cause(error, path)}.") from error


def digest(path: Path) -> str:
    """Tells whether a file has changed; empty if it cannot be read. Times would not do: OneDrive resets them."""
    import hashlib  # it loads OpenSSL, which the start page need not wait for

    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def write_bytes(path: Path, content: bytes) -> None:
    """Write beside the target and swap, so that the old file stays whole until the new one is."""
    try:
        with _draft(path, content, durable=True) as draft:
            _swap(draft, path)
    except OSError as error:
        raise FishwheelError(f"Cannot write {path}: {_cause(error, path)}.") from error


def write_together(files: Mapping[Path, bytes], outdated: Iterable[Path]) -> None:
    """All of the files, or none. The old ones are first moved aside, which is where one that is open refuses."""
    aside: dict[Path, Path] = {}
    placed: list[Path] = []
    new_folders = sorted({folder for path in files for folder in path.parents if not is_folder(folder)}, reverse=True)
    try:
        with ExitStack() as stack:
            drafts = {}
            for path, content in files.items():
                drafts[path] = stack.enter_context(_draft(path, content, durable=False))
            for path in (*files, *outdated):
                if is_file(path):
                    _swap(path, spare := _beside(path))
                    aside[path] = spare
            for path, draft in drafts.items():
                _swap(draft, path)
                placed.append(path)
    except BaseException as error:  # Ctrl+C must not leave the folder in pieces either
        state = _put_back(aside, placed, new_folders)
        if isinstance(error, OSError):
            raise FishwheelError(f"Cannot write {path}: {_cause(error, path)}. {state}") from error
        raise
    for spare in aside.values():
        _remove(spare)


def _put_back(aside: Mapping[Path, Path], placed: list[Path], new_folders: list[Path]) -> str:
    """File by file, so that one that is held does not strand the rest. Says how the folder has been left."""
    faults = [f"The new {new.name} could not be removed." for new in placed if new not in aside and not _remove(new)]
    for old, spare in aside.items():
        try:
            _swap(spare, old)
        except OSError:
            faults.append(f"The earlier {old.name} could not be put back, and is safe as {spare}.")
    for folder in new_folders:
        with suppress(OSError):
            folder.rmdir()
    return " ".join(faults) or "Nothing was changed."


def _beside(path: Path) -> Path:
    return path.with_name(f".{os.urandom(6).hex()}.part")


@contextmanager
def _draft(path: Path, content: bytes, durable: bool) -> Iterator[Path]:
    draft = _beside(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with draft.open("xb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        yield draft
    finally:
        _remove(draft)


def _swap(draft: Path, path: Path) -> None:
    _patiently(lambda: draft.replace(path))


def _remove(path: Path) -> bool:
    try:
        _patiently(lambda: path.unlink(missing_ok=True))
    except OSError:
        return False
    return True


def _patiently(change: Callable[[], object]) -> None:
    for attempts_left in reversed(range(_SWAP_ATTEMPTS)):
        try:
            change()
            return
        except PermissionError as error:
            if not attempts_left or getattr(error, "winerror", None) not in _WINDOWS_BUSY:
                raise
            time.sleep(_SWAP_PAUSE)


def _cause(error: OSError, path: Path) -> str:
    if error.errno in (errno.ENOENT, errno.ENAMETOOLONG) and len(str(path.absolute())) > LONGEST_PATH:
        return "the path is too long. Use a folder nearer the top of the drive"
    causes: dict[int | None, str] = {
        errno.ENOENT: "there is no such file",
        errno.EACCES: "it is open in another program, or you do not have permission",
        errno.EISDIR: "it is a folder",
        errno.ENOTDIR: "part of that path is a file, not a folder",
        errno.EEXIST: "part of that path is a file, not a folder",
        errno.ENOSPC: "the disk is full",
        errno.EDQUOT: "your share of the disk is full",
        errno.EFBIG: "the disk has no room for a file of that size",
        errno.EROFS: "the disk is read-only",
    }
    return causes.get(error.errno, (error.strerror or str(error)).lower())
