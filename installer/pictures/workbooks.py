"""The tutorials' practice workbooks, simulated from fixed seeds.

Run `python -m installer.pictures.workbooks` after changing them, and then mend the tutorials' numbers and pictures.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from scipy.stats import norm

from gui.practice import FOLDER

_NOTE = "Every number in this workbook is simulated, for practice with Fishwheel. The streams do not exist."
_AGES, _MATURITY = (4, 5, 6), np.array([0.3, 0.55, 0.15])
_AGE_HEADINGS = [f"Age {age}" for age in _AGES]
# Long enough ago that the importer never takes the last broods for unfinished ones.
_LAST_YEAR = 2023


class Sheet(NamedTuple):
    name: str
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]


class Run(NamedTuple):
    by_age: list[int]
    escapement: int

    @property
    def harvest(self) -> int:
        return sum(self.by_age) - self.escapement


def _runs(
    rng: np.random.Generator, years: range, capacity: float, harvest_rates: tuple[float, float]
) -> dict[int, Run]:
    """A fished stock on a Ricker curve, begun some generations early so that its first years are like the rest."""
    broods: dict[int, np.ndarray] = {}
    runs, luck = {}, 0.0
    for year in range(years.start - 20, years.stop):
        by_age = [round(broods.get(year - age, _MATURITY * capacity * 2)[at]) for at, age in enumerate(_AGES)]
        spawners = round(sum(by_age) * (1 - rng.uniform(*harvest_rates)))
        luck = 0.2 * luck + rng.normal(0, 0.42)
        broods[year] = spawners * np.exp(1.6 - spawners / capacity + luck) * rng.dirichlet(120 * _MATURITY)
        runs[year] = Run(by_age, spawners)
    return {year: runs[year] for year in years}


def _goal(rng: np.random.Generator) -> list[Sheet]:
    runs = _runs(rng, range(1994, _LAST_YEAR + 1), 40_000, (0.2, 0.8))
    counts, ages = [], []
    for year, run in runs.items():
        subsistence = round(run.harvest * rng.uniform(0.08, 0.16))
        counts.append([year, run.escapement, run.harvest - subsistence, subsistence])
        if year not in (2003, 2011):
            sample = rng.multinomial(rng.integers(350, 600), np.array(run.by_age) / sum(run.by_age))
            ages.append([year, *sample.tolist()])
    stock = "Lantern River sockeye salmon"
    headings = ["Year", "Escapement", "Commercial harvest", "Subsistence harvest"]
    return [
        Sheet("Weir and harvest", f"{stock}, escapement and harvest", headings, counts),
        Sheet("Scale samples", f"{stock}, number of fish sampled by age", ["Year", *_AGE_HEADINGS], ages),
    ]


def _surveys(rng: np.random.Generator) -> list[Sheet]:
    stream_life, efficiency, rows = 10, 0.8, []
    for year in range(2010, _LAST_YEAR + 1):
        strength, peak = rng.lognormal(0, 0.45), rng.normal(20, 1.5)
        for stream, usual in (("Thimble Creek", 6000), ("Yarrow Creek", 3500)):
            spawners = usual * strength * rng.lognormal(0, 0.1)
            for day in range(0, 56, 7) if (stream, year) != ("Thimble Creek", 2017) else ():
                alive = norm.cdf(day, peak, 6) - norm.cdf(day - stream_life, peak, 6)
                seen = rng.poisson(spawners * alive * efficiency * rng.lognormal(0, 0.1))
                rows.append([date(year, 7, 20) + timedelta(day), stream, int(seen)])
    return [Sheet("Foot surveys", "Chum salmon foot surveys", ["Date", "Stream", "Live count"], rows)]


def _forecast(rng: np.random.Generator) -> tuple[list[Sheet], list[Sheet]]:
    """What is known before the season, and the weir's counts part of the way through it."""
    runs, days = _runs(rng, range(1996, _LAST_YEAR + 2), 60_000, (0.3, 0.7)), []
    for year in range(2010, _LAST_YEAR + 2):
        timing = norm.pdf(np.arange(52), rng.normal(25, 2), 7) * rng.lognormal(0, 0.22, 52)
        counts = rng.multinomial(runs[year].escapement, timing / timing.sum())
        days += [(date(year, 6, 10) + timedelta(day), int(count)) for day, count in enumerate(counts)]
    stock, latest = "Quill River sockeye salmon", date(_LAST_YEAR + 1, 7, 4)
    past = [[year, run.escapement, *run.by_age] for year, run in runs.items() if year <= _LAST_YEAR]
    return [
        Sheet("Runs", f"{stock}, run by age and year of return", ["Year", "Escapement", *_AGE_HEADINGS], past),
        Sheet("Goal", f"{stock}, escapement goal", ["Year", "Lower bound", "Upper bound"], [[2010, 35_000, 70_000]]),
    ], [Sheet("Weir", f"{stock}, daily weir counts", ["Date", "Count"], [row for row in days if row[0] <= latest])]


def _write(path: Path, sheets: list[Sheet]) -> None:
    book = Workbook()
    about = book.worksheets[0]
    about.title = "About"
    about.append([_NOTE])
    for own in sheets:
        sheet = book.create_sheet(own.name, -1)
        for row in ([f"{own.title} (simulated)"], [], own.headings, *own.rows):
            sheet.append(list(row))
        for cell in (sheet["A1"], *sheet[3]):
            cell.font = Font(bold=True)
        for at, heading in enumerate(own.headings, 1):
            sheet.column_dimensions[get_column_letter(at)].width = max(len(heading) + 3, 14)
        for cells in sheet.iter_rows(min_row=4, min_col=2):
            for cell in cells:
                cell.number_format = "#,##0"
        sheet.freeze_panes = "A4"
    book.save(path)


def write_workbooks(folder: Path) -> None:
    _write(folder / "Lantern River.xlsx", _goal(np.random.default_rng(5)))
    _write(folder / "Thimble Creek.xlsx", _surveys(np.random.default_rng(1)))
    runs, weir = _forecast(np.random.default_rng(3))
    _write(folder / "Quill River runs.xlsx", runs)
    _write(folder / "Quill River weir.xlsx", weir)


if __name__ == "__main__":
    write_workbooks(FOLDER)
