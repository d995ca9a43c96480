"""What differs between two versions of a table."""

from collections.abc import Iterator
from typing import NamedTuple

from analysis.core.table import Cell, Row, Table


class Change(NamedTuple):
    row: str
    what: str
    before: Cell | None = None
    after: Cell | None = None


def keyed(table: Table) -> dict[tuple[object, ...], Row]:
    names = table.kind.key
    return {tuple(row[name] for name in names) if names else (row.index,): row for row in table}


def changes(old: Table, new: Table) -> Iterator[Change]:
    before, after = keyed(old), keyed(new)
    for key in dict.fromkeys([*after, *before]):
        was, now = before.get(key), after.get(key)
        row = now or was
        assert row
        label = row.label or f"Row {row.index + 1}"
        if not (was and now):
            yield Change(label, "Row added" if now else "Row gone")
            continue
        for name in dict.fromkeys([*new.values, *old.values]):
            cells = [own.cell(name) if name in own.table.values else None for own in (was, now)]
            if len({cell and cell.value for cell in cells}) > 1:
                yield Change(label, (new if cells[1] else old).column(name).label, *cells)
