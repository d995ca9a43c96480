"""The work of opening, importing and reloading, as jobs for the window's loader.

Imports are local so that the start page can paint before numpy is loaded; here they happen on the worker.
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from analysis.core.files import digest, is_file
from analysis.core.progress import Progress
from gui.jobs import Post

if TYPE_CHECKING:
    from analysis.core.messages import Message
    from analysis.importing.reading import Reading
    from analysis.study.choosing.proposal import Proposal
    from analysis.study.imports import Draft
    from analysis.study.study import Study


class Opened(NamedTuple):
    study: "Study"
    path: Path | None
    """Where it is saved; None for an example or a new import."""
    unsaved: bool = False
    on_disk: str = ""
    """The digest of the file at `path` when it was read."""
    recovered: Path | None = None
    wants_table: bool = False
    """Whether it was begun in order to type a table."""


class Offer(NamedTuple):
    """An import that has been worked out, and not yet made."""

    draft: "Draft"
    before: "Study | None"
    """The open study, if there is one."""
    proposal: "Proposal"
    after: "Study"
    messages: list["Message"]
    summary: list[str]

    @property
    def main_blocks(self) -> set[str]:
        """Those of the tables that carry each stock furthest."""
        from analysis.study.stock import Part

        parts = (Part.RECRUITS, Part.RETURNS, Part.RUNS, Part.ESCAPEMENT)
        links = (next(filter(None, map(stock.link, parts)), None) for stock in self.proposal.record.stocks)
        tables = self.proposal.datasets
        return {tables[link.source].about.block for link in links if link and link.source in tables}

    def stocks_of(self, reading: "Reading") -> list[str]:
        from analysis.study.choosing.names import about

        block, study = about(reading).block, self.after
        tables = {key for key, data in self.proposal.datasets.items() if data.about.block == block}
        return [
            study.stock_title(name) for name, stock in study.stocks.items() if tables & study.upstream(stock.sources)
        ]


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

    path = Path(source) if is_file(Path(source)) else None
    on_disk = digest(path) if path else ""
    return Opened(load_study(source), path, on_disk=on_disk)


def begin_empty(wants_table: bool, progress: Progress, post: Post) -> Opened:
    from analysis.study.entry.starters import NEW_STUDY
    from analysis.study.study import Study

    return Opened(Study(NEW_STUDY), None, wants_table=wants_table)


def recover(copy: Path, progress: Progress, post: Post) -> Opened:
    """With no path, so that saving it cannot replace a file that has moved on since."""
    from analysis.study.file import open_study

    return Opened(open_study(copy), None, unsaved=True, recovered=copy)


def look_in(sources: list[Path] | str, study: "Study | None", progress: Progress, post: Post) -> Offer:
    """Some workbooks or folders of them, or text pasted from one. Files that were imported before are revised."""
    from analysis.importing.formats.opening import files_in
    from analysis.study.imports import draft_of, reopened
    from analysis.study.whereabouts import find_workbook

    if isinstance(sources, str):
        return offer_of(draft_of(sources), study)
    paths = [path.absolute() for source in sources for path in files_in(source)]
    for record in study.imports.values() if study else ():
        if study and set(paths) <= {find_workbook(study, old) for old in record.files}:
            return offer_of(reopened(study, record, progress), study)
    return offer_of(draft_of(paths, progress), study)


def reopen(study: "Study", import_id: str, progress: Progress, post: Post) -> Offer:
    from analysis.study.imports import reopened

    return offer_of(reopened(study, study.imports[import_id], progress), study)


def offer_of(draft: "Draft", study: "Study | None") -> Offer:
    from analysis.study.import_summary import summary
    from analysis.study.merging import with_proposal
    from analysis.study.study import Study

    before = study or Study(draft.title)
    proposal = draft.proposal(before)
    after, messages = with_proposal(before, proposal)
    cautions = [message.text for message in messages if message.level == "warning"]
    return Offer(draft, study, proposal, after, messages, [*summary(before, after, proposal), *cautions])


def answer(study: "Study", name: str, text: str, progress: Progress, post: Post) -> Changed:
    from analysis.study.questions import answered

    fresh, messages = answered(study, name, text)
    return Changed(study, fresh, "answer a question", messages)


def reload(study: "Study", old_path: str, path: Path, progress: Progress, post: Post) -> Changed:
    from analysis.study.reload import reloaded

    fresh, messages = reloaded(study, old_path, path)
    return Changed(study, fresh, f"reload {path.name}", messages)


def update(before: "Study", kept: "Study", paths: dict[str, Path], progress: Progress, post: Post) -> Changed:
    """`kept` is `before` with its results as a baseline."""
    from analysis.core.messages import note
    from analysis.study.reload import all_reloaded

    fresh, messages = all_reloaded(kept, paths)
    return Changed(before, fresh, "yearly update", messages or [note("Now type the new year into each table.")])
