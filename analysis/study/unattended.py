"""Importing with no import screen: whatever the user has to say is given beforehand."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from analysis.core.errors import FishwheelError
from analysis.core.words import listed
from analysis.importing.reading import Choices, Reading
from analysis.importing.sheet import Area
from analysis.importing.workbook import corrected, read_range, require_tables
from analysis.study.imports import Draft, draft_of, imported
from analysis.study.questions import answered, questions_of
from analysis.study.study import Study


@dataclass(frozen=True)
class Instructions:
    answers: Mapping[str, str] = field(default_factory=dict)
    sheets: Sequence[str] = ()
    """If any are given, the other sheets of a workbook that has one of them are left out."""
    area: str = ""
    choices: Choices = field(default_factory=Choices)


def import_files(paths: Sequence[Path], instructions: Instructions) -> Study:
    """A new study with the tables that matter, the stocks that they make, and those stocks' analyses."""
    draft = _pointed(draft_of(paths), instructions)
    require_tables(draft.readings, listed(path.name for path in paths))
    for reading, again in corrected(draft.readings, instructions.choices).items():
        draft = draft.replacing([reading], again)
    study, _ = imported(Study(draft.title), draft.answering(instructions.answers))
    of_import = {name for own in study.imports.values() for q in own.questions for name in (q.id, q.key)}
    _require_taken(study, {name: answer for name, answer in instructions.answers.items() if name in of_import})
    return with_answers(study, {name: a for name, a in instructions.answers.items() if name not in of_import})


def with_answers(study: Study, answers: Mapping[str, str]) -> Study:
    """One answer may raise the question that another is for, so their order does not matter."""
    left = dict(answers)
    while name := next((name for name in left if name not in idle_answers(study, left)), None):
        study, _ = answered(study, name, left.pop(name))
    return study


def idle_answers(study: Study, names: Iterable[str]) -> list[str]:
    """Those that answer no question of this study."""
    asked = {name for question in questions_of(study) for name in (question.id, question.key)}
    asked |= {key for stock in study.stocks.values() for key in stock.settled}
    return [name for name in names if name not in asked]


def _require_taken(study: Study, answers: Mapping[str, str]) -> None:
    questions = [question for record in study.imports.values() for question in record.questions]
    for name, answer in answers.items():
        asked = [question for question in questions if name in (question.id, question.key)]
        if answer and all(question.open for question in asked):
            options = listed(dict.fromkeys(key for question in asked for key in question.answers), "or", most=30)
            raise FishwheelError(f"“{answer}” does not answer “{asked[0].text}” Choose {options}.")


def _pointed(draft: Draft, instructions: Instructions) -> Draft:
    names = {name.strip().lower(): name for name in instructions.sheets}
    sheets = [sheet for sheet in draft.sheets if sheet.name.strip().lower() in names]
    for name in set(names) - {sheet.name.strip().lower() for sheet in sheets}:
        known = listed((sheet.name for sheet in draft.sheets if sheet.name), most=30) or "none"
        raise FishwheelError(f"There is no sheet “{names[name]}”. The sheets: {known}.")
    files = {sheet.file for sheet in sheets}
    others: list[Reading] = [r for r in draft.readings if r.sheet.file in files and r.sheet not in sheets]
    draft = draft.ticking(dict.fromkeys(others, False))
    if not instructions.area:
        return draft
    sheets = sheets or [sheet for sheet in draft.sheets if sheet.columns]
    if len(sheets) != 1:
        raise FishwheelError("A range needs one sheet. Choose it with --sheet.")
    on_sheet = [reading for reading in draft.readings if reading.sheet is sheets[0]]
    found = read_range(sheets[0], Area.parse(instructions.area), Choices(whole=True))
    return draft.replacing(on_sheet, found)
