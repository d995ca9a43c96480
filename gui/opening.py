"""The work of opening, importing and reloading, as jobs for the window's loader.

Imports are local so that the start page can paint before numpy is loaded; here they happen on the worker.
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from analysis.core.files import digest
from analysis.core.progress import Progress
from gui.jobs import Post

if TYPE_CHECKING:
    from analysis.core.result import Message
    from analysis.importing.reading import Reading
    from analysis.importing.sheet import Sheet
    from analysis.study.study import Study


class Opened(NamedTuple):
    study: "Study"
    path: Path | None
    """Where it is saved; None for an example or a new import."""
    unsaved: bool = False
    on_disk: str = ""
    """The digest of the file at `path` when it was read."""
    recovered: Path | None = None


class Offer(NamedTuple):
    """A file's sheets and the tables found in them."""

    path: Path | None
    sheets: list["Sheet"]
    readings: list["Reading"]


class Changed(NamedTuple):
    before: "Study"
    study: "Study"
    label: str
    messages: list["Message"]


def preload(progress: Progress, post: Post) -> None:
    importlib.import_module("analysis.examples")


def open_saved(source: str, progress: Progress, post: Post) -> Opened:
    """A study file or an example."""
    from analysis.examples import load_study

    path = Path(source) if Path(source).is_file() else None
    on_disk = digest(path) if path else ""
    return Opened(load_study(source), path, on_disk=on_disk)


def recover(copy: Path, progress: Progress, post: Post) -> Opened:
    """With no path, so that saving it cannot replace a file that has moved on since."""
    from analysis.study.file import open_study

    return Opened(open_study(copy), None, unsaved=True, recovered=copy)


def look_in(source: Path | str, progress: Progress, post: Post) -> Offer:
    """A workbook, or text pasted from one."""
    from analysis.importing.formats.delimited import sheet_from_text
    from analysis.importing.formats.opening import read_sheets
    from analysis.importing.workbook import read_all

    sheets = read_sheets(source) if isinstance(source, Path) else [sheet_from_text(source, "Pasted cells")]
    return Offer(source if isinstance(source, Path) else None, sheets, read_all(sheets, progress=progress))


def take_offer(offer: Offer, study: "Study | None", progress: Progress, post: Post) -> Opened | Changed:
    from analysis.study.imports import with_readings
    from analysis.study.study import Study
    from analysis.study.suggest import with_suggestions

    start = study or Study(Path(offer.sheets[0].file).stem)
    grown = with_readings(start, offer.readings, offer.path)
    grown = with_suggestions(grown, set(grown.datasets) - set(start.datasets))
    return Changed(study, grown, "import", []) if study else Opened(grown, None, unsaved=True)


def reload(study: "Study", old_path: str, path: Path, progress: Progress, post: Post) -> Changed:
    from analysis.study.reload import reloaded

    fresh, messages = reloaded(study, old_path, path)
    return Changed(study, fresh, f"reload {path.name}", messages)
