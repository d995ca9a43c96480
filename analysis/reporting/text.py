"""Tables as delimited text, for the command line and the clipboard."""

import csv
import io
from collections.abc import Iterable, Sequence

from analysis.core.table import Table
from analysis.core.units import Value, exact


def delimited(rows: Iterable[Iterable[Value]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(map(_field, row) for row in rows)
    return text.getvalue()


def tables_csv(tables: Sequence[Table]) -> str:
    """One tidy CSV. With several tables, a first column gives each row's kind."""
    names = list(dict.fromkeys(name for table in tables for name in table.values))
    several = len(tables) > 1
    rows = ([table.kind.name, *map(row.get, names)][not several :] for table in tables for row in table.records())
    return delimited([["kind"] * several + names, *rows])


def _field(value: Value) -> str:
    """Excel would run text that starts like a formula; a leading apostrophe keeps it text."""
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@")) else exact(value)
