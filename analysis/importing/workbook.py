"""Reading every table of a file, or the one in a given range."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from analysis.core.errors import FishwheelError
from analysis.core.kinds import PLAIN
from analysis.core.progress import Progress
from analysis.core.result import note
from analysis.core.table import Table
from analysis.core.words import listed
from analysis.importing.blocks import find_blocks
from analysis.importing.formats.opening import read_sheets
from analysis.importing.interpret import interpret
from analysis.importing.reading import Choices, Reading
from analysis.importing.sheet import Area, Sheet

_NO_CHOICES = Choices()


def read_file(
    path: Path, sheet: str | None = None, area: str | None = None, choices: Choices = _NO_CHOICES
) -> list[Reading]:
    sheets = read_sheets(path)
    if sheet is not None:
        sheets = [find_sheet(sheets, sheet)]
    if area is not None:
        used = [one for one in sheets if one.cells]
        if len(used) > 1:
            raise FishwheelError(f"{path.name} has several sheets. Choose {listed((s.name for s in used), 'or', 20)}.")
        return read_range((used or sheets)[0], Area.parse(area), choices)
    readings = read_all(sheets, replace(choices, kind=""))
    if not readings:
        raise FishwheelError(f"No table was found in {path.name}. A table needs headings with numbers under them.")
    if not choices.kind:
        return readings
    fitting = [r for r in readings if any(table.kind.name == choices.kind for table in r.tables)]
    return [again for r in fitting or worth_using(readings) for again in read_range(r.sheet, r.area, choices)]


def find_sheet(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().lower() == name.strip().lower() or not sheet.name:
            return sheet
    raise FishwheelError(f"{sheets[0].file} has no sheet “{name}”. It has {listed((s.name for s in sheets), most=20)}.")


def read_all(sheets: list[Sheet], choices: Choices = _NO_CHOICES, progress: Progress | None = None) -> list[Reading]:
    readings: list[Reading] = []
    for index, sheet in enumerate(sheets):
        if progress:
            progress.update(index / len(sheets), sheet.name)
        readings += _read(sheet, None, choices)
    return readings


def read_range(sheet: Sheet, area: Area, choices: Choices = _NO_CHOICES) -> list[Reading]:
    """Usually one reading, but a range may hold tables side by side."""
    if readings := _read(sheet, area, choices):
        return readings
    where = f"sheet {sheet.name} of {sheet.file}" if sheet.name else sheet.file
    raise FishwheelError(f"{area} of {where} holds no table. Include the headings and at least one row of numbers.")


def read_again_with(reading: Reading, choices: Choices) -> list[Reading]:
    """The same cells under other choices, keeping the name that tells the table from its neighbours."""
    again = read_range(reading.sheet, reading.area, choices)
    return [_told_apart(one) for one in again] if len(again) == 1 and "(" in reading.tables[0].title else again


def worth_using(readings: Iterable[Reading]) -> list[Reading]:
    """The tables of a known kind or, if there are none, all of them."""
    readings = list(readings)
    return [r for r in readings if r.tables[0].kind is not PLAIN and not r.repeats] or readings


def _read(sheet: Sheet, within: Area | None, choices: Choices) -> list[Reading]:
    blocks = find_blocks(sheet, within)
    readings: list[Reading] = []
    for block in blocks:
        reading = interpret(block, choices, [other.claimed for other in blocks if other is not block])
        if not len(reading.tables[0]):
            continue
        if original := next((earlier for earlier in readings if _copies(reading.tables[0], earlier.tables[0])), None):
            text = f"Its numbers are all in {original.area} already."
            reading = replace(reading, repeats=True, messages=[note(text), *reading.messages])
        readings.append(reading)
    known = [reading for reading in readings if reading.tables[0].kind is not PLAIN and not reading.repeats]
    return [_told_apart(r) if len(readings) > 1 and known != [r] else r for r in readings]


def _copies(table: Table, original: Table) -> bool:
    if table.kind is PLAIN or table.kind is not original.kind or table.values.keys() != original.values.keys():
        return False
    return set(zip(*table.values.values(), strict=True)) <= set(zip(*original.values.values(), strict=True))


def _told_apart(reading: Reading) -> Reading:
    """Tables that share a sheet need more than its name."""
    name = reading.tables[0].title
    part = reading.caption if 0 < len(reading.caption) <= 40 and reading.caption != name else str(reading.area)
    tables = [replace(table, title=table.title.replace(name, f"{name} ({part})", 1)) for table in reading.tables]
    return replace(reading, tables=tables)
