"""Bringing files into a study, and revising an import that has been made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath, PureWindowsPath

from analysis.core.errors import FishwheelError
from analysis.core.files import digest
from analysis.core.messages import Message
from analysis.core.progress import Progress
from analysis.core.words import listed, slug
from analysis.importing.formats.delimited import sheet_from_text
from analysis.importing.formats.opening import read_sheets
from analysis.importing.reading import Reading
from analysis.importing.sheet import Sheet
from analysis.importing.source import Source, read_again, source_of
from analysis.importing.workbook import read_again_with, read_all
from analysis.study.choosing.names import about
from analysis.study.choosing.proposal import Proposal, propose
from analysis.study.datasets import Files
from analysis.study.import_record import Import, Picks
from analysis.study.merging import with_proposal
from analysis.study.study import Study
from analysis.study.whereabouts import find_workbook

PASTED = "Pasted cells"
_MOST_FILES_KEPT, _MOST_CELLS_KEPT = 8, 500_000
_recent: dict[tuple[Path, str], list[Sheet]] = {}


@dataclass(frozen=True)
class Draft:
    """An import that is still being decided."""

    files: Files
    sheets: Sequence[Sheet]
    readings: Sequence[Reading]
    picks: Picks = Picks()  # noqa: RUF009
    corrected: frozenset[Reading] = frozenset()
    """The readings that the user changed or added."""
    revising: str = ""
    """The id of the earlier import that it would replace."""

    @property
    def title(self) -> str:
        """The file's name, or for several the name of their folder."""
        paths = [PurePath(path) for path in self.files.digests]
        return PASTED if not paths else paths[0].stem if len(paths) == 1 else paths[0].parent.name or paths[0].stem

    def replacing(self, old: Sequence[Reading], new: Sequence[Reading]) -> "Draft":
        at = self.readings.index(old[0]) if old else len(self.readings)
        before, after = ([r for r in part if r not in old] for part in (self.readings[:at], self.readings[at:]))
        return replace(self, readings=[*before, *new, *after], corrected=self.corrected - {*old} | {*new})

    def ticking(self, ticks: Mapping[Reading, bool]) -> "Draft":
        by_block = {about(reading).block: tick for reading, tick in ticks.items()}
        return replace(self, picks=replace(self.picks, ticks={**self.picks.ticks, **by_block}))

    def answering(self, answers: Mapping[str, str]) -> "Draft":
        """An answer about how to read a table goes to each table that asks it, or to the one that its id names."""
        draft = replace(self, picks=replace(self.picks, answers={**self.picks.answers, **answers}))
        for reading in self.readings:
            current = reading
            while given := _answers_for(current, answers):  # one answer may raise another question
                choices = replace(current.choices, answers={**current.choices.answers, **given})
                again = read_again_with(current, choices)
                draft, current = draft.replacing([current], again), again[0]
        return draft

    def proposal(self, study: Study) -> Proposal:
        found = propose(study, self.files, self.readings, self.picks, self.revising)
        corrected = (source_of(r, self.files.paths.get(r.sheet.file, "")) for r in self.readings if r in self.corrected)
        return replace(found, record=replace(found.record, corrected=tuple(corrected)))


def draft_of(sources: Sequence[Path] | str, progress: Progress | None = None) -> Draft:
    """Of some files, or of text pasted from one."""
    if isinstance(sources, str):
        sheets = [sheet_from_text(sources, PASTED)]
        return Draft(Files(pasted=sources), sheets, read_all(sheets))
    paths = list(dict.fromkeys(path.absolute() for path in sources))
    names = [path.name for path in paths]
    if twice := {name for name in names if names.count(name) > 1}:
        raise FishwheelError(f"Two of the files are called {listed(twice)}. Rename one, or import them in turn.")
    digests, sheets, readings, progress = {}, [], [], progress or Progress()
    for number, path in enumerate(paths):
        digests[str(path)] = digest(path)
        start, share = number / len(paths), 0.5 / len(paths)
        own = _sheets(path, digests[str(path)], progress.part(start, start + share))
        sheets += own
        readings += read_all(own, progress=progress.part(start + share, start + 2 * share))
    return Draft(Files(digests), sheets, readings)


def reopened(study: Study, record: Import, progress: Progress | None = None) -> Draft:
    """The import as it was left, from its files as they are today."""
    paths = {old: find_workbook(study, old) for old in record.files}
    if lost := [PureWindowsPath(old).name for old, path in paths.items() if path is None]:
        raise FishwheelError(f"This needs {listed(lost)} to be read again. Put it back, or beside the saved study.")
    draft = draft_of(record.pasted or [path for path in paths.values() if path], progress)
    for source in record.corrected:
        draft = _with_correction(draft, source)
    return replace(draft, picks=record.picks, revising=record.id)


def imported(study: Study, draft: Draft) -> tuple[Study, list[Message]]:
    """The study with the draft's tables, stocks and analyses, and what there is to say of tables that were replaced."""
    proposal = draft.proposal(study)
    for reading in proposal.unanswered:
        reading.require_answered()
    return with_proposal(study, proposal)


def _with_correction(draft: Draft, source: Source) -> Draft:
    name = PureWindowsPath(source.path).name or PASTED
    reading = read_again(source, [sheet for sheet in draft.sheets if sheet.file == name])
    covered = [r for r in draft.readings if r.sheet is reading.sheet and r.area.overlaps(reading.area)]
    return draft.replacing([own for own in covered if own not in draft.corrected], [reading])


def _answers_for(reading: Reading, answers: Mapping[str, str]) -> dict[str, str]:
    found, where = {}, slug(about(reading).where) if reading.questions else ""
    for question in reading.questions:
        answer = answers.get(f"{question.key}:{where}") or answers.get(question.key)
        fits = answer and (answer in question.options or not question.options)
        if answer and fits and reading.choices.answers.get(question.key) != answer:
            found[question.key] = answer
    return found


def _sheets(path: Path, fingerprint: str, progress: Progress) -> list[Sheet]:
    """The last few are kept, so that answering a question does not wait on a slow workbook again."""
    sheets = _recent.get((path, fingerprint)) or read_sheets(path, progress)
    if sum(len(column) for sheet in sheets for column in sheet.columns.values()) <= _MOST_CELLS_KEPT:
        _recent[path, fingerprint] = sheets
        for old in list(_recent)[:-_MOST_FILES_KEPT]:
            _recent.pop(old, None)
    return sheets
