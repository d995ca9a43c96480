"""A season's daily counts as an array, and its total once the missed days are filled."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from analysis.core.table import Row
from analysis.expansion.counts.daily import Season, season_name
from analysis.expansion.counts.season_passage.model import Fill, Passage, interpolate, open_ends, well_counted
from analysis.numerics.arrays import Array

_DAYS = 366
MOSTLY_FILLED = 0.2


@dataclass(frozen=True, eq=False)
class Counts:
    """One season, as a value for each day from the season's start."""

    key: Season
    start: date
    rows: dict[int, Row]
    counts: Array
    interpolated: Fill

    @property
    def well_counted(self) -> bool:
        return well_counted(self.counts, self.interpolated.counts)


def read_season(key: Season, rows: list[Row], starts: tuple[int, int]) -> Counts:
    month, day = starts
    start = date(key[1], month, 1) + timedelta(day - 1)
    if month <= 2:  # counted back from the end, so that a summer date has one place in leap years and others
        start = date(key[1] + 1, month, 1) + timedelta(day - 1 - _DAYS)
    counted_rows = {(row["date"] - start).days: row for row in rows if row["count"] is not None}
    counts = np.full(_DAYS, np.nan)
    counts[list(counted_rows)] = [row["count"] for row in counted_rows.values()]
    return Counts(key, start, counted_rows, counts, interpolate(counts))


@dataclass(frozen=True, eq=False)
class Total:
    season: Counts
    fill: Fill
    passage: Passage
    open_ended: bool
    """Fish were passing at the first or last count, and nothing was filled in beyond it."""
    lacks_daily_se: bool
    """A day was sampled, and its error is unknown."""

    @property
    def name(self) -> str:
        return season_name(self.season.key)

    @property
    def se(self) -> float | None:
        return None if self.open_ended or self.lacks_daily_se else self.passage.se

    @property
    def mostly_filled(self) -> bool:
        return (self.passage.share_estimated or 0) > MOSTLY_FILLED

    @property
    def interpolated(self) -> bool:
        return self.fill is self.season.interpolated


def add_up(season: Counts, by_curve: Fill | None) -> Total:
    fill, rows = by_curve or season.interpolated, season.rows.values()
    passage = Passage.of(season.counts, fill, (row["se"] or 0 for row in rows))
    open_ended = not by_curve and passage.total > 0 and any(open_ends(season.counts))
    lacks_daily_se = any(row["se"] is None and "periods" in row.table.values for row in rows)
    return Total(season, fill, passage, open_ended, lacks_daily_se)
