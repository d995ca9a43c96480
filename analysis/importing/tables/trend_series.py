"""The second series that a status assessment keeps beside its spawners, for the trends alone."""

import re

from analysis.core.table import Table
from analysis.importing.cells.vocabulary import UNKNOWN, words_of
from analysis.importing.meaning.series import Frame
from analysis.importing.tables.assembly import names_in, tabled
from analysis.salmon.region_kinds import TREND_SERIES

_SPAWNERS = r"(spawners?|spn|escapement|abundance|series|index)"
_FOR_TREND = re.compile(rf"trend {_SPAWNERS}|{_SPAWNERS} ?for ?trends?( wild)?")


def trend_table(frame: Frame, forced: bool) -> Table | None:
    """Its column is taken out of the frame, or it would be a rival to the spawners."""
    marked = [own for own in frame.series if own.role == "trend_spawners"] or [
        own for own in frame.series if _FOR_TREND.fullmatch(words_of(own.heading.own)) and not own.chosen
    ]
    counts = [
        own for own in frame.having("escapement", "count", "generic", UNKNOWN) if own not in marked and any(own.numbers)
    ]
    found = marked or counts * forced
    year = frame.first("year", "brood_year")
    if len(found) != 1 or year is None or not (counts or forced):  # alone, it is the stock's escapement
        return None
    found[0].role = "trend_spawners"
    frame.series = [own for own in frame.series if own is not found[0]]
    return tabled(TREND_SERIES, {"year": year, "stock": names_in(frame, "stock", "site"), "trend_spawners": found[0]})
