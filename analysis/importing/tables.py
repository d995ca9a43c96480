"""Tables from sheets that have one row of headings."""

import re
from dataclasses import dataclass
from pathlib import Path

from openpyxl.utils import get_column_letter

from analysis.core.errors import FishwheelError
from analysis.core.kinds import KINDS, PLAIN, Column, Kind
from analysis.core.origins import Origin, Traced
from analysis.core.table import Table
from analysis.importing.sheets import Sheet, read_sheets


@dataclass(frozen=True)
class Found:
    sheet: str
    range: str
    table: Table


def find_tables(path: Path) -> list[Found]:
    found = [table for sheet in read_sheets(path) if (table := _read(sheet, path))]
    if not found:
        raise FishwheelError(f"No table was found in {path.name}.")
    return found


def _read(sheet: Sheet, path: Path) -> Found | None:
    used = [(number, row) for number, row in enumerate(sheet.rows, 1) if any(cell not in (None, "") for cell in row)]
    if len(used) < 2:
        return None
    (top, headings), *body = used
    matches = {kind: _match(kind, headings) for kind in KINDS.values() if kind is not PLAIN}
    kind = max(matches, key=lambda kind: len(matches[kind]))
    if len(columns := matches[kind]) < 2:
        return None
    rows = (
        {
            column.name: Traced(
                row[i], Origin("observed", "", sheet.file, sheet.name, f"{get_column_letter(i + 1)}{n}")
            )
            for i, column in columns.items()
            if i < len(row)
        }
        for n, row in body
    )
    table = Table.build(columns.values(), rows, kind, title=sheet.name or path.stem)
    return Found(sheet.name, f"A{top}:{get_column_letter(len(headings))}{body[-1][0]}", table)


def _match(kind: Kind, headings: list[object]) -> dict[int, Column]:
    def name(text: object) -> str:
        return re.sub(r"[^a-z0-9.]+", "_", str(text).lower()).strip("_")

    labels = {name(column.label): column.name for column in kind.columns}
    names = [labels.get(name(heading), name(heading)) for heading in headings]
    return {index: kind[found] for index, found in enumerate(names) if kind.declares(found)}
