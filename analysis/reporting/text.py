"""Tables as delimited text, for the command line and the clipboard."""

import csv
import io
from collections.abc import Iterable

from analysis.core.table import Table
from analysis.core.units import Value, exact


def delimited(rows: Iterable[Iterable[Value]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(map(_field, row) for row in rows)
    return text.getvalue()


def table_csv(table: Table) -> str:
    return delimited([table.values, *(row.values() for row in table.records())])


def _field(value: Value) -> str:
    """Excel would run text that starts like a formula; a leading apostrophe keeps it text."""
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@")) else exact(value)
