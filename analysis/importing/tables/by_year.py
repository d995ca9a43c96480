"""What a list of dated rows says of whole years: catches to be added up, and a year's figure repeated on each row."""

import re
from datetime import date
from pathlib import PurePath

from analysis.core.table import Table
from analysis.importing.cells.vocabulary import UNKNOWN, counts_passage, identifies, names_a_species, role_of, words_of
from analysis.importing.meaning.keys import distinct_rows
from analysis.importing.meaning.repeats import combine
from analysis.importing.meaning.series import Frame, Series, is_bare
from analysis.importing.tables.assembly import joined, labels_of, names_in, repeated, stacked, tabled
from analysis.importing.tables.unread import doubt_other_catches
from analysis.salmon.kinds import COUNTS, HARVEST

_LET_GO = re.compile(r"\b(rel|released?|discard(s|ed)?)\b")


def catch_reports(frame: Frame, dates: Series, forced: bool) -> Table | None:
    """Each fishery's catch for the year, from its catches by day or by delivery."""
    around = f"{frame.context} {words_of(PurePath(frame.block.grid.sheet.file).stem)}"
    of_catches = forced or frame.first("fishery") or "harvest" in map(role_of, around.split())
    unnamed = [own for own in frame.having(UNKNOWN, "generic") if any(own.numbers) and _is_fish(own)]
    kept = [own for own in frame.having("harvest") if own.chosen or not _LET_GO.search(words_of(own.heading.own))]
    columns = [own for own in kept if any(own.numbers)] or unnamed * bool(of_catches)
    if not columns or (not forced and (frame.first("count", "escapement", "rating") or counts_passage(around))):
        return None
    year = _years(frame, dates)
    places = [
        own for own in (frame.first("fishery", "gear", "site"), frame.first("stock"), frame.first("species")) if own
    ]
    rows = frame.length
    if not unnamed:
        doubt_other_catches(frame, columns, [own for own in frame.unread if own not in columns and _may_be_caught(own)])
    frame.series = [year, *(own for own in frame.series if own is not dates and own.role != "year")]
    for series in [own for own in frame.series if own not in (year, *places, *columns)]:
        let_go = _LET_GO.search(words_of(series.heading.own))
        frame.drop(series, "fish that were let go are not harvest" if let_go else "the year's catch does not need it")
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


def catches_beside_counts(frame: Frame, dates: Series) -> Table | None:
    """The year's catches from a table that also has each day's count, which is left in the frame."""
    catches = [own for own in frame.having("harvest") if any(own.numbers)]
    if not catches:
        return None
    apart = frame.only(own.copy() for own in (dates, *frame.having("stock", "species"), *catches))
    frame.series = [own for own in frame.series if own.role != "harvest"]
    return catch_reports(apart, apart.series[0], forced=True)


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
    words = words_of(series.heading.own)
    named = names_a_species(series.heading.text) or re.fullmatch(r"number( of fish)?|fish|count|pieces", words)
    return bool(named) and not _LET_GO.search(words)


def _may_be_caught(series: Series) -> bool:
    heading = series.heading.own
    whole = all(number.is_integer() for number in filter(None, series.numbers))
    return role_of(heading) == UNKNOWN and whole and not (identifies(heading) or _LET_GO.search(words_of(heading)))


def _years(frame: Frame, dates: Series) -> Series:
    years = {day: day.year if isinstance(day, date) else day for day in set(dates.values)}
    return dates.copy(role="year", entries=dates.entries.with_values(list(map(years.__getitem__, dates.values))))
