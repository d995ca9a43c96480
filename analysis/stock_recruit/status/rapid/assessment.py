"""One stock's series and settings, and its metrics and status in every year."""

from functools import cached_property

import numpy as np

from analysis.core.errors import ChoiceNeeded, FishwheelError
from analysis.core.method import Tables
from analysis.core.subjects import year_column
from analysis.core.table import Cell, Row, Table
from analysis.numerics.arrays import Array
from analysis.salmon.ages import ages_in, total_age
from analysis.stock_recruit.status.escapements import escapement_series
from analysis.stock_recruit.status.rapid import model
from analysis.stock_recruit.status.rapid.benchmarks import benchmarks_of
from analysis.stock_recruit.status.rapid.settings import GENERATION, RapidSettings

_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "1.0"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "0.0"), False
)
_LEAST_OF_A_LINE = 4


class Assessment:
    """`tables` holds this stock's escapements, and the other inputs whole."""

    def __init__(self, name: str, tables: Tables, settings: RapidSettings) -> None:
        self.name, self._tables, self.settings = name, tables, settings
        self.cells = escapement_series(tables["escapements"])
        self.unit: Row | None = next(iter(self._rows("units") or ()), None)
        trend = self._rows("trend")
        self.trend_cells: dict[int, Cell] = {
            row["year"]: row.cell("trend_spawners") for row in trend or () if row["trend_spawners"] is not None
        }
        self.generation, self.generation_from = self._generation()
        if self.generation == 2:
            self.cells, self.trend_cells = _without_empty_line(self.cells), _without_empty_line(self.trend_cells)
        listed = [*tables["escapements"][year_column(tables["escapements"])], *self.trend_cells]
        counted = {*self.cells, *self.trend_cells}
        # A line of pink salmon spawns every other year, and the years between are no gaps in it.
        self.one_line = self.generation == 2 and len(counted) >= _LEAST_OF_A_LINE and len({y % 2 for y in counted}) == 1
        self.years = range(min(counted), max(counted) + 1, 2) if self.one_line else range(min(listed), max(listed) + 1)
        self.stated_absolute = self._flag("absolute")
        self.absolute = self.stated_absolute is not False
        self.smooth_long, self.smooth_short = (bool(self._flag(name)) for name in ("smooth_long", "smooth_short"))
        from_table = self.unit["extra_years"] if self.unit else None
        self.extra_years: int = (from_table or 0) if settings.extra_years is None else settings.extra_years
        spawners = [cell.value for cell in self.cells.values()]
        self.benchmarks = benchmarks_of(settings, self.unit, tables.get("fit"), spawners)

    @property
    def window(self) -> int:
        """The values in a generation."""
        return 1 if self.one_line else self.generation

    @cached_property
    def spawners(self) -> Array:
        return self._series(self.cells)

    @cached_property
    def means(self) -> Array:
        return model.running_mean(self.spawners, self.window)

    @cached_property
    def long_trend(self) -> Array:
        return model.long_term_trend(self._series(self.trend_cells or self.cells), self.window, self.smooth_long)

    @cached_property
    def short_trend(self) -> tuple[Array, Array]:
        series = self._series(self.trend_cells or self.cells)
        return model.short_term_trend(series, self.window, self.extra_years, self.smooth_short)

    @cached_property
    def verdicts(self) -> dict[int, model.Verdict]:
        return self.verdicts_if(self.absolute, self.benchmarks.pair if self.benchmarks else None)

    def verdicts_if(self, absolute: bool, benchmarks: tuple[float, float] | None) -> dict[int, model.Verdict]:
        metrics = zip(self.years, self.means, self.long_trend, self.short_trend[0], strict=True)
        found = {y: model.rapid_status(mean, long, change, absolute, benchmarks) for y, mean, long, change in metrics}
        return {year: verdict for year, verdict in found.items() if verdict}

    @property
    def latest(self) -> int | None:
        """The last year that has a status."""
        return max(self.verdicts, default=None)

    def at(self, metric: Array, year: int | None) -> float | None:
        value = np.nan if year is None else metric[self.years.index(year)]
        return None if np.isnan(value) else float(value)

    def generation_to(self, year: int) -> range:
        return range(year - self.window + 1, year + 1)

    def _series(self, cells: dict[int, Cell]) -> Array:
        return np.array([cells[year].value if year in cells else np.nan for year in self.years], float)

    def _rows(self, name: str) -> Table | None:
        """Those that name the stock, in any case of letter. A table that names none is its own."""
        table = self._tables.get(name)
        if table is None or not table.has("stock"):
            return table
        if not self.name and len(table.distinct("stock")) == 1:
            return table
        return table.take(row.index for row in table if (row["stock"] or "").casefold() == self.name.casefold())

    def _generation(self) -> tuple[int, str]:
        if self.settings.generation:
            return self.settings.generation, "setting"
        if self.unit and (given := self.unit["generation"]) is not None:
            if not GENERATION.minimum <= given <= GENERATION.maximum:
                place = self.unit.cell("generation").place
                raise FishwheelError(f"{place}: the generation is {given}. It must be {GENERATION.accepts}.")
            return given, "table"
        if age := _mean_age(self._tables.get("broods")):
            return round(age), "ages"
        text = f"What is the generation length of {self.name or 'this stock'}? It is the usual age at spawning."
        raise ChoiceNeeded(text, "generation")

    def _flag(self, name: str) -> bool | None:
        if (chosen := getattr(self.settings, name)) != "data":
            return chosen == "yes"
        if not self.unit or self.unit[name] is None:
            return None
        cell = self.unit.cell(name)
        if cell.text.lower() not in _ANSWERS:
            raise FishwheelError(f"{cell.place}: {cell.label} is “{cell.text}”. Write yes or no.")
        return _ANSWERS[cell.text.lower()]


def _without_empty_line(cells: dict[int, Cell]) -> dict[int, Cell]:
    """A river with pink salmon in odd years only may have 0 written for the even ones."""
    lines = {year % 2 for year, cell in cells.items() if cell.value}
    return {year: cell for year, cell in cells.items() if year % 2 in lines or not lines}


def _mean_age(returns: Table | None) -> float | None:
    """Over the rows that have every age, so that the young fish of the latest broods do not count twice."""
    columns = [name for name in ages_in(returns) if returns.has(name)] if returns else []
    ages = [total_age(name) or 0 for name in columns]
    if not (returns and ages and all(ages)):
        return None
    fish = np.array([returns.numbers(name) for name in columns])
    totals = fish[:, ~np.isnan(fish).any(axis=0)].sum(axis=1)
    return float(totals @ ages / totals.sum()) if totals.sum() else None
