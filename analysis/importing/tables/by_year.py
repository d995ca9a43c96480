"""What a list of dated rows says of whole years: catches to be added up, and a year's figure repeated on each row."""

import re
from datetime import date
from pathlib import PurePath

from analysis.core.table import Table
from analysis.importing.cells.vocabulary import UNKNOWN, counts_passage, names_a_species, role_of, words_of
from analysis.importing.meaning.keys import distinct_rows
from analysis.importing.meaning.repeats import combine
from analysis.importing.meaning.series import Frame, Series, is_bare
from analysis.importing.tables.assembly import joined, labels_of, names_in, repeated, stacked, tabled
from analysis.salmon.kinds import COUNTS, HARVEST


def catch_reports(frame: Frame, dates: Series, forced: bool) -> Table | None:
    """Each fishery's catch for the year, from its catches by day or by delivery."""
    around = f"{frame.context} {words_of(PurePath(frame.block.grid.sheet.file).stem)}"
    of_catches = forced or frame.first("fishery") or "harvest" in map(role_of, around.split())
    unnamed = [own for own in frame.having(UNKNOWN, "generic") if any(own.numbers) and _is_fish(own)]
    columns = [own for own in frame.having("harvest") if any(own.numbers)] or unnamed * bool(of_catches)
    if not columns or (not forced and (frame.first("count", "escapement", "rating") or counts_passage(around))):
        return None
    year = _years(frame, dates)
    places = [
        own for own in (frame.first("fishery", "gear", "site"), frame.first("stock"), frame.first("species")) if own
    ]
    rows = frame.length
    frame.series = [year, *(own for own in frame.series if own is not dates and own.role != "year")]
    for series in [own for own in frame.series if own not in (year, *places, *columns)]:
        frame.drop(series, "the year's catch does not need it")
    combine(frame, [year, *places], columns, "add")
    frame.findings.note(f"The catches in {rows:,} rows were added up by year. A blank among them adds nothing.")
    parts = []
    for series, label in zip(columns, labels_of(columns), strict=True):
        series.role, species = "harvest", names_a_species(series.heading.text)
        named = "" if species or (len(columns) == 1 and is_bare(series)) else label
        fishery = joined(frame.first("fishery", "gear", "site"), repeated(frame, named))
        stock = joined(names_in(frame, "stock"), repeated(frame, label * species))
        parts.append({"year": year, "fishery": fishery, "stock": stock, "harvest": series})
    return stacked(HARVEST, parts)


def yearly_figure(frame: Frame, dates: Series) -> Table | None:
    """A season's official escapement, written beside each of its surveys, is one number and not many."""
    columns = [own for own in frame.having("count", "escapement", "generic") if any(own.numbers)]
    if len(columns) < 2:
        return None
    year, names = _years(frame, dates), frame.having("site", "stock", "species")
    seasons = distinct_rows([year, *names])
    steady = (own for own in columns if len(set(own.values)) > 1 and distinct_rows([year, *names, own]) == seasons)
    is_repeated = seasons <= frame.length / 2
    figure = next((own for own in steady if is_repeated or (own.role == "escapement" and seasons < frame.length)), None)
    if figure is None:
        return None
    figure.role = "escapement"
    frame.series.remove(figure)
    frame.findings.note(
        f"“{figure.heading.own}” is the same all through each year, and was read as that year's figure."
    )
    annual = frame.only(own.copy() for own in (year, *names, figure))
    combine(annual, annual.series[:-1], [], "peak")
    table = tabled(
        COUNTS, {"year": annual.series[0], "site": names_in(annual, "site", "stock"), "count": annual.series[-1]}
    )
    return table.take(at for at, value in enumerate(table["year"]) if value is not None)


def _is_fish(series: Series) -> bool:
    return names_a_species(series.heading.text) or bool(
        re.fullmatch(r"number( of fish)?|fish|count|pieces", words_of(series.heading.own))
    )


def _years(frame: Frame, dates: Series) -> Series:
    years = {day: day.year if isinstance(day, date) else day for day in set(dates.values)}
    return dates.copy(role="year", entries=dates.entries.with_values(list(map(years.__getitem__, dates.values))))
