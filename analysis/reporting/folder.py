"""The folder that a report is written to. Nothing there is replaced unless Fishwheel wrote it and it is as written."""

import hashlib
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from analysis.core.errors import FishwheelError, WouldReplace
from analysis.core.files import LONGEST_PATH, digest, is_file, is_same_file, read_bytes, write_together
from analysis.core.words import listed
from analysis.reporting.results import is_as_written
from analysis.study.study import Study
from analysis.study.whereabouts import places_of, workbooks_of

RESULTS, _LISTING, _CHECKSUMS = "results.json", "contents.txt", "checksums.txt"
_IN_A_FOLDER = re.compile(r"(figures|posteriors|announcements)/[a-z0-9_-]+\.[a-z]{3,4}")
_CHECKSUM = re.compile(r"([0-9a-f]{64})  (\S+)")
_LONGEST_NAME, _SHORTEST_STEM, _SAME_EXPORT = 90, 12, 10


class ReportFolder:
    """With `overwrite`, it replaces any file but a workbook that the study reads."""

    def __init__(self, path: Path, study: Study, overwrite: bool) -> None:
        self._path, self._overwrite = path, overwrite
        self._workbooks = [place for old in workbooks_of(study) for place in places_of(study, old)]
        self._listed = self._text(_LISTING).split()
        self._checksums = {name: checksum for checksum, name in _CHECKSUM.findall(self._text(_CHECKSUMS))}

    def _require_free(self, files: Mapping[str, bytes]) -> None:
        taken = [name for name in files if is_file(self._path / name)]
        for name in taken:
            if any(is_same_file(self._path / name, workbook) for workbook in self._workbooks):
                raise FishwheelError(f"{self._path / name} is a workbook that the study reads. Choose another folder.")
        changing = (name for name in taken if digest(self._path / name) != hashlib.sha256(files[name]).hexdigest())
        if not self._overwrite and (theirs := [name for name in changing if not self._is_ours(name)]):
            are, them = ("were", "them") if len(theirs) > 1 else ("was", "it")
            raise WouldReplace(
                f"In {self._path.absolute()}, {listed(theirs, most=5)} {are} edited after export, or {are} not "
                f"written by Fishwheel. Exporting would replace {them}, so nothing was written."
            )

    def write_results(self, content: bytes) -> None:
        self._require_free({RESULTS: content})
        write_together({self._path / RESULTS: content}, [])

    def write_report(self, made: Mapping[str, bytes]) -> list[Path]:
        """The figures and the like of the last export go, or they would pass for current. An edited one stays."""
        files = {self._fitted(name): content for name, content in made.items()}
        files[_LISTING] = "".join(f"{name}\n" for name in files).encode()
        files[_CHECKSUMS] = "".join(
            f"{hashlib.sha256(own).hexdigest()}  {name}\n" for name, own in files.items()
        ).encode()
        self._require_free(files)
        earlier = (name for name in self._listed if _IN_A_FOLDER.fullmatch(name) and name not in files)
        outdated = [self._path / name for name in earlier if self._is_ours(name)]
        write_together({self._path / name: content for name, content in files.items()}, outdated)
        return [self._path / name for name in files]

    def _is_ours(self, name: str) -> bool:
        path = self._path / name
        if name == _CHECKSUMS:
            return _LISTING in self._checksums
        if name == RESULTS and is_as_written(self._text(RESULTS)):
            return True
        if self._checksums:
            return digest(path) == self._checksums.get(name)
        # The first release kept no checksums. It wrote its list of files last, so a newer file has been edited.
        with suppress(OSError):
            unedited = path.stat().st_mtime <= (self._path / _LISTING).stat().st_mtime + _SAME_EXPORT
            unedited = unedited and not _saved_by_office(path)
            return unedited and {RESULTS, "report.docx"} <= set(self._listed) and name in (*self._listed, _LISTING)
        return False

    def _fitted(self, name: str) -> str:
        """Short enough for Windows, even in a deep folder. What is cut from a name gives way to a code for it."""
        path, room = PurePosixPath(name), min(LONGEST_PATH - len(str(self._path.absolute())) - 1, _LONGEST_NAME)
        excess = len(name) - len(path.suffix) + len(".docx") - room  # so that each format of a figure is cut alike
        if excess <= 0 or len(path.stem) <= _SHORTEST_STEM:
            return name
        code = hashlib.sha256(path.stem.encode()).hexdigest()[:6]
        kept = max(len(path.stem) - excess, _SHORTEST_STEM) - len(code) - 1
        return str(path.with_stem(f"{path.stem[:kept]}-{code}"))

    def _text(self, name: str) -> str:
        with suppress(FishwheelError):
            return read_bytes(self._path / name, 1_000_000_000).decode(errors="replace")
        return ""


def _saved_by_office(path: Path) -> bool:
    """Word and Excel sign what they save, which still shows when copying has reset the file's time."""
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as archive:
        return bool(re.search(rb"<cp:lastModifiedBy>[^<]", archive.read("docProps/core.xml")))
    return False
