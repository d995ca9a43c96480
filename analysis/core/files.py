"""Reading and writing files without losing anything, and with errors a biologist can act on."""

import errno
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from analysis.core.errors import FishwheelError

# OneDrive and virus scanners hold a file for a moment after it changes.
_SWAP_ATTEMPTS, _SWAP_PAUSE = 20, 0.1
_WINDOWS_BUSY = (5, 32, 33)


def read_bytes(path: Path, most: int) -> bytes:
    """The whole file, read at once so that it is never left open."""
    try:
        size = path.stat().st_size
        if size > most:
            raise FishwheelError(f"{path.name} is {size / 1e6:,.0f} MB. The limit is {most / 1e6:,.0f} MB.")
        return path.read_bytes()
    except OSError as error:
        raise FishwheelError(f"Cannot read {path}: {_cause(error)}.") from error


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
        raise FishwheelError(f"Cannot write {path}: {_cause(error)}.") from error


def write_together(files: Mapping[Path, bytes], outdated: Iterable[Path]) -> None:
    """All of the files, or none. The old ones are first moved aside, which is where one that is open refuses."""
    aside: dict[Path, Path] = {}
    placed = []
    try:
        with ExitStack() as stack:
            drafts = {}
            for path, content in files.items():
                drafts[path] = stack.enter_context(_draft(path, content, durable=False))
            for path in (*files, *outdated):
                if path.is_file():
                    _swap(path, spare := _beside(path))
                    aside[path] = spare
            for path, draft in drafts.items():
                _swap(draft, path)
                placed.append(path)
    except OSError as error:
        with suppress(OSError):
            for new in placed:
                new.unlink()
            for old, spare in aside.items():
                spare.replace(old)
        raise FishwheelError(f"Cannot write {path}: {_cause(error)}. Nothing was changed.") from error
    with suppress(OSError):
        for spare in aside.values():
            spare.unlink()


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
        draft.unlink(missing_ok=True)


def _swap(draft: Path, path: Path) -> None:
    for attempts_left in reversed(range(_SWAP_ATTEMPTS)):
        try:
            draft.replace(path)
            return
        except PermissionError as error:
            if not attempts_left or getattr(error, "winerror", None) not in _WINDOWS_BUSY:
                raise
            time.sleep(_SWAP_PAUSE)


def _cause(error: OSError) -> str:
    causes: dict[int | None, str] = {
        errno.ENOENT: "there is no such file",
        errno.EACCES: "it is open in another program, or you do not have permission",
        errno.EISDIR: "it is a folder",
        errno.ENOTDIR: "part of that path is a file, not a folder",
        errno.EEXIST: "part of that path is a file, not a folder",
        errno.ENOSPC: "the disk is full",
        errno.EROFS: "the disk is read-only",
    }
    return causes.get(error.errno, (error.strerror or str(error)).lower())
