"""A river's counts as one series, and the indices that are scaled to it."""

from dataclasses import dataclass

from analysis.core.table import Cell, Table
from analysis.expansion.estimates import known_counts
from analysis.expansion.infill.calibration.model import Ratio


@dataclass(frozen=True)
class Calibration:
    name: str
    cells: dict[int, Cell]
    """The index in every year that has one."""
    years: list[int]
    """Those that the ratio was fitted to."""
    fit: Ratio


def joined_counts(counts: Table) -> dict[int, Cell]:
    """Several ways of counting one river as one series. A year that has two takes the longer series' count."""
    series = [known_counts(counts.where("site", site)) for site in dict.fromkeys(counts["site"])]
    return {year: cell for own in sorted(series, key=len) for year, cell in own.items()}
