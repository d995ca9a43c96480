"""The brood table, which reconstruction, stock-recruit and forecasting all need.

The return of brood y at total age a is run[y + a] × p[y + a, a]; its recruits are the sum over ages.
"""

import math
import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.origins import Traced, calculated, estimated
from analysis.core.table import Cell, Row, Table
from analysis.core.units import Unit, fish
from analysis.core.words import caption, counted, listed, period, spans
from analysis.salmon.ages import age_label, ages_in, total_age
from analysis.salmon.composition import age_composition, single_ages
from analysis.salmon.kinds import BROODS, RUNS, RUNS_BY_AGE

Completion = Literal["complete-broods", "run-years", "zero", "none"]
RECRUITS_PER_SPAWNER = Column("recruits_per_spawner", "Recruits per spawner", Unit.RATIO)


@dataclass(frozen=True)
class Broods:
    table: Table
    messages: list[Message]
    composition: Table | None = None


def as_broods(table: Table, stock: str) -> Broods:
    """Spawners and recruits from any table that holds them. Only observed returns are added up."""
    if table.kind is RUNS:
        if not ages_in(table):
            raise FishwheelError(
                f"{table.title or table.kind.title} has no ages. Add a Brood table on the Run Reconstruction tab, "
                "which takes them from age samples or, for pink salmon, from one age at return."
            )
        return broods_from_runs(table, table, stock, completion="none")
    if not ages_in(table):
        return Broods(table, [])
    table, messages = _without_empty_years(_shifted(table) if table.kind is RUNS_BY_AGE else table)
    ages = ages_in(table)
    if absent := [age for age in ages if not table.has(age)]:
        messages.append(note(f"Age {listed(map(age_label, absent))} is blank in every year and was left out."))
        ages = [age for age in ages if age not in absent]
    rows = [{**row.cells(), "recruits": _recruits(row, ages) if ages else row.cell("recruits")} for row in table]
    columns = BROODS.pick("brood_year", "spawners", *ages, "recruits")
    return Broods(Table.build(columns, rows, BROODS), messages + _against_ages(table, ages))


def doubts_about(table: Table) -> list[Message]:
    """What an analysis of this table will warn of, for the importer to say at once."""
    if table.kind is RUNS:
        return _unbalanced(table)
    if table.kind not in (BROODS, RUNS_BY_AGE) or any(total_age(age) is None for age in ages_in(table)):
        return []
    stocks = (table.where("stock", stock) for stock in dict.fromkeys(table["stock"]))
    return [message for own in stocks for message in as_broods(own, "").messages if message.level == "warning"]


def _shifted(runs: Table) -> Table:
    """Runs by age as a brood table: each age moves back to the year of its parents."""
    rows: dict[int, dict[str, Any]] = {row["year"]: {"spawners": row.cell("escapement")} for row in runs}
    for column in single_ages(runs):
        for row in runs:
            if row[column] is not None:
                rows.setdefault(row["year"] - (total_age(column) or 0), {})[column] = row.cell(column)
    columns = BROODS.pick("brood_year", "spawners", *single_ages(runs))
    return Table.build(columns, ({"brood_year": year, **rows[year]} for year in sorted(rows)), BROODS)


def _without_empty_years(broods: Table) -> tuple[Table, list[Message]]:
    """Formulas leave 0 for years before the records begin, for years with no ages, and for fish yet to come back."""
    ages = {column: age for column in ages_in(broods) if (age := total_age(column))}
    returns = [(row.cell(column), row["brood_year"] + age) for row in broods for column, age in ages.items()]
    with_fish = [year for cell, year in returns if cell.value]
    first, last = min(with_fish, default=0), max(with_fish, default=9999)
    # A real year of no fish cannot be told from an unknown one, but it takes a zero at a main age to matter.
    total = sum(cell.value or 0 for cell, _ in returns)
    main = [column for column in ages if sum(filter(None, broods[column])) > 0.05 * total]
    empty = [(cell, year) for cell, year in returns if cell.value == 0 and not first <= year <= last]
    ends = {year > last for cell, year in empty if cell.name in main}
    doubted = [(cell, year) for cell, year in empty if (year > last) in ends]
    # Between the ends, the spawners tell: some fish spawned in that year, so its run was not 0.
    spawned = {row["brood_year"] for row in broods if row["spawners"]} - set(with_fish)
    unaged = {year for cell, year in returns if cell.value == 0 and cell.name in main and year in spawned}
    doubted += [(cell, year) for cell, year in returns if cell.value == 0 and first < year < last and year in unaged]
    if not doubted:
        return broods, []
    text = f"The runs of {spans(year for _, year in doubted)} were recorded as zero, and were treated as missing."
    return broods.with_values({(cell.row, cell.name): None for cell, _ in doubted}), [warning(text)]


def _against_ages(broods: Table, ages: list[str]) -> list[Message]:
    """Where a table gives recruits as well as ages, the two should agree."""
    given = [row for row in broods if row["recruits"] is not None and ages]
    messages = []
    if unfinished := [row["brood_year"] for row in given if not _complete(row, ages) and row["spawners"]]:
        text = f"The recruits reported for broods {spans(unfinished)} were not used"
        messages.append(warning(f"{text}, because some of their ages are missing."))
    sums = [(row, math.fsum(row[age] for age in ages)) for row in given if _complete(row, ages)]
    # Whole-fish ages can each be half a fish out.
    if wrong := [(row, total) for row, total in sums if abs(total - row["recruits"]) > max(len(ages), 0.001 * total)]:
        row, total = wrong[0]
        text = f"Recruits are not the sum of the ages in {spans(row['brood_year'] for row, _ in wrong)}"
        detail = f"{row.cell('recruits').place} has {fish(row['recruits'])}, and the ages add to {fish(total)}"
        messages.append(warning(f"{text}: {detail}. The ages were used."))
    return messages


def broods_from_runs(
    runs: Table, samples: Table, stock: str, *, completion: Completion, fill_ages: bool = True, least_sample: float = 0
) -> Broods:
    runs = whole_runs(runs)
    by_year = {row["year"]: row for row in runs}
    known = [year for year, row in by_year.items() if row["run"] is not None]
    if not known:
        raise FishwheelError("No year has a total run, or both an escapement and a harvest.")
    composition = age_composition(samples, known, fill=fill_ages, least_sample=least_sample)
    shares = {row["year"]: row for row in composition.table}
    ages = {column: total_age(column) or 0 for column in single_ages(composition.table)}
    messages = [*_unbalanced(runs), *composition.messages]

    rows: dict[int, dict[str, Any]] = {
        year: {"brood_year": year, "spawners": row.cell("escapement")} for year, row in by_year.items()
    }
    for year in set(known) & set(shares):
        run = by_year[year].cell("run")
        for column, age in ages.items():
            share = shares[year].cell(column)
            working = f"Run of {year}, {run.text}, × {share.text} at age {age_label(column)}."
            entry = calculated(run.value * share.value, working, (run, share), rests_on=(run, share))
            rows.setdefault(year - age, {"brood_year": year - age})[column] = entry

    columns = BROODS.pick("brood_year", "spawners", *ages)
    returns = Table.build(columns, (rows[year] for year in sorted(rows)), BROODS)
    if completion != "none":
        returns, completed = _with_oldest_age(returns, ages, completion, max(known))
        messages += completed
    table = Table.build(
        [*columns, BROODS["recruits"], RECRUITS_PER_SPAWNER],
        (_totalled(row, list(ages)) for row in returns),
        BROODS,
        title="Brood table",
        caption=caption("Spawners and recruits by age", stock, f"brood years {period(rows)}"),
    )
    return Broods(table, messages, composition.table)


def whole_runs(runs: Table) -> Table:
    """The runs with whichever of escapement, harvest and total run follows from the other two."""
    rows = []
    for row in runs:
        entries: dict[str, Cell | Traced] = dict(row.cells())
        escapement, harvest, run = (row.cell(name) for name in ("escapement", "harvest", "run"))
        if run.value is None and None not in (escapement.value, harvest.value):
            working = f"Escapement {escapement.text} + harvest {harvest.text}."
            entries["run"] = calculated(escapement.value + harvest.value, working, (escapement, harvest), [escapement])
        elif run.value is not None and (escapement.value is None) != (harvest.value is None):
            part, rest = (harvest, "escapement") if escapement.value is None else (escapement, "harvest")
            if part.value > run.value:
                raise FishwheelError(f"{part.place}: {part.label} is {part.text}, above the run of {run.text}.")
            working = f"Total run {run.text} − {part.name} {part.text}."
            entries[rest] = calculated(run.value - part.value, working, (run, part), [run])
        rows.append(entries)
    names = dict.fromkeys(["year", "escapement", "harvest", "run", *runs.values])
    return Table.build((runs.column(name) for name in names), rows, RUNS)


def _unbalanced(runs: Table) -> list[Message]:
    parts = runs.numbers("escapement") + runs.numbers("harvest")
    gaps = abs(parts - runs.numbers("run"))
    years = [year for year, gap, total in zip(runs["year"], gaps, parts, strict=True) if gap > 2 + 0.001 * total]
    text = f"Escapement plus harvest is not the total run in {spans(years)}. The total run was used as given."
    excess = (runs.numbers("run") - parts) / np.maximum(runs.numbers("escapement"), 1)
    # Broodstock explains a modest excess. One larger than the escapement is more likely a slip.
    if years and np.all((excess > 0) & (excess <= 1), where=np.isin(runs["year"], years)):
        text = f"The total run of {spans(years)} is more than the spawners plus the harvest, as when fish are taken"
        text += " for broodstock. It was used as given."
    short = runs.numbers("run") < runs.numbers("escapement")
    if not years and short.sum() > len(runs) / 2:
        return [warning("The total run is mostly less than the escapement, so one of the two has been misread.")]
    return [warning(text)] if years else []


def _with_oldest_age(
    returns: Table, ages: Mapping[str, int], completion: Completion, last_run: int
) -> tuple[Table, list[Message]]:
    """Complete the one brood whose oldest fish have yet to return, with the mean return at that age."""
    oldest = max(ages.values())
    last = [column for column, age in ages.items() if age == oldest]
    younger = [column for column in ages if column not in last]
    brood = next((row for row in returns if row["brood_year"] + oldest == last_run + 1), None)
    basis = [row for row in returns if _complete(row, last if completion == "run-years" else ages)]
    if brood is None or not younger or not basis or not _complete(brood, younger):
        return returns, []
    over = counted(len(basis), "run year" if completion == "run-years" else "complete brood")
    means = {column: statistics.fmean(row[column] for row in basis) for column in last}
    rule = f"Not yet returned: the mean at this age over {over}."
    filled = {column: estimated(means[column], rule, "", (r.cell(column) for r in basis)) for column in last}
    added = sum(means.values())
    share = added / ((added + sum(brood[column] for column in younger)) or 1)
    text = f"Brood {brood['brood_year']} was completed with {fish(added)} fish of age {oldest}, the mean over {over}"
    if completion == "zero":
        filled = dict.fromkeys(last, estimated(0, "Not yet returned: counted as zero.", "", ()))
        text = f"Brood {brood['brood_year']} is used without age {oldest}, which averages {fish(added)} fish"
    rows = ({**row.cells(), **(filled if row.index == brood.index else {})} for row in returns)
    # A stock whose oldest age is a main one cannot be completed from a mean.
    report = warning if share > 0.1 else note
    return Table.build(returns.columns, rows, BROODS), [report(f"{text}: {share:.1%} of its recruits.")]


def _complete(row: Row, ages: Iterable[str]) -> bool:
    return all(row[age] is not None for age in ages)


def _recruits(row: Row, ages: list[str]) -> Traced | None:
    if not _complete(row, ages):
        return None
    cells = [row.cell(age) for age in ages]
    filled = [cell for cell in cells if cell.origin and cell.origin.how == "estimated"]
    total = calculated(math.fsum(cell.value for cell in cells), "The sum of the returns at each age.", cells)
    if filled:
        how = "Includes an estimate for" if any(cell.value for cell in filled) else "Excludes"
        return estimated(total.value, f"{how} an age that had not yet returned.", "The sum over ages.", cells)
    return total


def _totalled(row: Row, ages: list[str]) -> dict[str, Any]:
    recruits: Any = _recruits(row, ages)
    ratio = recruits.value / row["spawners"] if recruits and row["spawners"] else None
    return {**row.cells(), "recruits": recruits, "recruits_per_spawner": ratio}
