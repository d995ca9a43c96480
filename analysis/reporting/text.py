"""Tables as delimited text and HTML, for the command line and the clipboard."""

import csv
import io
from collections.abc import Iterable, Sequence
from html import escape

from analysis.core.table import Table
from analysis.core.units import Unit, Value, exact
from analysis.core.words import kept_as_text
from analysis.reporting.layout import Entry, lay_out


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
    return kept_as_text(value) if isinstance(value, str) else exact(value)


def table_html(table: Table, caption: str) -> str:
    """For the clipboard. Word keeps the look, and Excel takes each number whole from x:num and each text as text."""
    layout = lay_out(table)

    def cell(entry: Entry, numeric: bool, style: str = "") -> str:
        number = isinstance(entry.value, int | float)
        meaning = f' x:num="{entry.value!r}"' if number and not entry.letters else ""
        style += f"text-align:{'right' if numeric else 'left'};" + "mso-number-format:'\\@';" * (not number)
        letters = f"<sup>{entry.letters}</sup>" * bool(entry.letters)
        return f'<td{meaning} style="{style}">{escape(entry.text)}{letters}</td>'

    rule, rows = (
        "0.5pt solid black;",
        [[Entry(text, Unit.TEXT) for text in layout.headings], *layout.rows, *layout.summary],
    )
    lines = []
    for at, row in enumerate(rows):
        style = f"border-top:{rule}" * (at == 0) + f"border-bottom:{rule}" * (
            at in (0, len(layout.rows), len(rows) - 1)
        )
        lines.append(f"<tr>{''.join(cell(*pair, style) for pair in zip(row, layout.numeric, strict=True))}</tr>")
    notes = [
        *[f"<i>Note:</i> {escape(layout.note)}"] * bool(layout.note),
        *(f"<sup>{a}</sup> {escape(b)}" for a, b in layout.footnotes),
    ]
    body = f'<p>{escape(caption)}</p><table style="border-collapse:collapse">{"".join(lines)}</table>'
    body += "".join(f"<p>{text}</p>" for text in notes)
    return f'<html xmlns:x="urn:schemas-microsoft-com:office:excel"><meta charset="utf-8">{body}</html>'
