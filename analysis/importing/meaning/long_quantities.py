"""Tables with a column that says what each row's number is, turned into a column for each quantity."""

from dataclasses import replace

from analysis.core.origins import Traced
from analysis.importing.cells.vocabulary import DERIVED, MEASURES, UNKNOWN, YEARS, role_of
from analysis.importing.layout.headings import Heading
from analysis.importing.meaning.series import NAMES, Frame, Series


def widen_quantities(frame: Frame) -> Frame:
    amounts = [series for series in frame.having("generic", "count", UNKNOWN) if any(series.numbers)]
    naming = next((series for series in frame.having(UNKNOWN, "site", "method") if names_quantities(series)), None)
    if naming is None or len(amounts) != 1:
        return frame
    keys = [series for series in frame.having(*YEARS, *NAMES) if series is not naming]
    rows: dict[tuple[object, ...], dict[str, int]] = {}
    for index, key in enumerate(zip(*(series.values for series in keys), strict=True)):
        if rows.setdefault(key, {}).setdefault(naming.values[index], index) != index:
            return frame  # a repeat, which the checks will name
    wide = [series.copy(entries=[series.entries[min(row.values())] for row in rows.values()]) for series in keys]
    for name in filter(None, dict.fromkeys(naming.values)):
        entries = [amounts[0].entries[row[name]] if name in row else Traced(None, None) for row in rows.values()]
        wide.append(Series(Heading(amounts[0].heading.column, str(name), "", ""), role_of(str(name)), entries))
    naming.role = "name"
    return replace(frame, series=wide, rows=[])


def names_quantities(series: Series) -> bool:
    roles = [role_of(value) for value in set(series.values) if isinstance(value, str)]
    measures = {role for role in roles if role in MEASURES and role != "count"}
    return len(measures) >= 2 and sum(role in (*MEASURES, DERIVED) for role in roles) >= len(roles) / 2
