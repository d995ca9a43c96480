"""Recaptures by release and recovery stratum: SPAS's bare matrix, or one with names."""

import re
from typing import Any

from analysis.core.table import Table
from analysis.importing.cells.vocabulary import text_of, words_of
from analysis.importing.meaning.series import Frame, Series
from analysis.salmon.kinds import RECAPTURES

_UNMARKED = re.compile(r"\bun ?(marked|tagged)\b")
_NEVER_SEEN = re.compile(r"\b(not|never) (seen|recovered|recaptured)\b|\bunrecovered\b")
_MOST_STRATA = 1000


def matrix_table(frame: Frame, forced: bool) -> Table | None:
    """In the SPAS layout the last column is marks never seen again and the last row is unmarked catch."""
    if frame.first("year", "brood_year", "fate") or not 2 <= len(frame.rows) <= _MOST_STRATA:
        return None
    first = frame.series[0]
    labels = first if all(isinstance(value, str) for value in first.values) else None
    numeric = [series for series in frame.series if series is not labels and series.filled and series.role != "se"]
    unmarked = bool(labels and _UNMARKED.search(words_of(labels.values[-1])))
    marked = next((series for series in numeric if series.role == "marked"), None)
    last = marked or next((s for s in numeric if _NEVER_SEEN.search(words_of(s.heading.own))), None)
    if last:
        numeric = numeric[: numeric.index(last) + 1]
    bare = not frame.block.header and not labels and _is_spas(numeric)
    if len(numeric) < 2 or not (forced or bare or (unmarked and last)):
        return None
    *recoveries, last = numeric
    rows: list[dict[str, Any]] = []
    for index in range(len(frame.rows)):
        release = {"release": index + 1, "release_name": labels.entries[index] if labels else None}
        is_last = index == len(frame.rows) - 1
        for number, series in enumerate(recoveries, 1):
            recovery = {
                "recovery": number,
                "recovery_name": text_of(series.heading.text),
                "fish": series.entries[index],
            }
            rows.append({"fate": "unmarked", **recovery} if is_last else {"fate": "recaptured", **release, **recovery})
        if not is_last:
            rows.append({"fate": "marked" if marked else "never seen", **release, "fish": last.entries[index]})
    for series in (*recoveries, last):
        series.role = "marked" if series is last else "recaptured"
    if labels:
        labels.role = "site"
    if not marked:
        frame.findings.note("The last column was read as marks never seen again, and the last row as unmarked catch.")
    names = [c.name for c in RECAPTURES.columns if not c.name.endswith("_name") or any(row.get(c.name) for row in rows)]
    return Table.build(RECAPTURES.pick(*names), rows, RECAPTURES)


def _is_spas(columns: list[Series]) -> bool:
    numbers = [number for series in columns for number in series.numbers]
    whole = all(number is not None and number >= 0 and float(number).is_integer() for number in numbers[:-1])
    return bool(numbers) and whole and not numbers[-1]
