"""Reading a forecast's returns, spawners and predictors from its tables."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.core.errors import ChoiceNeeded, FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Tables, require_known
from analysis.core.origins import MINIMUM
from analysis.core.table import Cell, Table
from analysis.core.words import spans
from analysis.forecast.ensemble.settings import ForecastSettings
from analysis.forecast.returns import Predictor, Returns
from analysis.salmon.ages import age_label, ages_in, total_age
from analysis.salmon.broods import as_broods, broods_from_runs, whole_runs
from analysis.salmon.composition import UNSAMPLED, single_ages
from analysis.salmon.kinds import COUNTS, RUN_ESTIMATES, RUNS

_LEAST_KNOWN, _LEAST_IN_LINE, _NEARLY_ALL, _USUAL_AGE = 0.25, 4, 0.8, 5


@dataclass(frozen=True)
class ReturnData:
    returns: Returns
    cells: dict[tuple[int, str], list[Cell]]
    """The cells behind each (year, class)."""
    spawners: dict[int, Cell]
    messages: list[Message]
    other_line: Returns | None
    """For pink salmon, the runs of the years between."""

    @cached_property
    def filled_years(self) -> set[int]:
        """Those whose run rests on a fill, and not only on borrowed ages. With no escapement, a run must do so."""
        marks = ((year, mark) for (year, _), found in self.cells.items() for cell in found for mark in cell.marks)
        counted = [year for year, cell in self.spawners.items() if cell.value is not None]
        uncounted = set(range(min(counted, default=0), max(counted, default=0))).difference(counted)
        filled = {year for year, mark in marks if mark != MINIMUM and not mark.startswith(UNSAMPLED)}
        return filled | (uncounted & {year for year, _ in self.cells})


def read_returns(tables: Tables, settings: ForecastSettings, stock: str) -> ReturnData:
    table, messages = tables["broods"], list[Message]()
    if table.kind is RUNS and not ages_in(table) and "ages" in tables:
        broods = broods_from_runs(table, tables["ages"], stock, completion="none")
        table, messages = broods.table, broods.messages
    elif ages_in(table):
        broods = as_broods(table, stock)
        table, messages = broods.table, broods.messages
    cells, spawners = _by_age(table, settings) if ages_in(table) else _without_ages(table, settings)
    # An age filled in to finish a brood has not returned, and must not pass for an observation.
    aged = bool(ages_in(table))
    cells = {key: found for key, found in cells.items() if all(_returned(cell, aged) for cell in found)}
    if not aged and (false := [key for key, (cell,) in cells.items() if not cell.value and key[0] in spawners]):
        cells = {key: found for key, found in cells.items() if key not in false}
        text = (
            f"The runs of {spans(year for year, _ in false)} are 0, though fish spawned, and were treated as missing."
        )
        messages.append(warning(text))
    if not cells:
        raise FishwheelError(f"{table.title or table.kind.title} has no returns to forecast from.")
    ages = {label: total_age(f"age_{label}") or 0 for _, label in cells}
    labels, years = sorted(ages, key=lambda label: (ages[label], label)), [year for year, _ in cells]
    fish = np.full((max(years) - min(years) + 1, len(labels)), np.nan)
    borrowed = np.zeros(len(fish), bool)
    for (year, label), found in cells.items():
        fish[year - min(years), labels.index(label)] = sum(cell.value for cell in found)
        borrowed[year - min(years)] |= any(mark.startswith(UNSAMPLED) for cell in found for mark in cell.marks)
    if borrowed.any():
        text = f"The unsampled runs of {spans((min(years) + np.flatnonzero(borrowed)).tolist())}"
        messages = [m for m in messages if not m.text.startswith(UNSAMPLED)]
        messages.append(note(f"{text} are split by the mean ages known at each forecast, and never serve as siblings."))
    predictors = _predictors(tables.get("covariates"), settings, stock, max(ages.values()))
    parents = {year: cell.value for year, cell in spawners.items()}
    returns = Returns(
        min(years),
        labels,
        [ages[label] for label in labels],
        fish,
        borrowed,
        parents,
        predictors,
        bool(settings.covariates),
    )
    returns = _ending_with_a_run(returns)
    if beyond := [year for (year, _), own in cells.items() if year >= returns.next_year and any(c.value for c in own)]:
        text = f"The returns given for {spans(beyond)} lack the main ages, so they were not taken for runs."
        messages.append(note(text))
    line = _by_line(returns, settings.year)
    if (
        line.ages == [0]
        and line.step == 2
        and (strays := [y for (y, _), (c,) in cells.items() if c.value and (y - line.next_year) % 2])
    ):
        text = f"Nearly all the runs are two years apart, so those of {spans(strays)} were left out as another line's."
        messages.append(warning(text))
    other = _by_line(returns, line.next_year + 1)
    return ReturnData(line, cells, spawners, messages, other if (other.next_year - line.next_year) % 2 else None)


def _ending_with_a_run(returns: Returns) -> Returns:
    """A year with only zeros for some ages, or only the minor ages, is a formula's and has not happened yet."""
    known, by_class = ~np.isnan(returns.fish), np.nansum(returns.fish, axis=0)
    has_main_ages = known @ by_class >= _LEAST_KNOWN * by_class.sum()
    last = np.flatnonzero(known.all(axis=1) | (has_main_ages & (np.nansum(returns.fish, axis=1) > 0)))
    end = last[-1] + 1 if len(last) else len(returns.fish)
    return replace(returns, fish=returns.fish[:end], borrowed=returns.borrowed[:end])


def _by_line(returns: Returns, year: int | None) -> Returns:
    """Pink salmon of odd and even years never interbreed, so only the line that is to be forecast is kept. Runs in
    every other year are such a line, whatever their age is said to be."""
    runs = returns.first_year + np.flatnonzero(np.nansum(returns.fish, axis=1) > 0)
    odd = np.mean(runs % 2) if len(runs) else 0.5
    one_line = len(runs) >= _LEAST_IN_LINE and max(odd, 1 - odd) >= (1 if returns.ages == [2] else _NEARLY_ALL)
    if returns.ages != [2] and not (returns.ages == [0] and one_line):
        return returns
    line = (round(odd) if one_line else year or returns.next_year) % 2
    years = np.arange(returns.first_year, returns.next_year + (returns.next_year - line) % 2)
    fish, borrowed = np.full((len(years), 1), np.nan), np.zeros(len(years), bool)
    kept = np.flatnonzero(years % 2 == line)
    if not len(kept):
        return returns
    fish[kept], borrowed[kept] = returns.fish[kept], returns.borrowed[kept]
    return replace(returns, first_year=int(years[kept[0]]), fish=fish[kept[0] :], borrowed=borrowed[kept[0] :], step=2)


def _by_age(broods: Table, settings: ForecastSettings) -> tuple[dict[tuple[int, str], list[Cell]], dict[int, Cell]]:
    cells: dict[tuple[int, str], list[Cell]] = {}
    for column in single_ages(broods):
        age = total_age(column) or 0
        for row in broods:
            label = age_label(column) if settings.european else str(age)
            cells.setdefault((row["brood_year"] + age, label), []).append(row.cell(column))
    return cells, {row["brood_year"]: row.cell("spawners") for row in broods if row["spawners"]}


def _without_ages(
    table: Table, settings: ForecastSettings
) -> tuple[dict[tuple[int, str], list[Cell]], dict[int, Cell]]:
    age = settings.age_at_return or 0
    label = str(age) if age else "all"
    if table.kind in (COUNTS, RUN_ESTIMATES):
        return {(row["year"], label): [row.cell("count" if table.kind is COUNTS else "run")] for row in table}, {}
    if table.kind is RUNS:
        runs = whole_runs(table)
        spawners = {row["year"]: row.cell("escapement") for row in runs if row["escapement"] and age}
        return {(row["year"], label): [row.cell("run")] for row in runs}, spawners
    if not age or not table.kind.declares("recruits"):
        raise ChoiceNeeded(
            "Recruits with no ages can be forecast only if all return at one age. Give it as “Age at return”.",
            "age_at_return",
        )
    spawners = {row["brood_year"]: row.cell("spawners") for row in table if row["spawners"]}
    return {(row["brood_year"] + age, label): [row.cell("recruits")] for row in table}, spawners


def _returned(cell: Cell, aged: bool) -> bool:
    return cell.value is not None and not (aged and cell.origin and cell.origin.how == "estimated")


def _predictors(table: Table | None, settings: ForecastSettings, stock: str, oldest: int) -> list[Predictor]:
    """Those that are listed, or else all of them, from the brood year to the year before the return."""
    require_known(dict(settings.covariates), table.distinct("name") if table else [], "“Predictors”")
    rows = [row for row in table or () if row["value"] is not None and (row["stock"] in (None, stock) or not stock)]
    values: dict[str, dict[int, float]] = {}
    for row in sorted(rows, key=lambda row: bool(row["stock"])):
        values.setdefault(row["name"], {})[row["year"]] = row["value"]
    lags = range(oldest) if oldest else range(-_USUAL_AGE, 0)
    wanted = settings.covariates or [(name, lag) for name in sorted(values) for lag in lags]
    return [Predictor(name, lag, values.get(name, {})) for name, lag in wanted]
