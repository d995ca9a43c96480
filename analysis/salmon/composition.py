"""Each year's age proportions, from samples given as fish, percents or proportions."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from analysis.core.columns import Column
from analysis.core.errors import ChoiceNeeded, FishwheelError
from analysis.core.messages import Message, note, set_to, warning
from analysis.core.origins import Traced, calculated, estimated
from analysis.core.table import Row, Table
from analysis.core.units import Unit
from analysis.core.words import counted, listed, period, spans
from analysis.salmon.ages import age_label, ages_in, in_age_order, total_age
from analysis.salmon.columns import YEAR

# Published percentages rarely add to exactly 100.
_ROUNDING = 0.025
# With fewer fish, the SE of a main age's share is over 10 points.
_FEW_AGED = 25
UNSAMPLED = "No age sample"
"""How the footnote of a year with borrowed ages begins."""


@dataclass(frozen=True)
class Composition:
    table: Table
    """A row for each year, with proportions that add to 1."""
    messages: list[Message]


def age_composition(samples: Table, years: Iterable[int], *, fill: bool, least_sample: float = 0) -> Composition:
    """Proportions for `years`. With `fill`, an unsampled year takes the unweighted mean of the sampled ones."""
    ages = _ages(samples)
    totals = {row.index: math.fsum(row[age] or 0 for age in ages) for row in samples}
    aged = _fish_aged(samples, ages, totals)
    usable = [row for row in samples if totals[row.index] > 0 and aged.get(row.index, math.inf) >= least_sample]
    if not usable:
        raise FishwheelError("No year has an age sample that can be used.")
    messages = _doubts(usable, ages, totals)
    by_year = defaultdict(list)
    for row in usable:
        by_year[row["year"]].append(row)
    rows = {year: _pooled(found, ages, totals) for year, found in by_year.items()}
    if several := [year for year, found in by_year.items() if len(found) > 1]:
        text = f"Several age samples were pooled in {spans(several)}, weighted by fish aged where all give it."
        messages.append(note(text))
    years = set(years)
    sizes = {year: sum(aged.get(row.index, math.inf) for row in found) for year, found in by_year.items()}
    if few := [f"{year} ({size:g} fish)" for year, size in sorted(sizes.items()) if size < _FEW_AGED and year in years]:
        text = f"Too few fish were aged for a reliable age composition in {listed(few)}."
        messages.append(warning(text, remedy=set_to("Treat those years as unsampled", least_sample=_FEW_AGED)))

    columns = [YEAR, samples.kind["sample_size"], *(Column(a, f"Age {age_label(a)}", Unit.PERCENT) for a in ages)]
    sampled = Table.build(columns, [{"year": year, **row} for year, row in sorted(rows.items())])
    unsampled = sorted(years - set(rows))
    if unsampled and fill:
        rule = f"{UNSAMPLED}: the mean composition of the {counted(len(sampled), 'sampled year')} was used."
        mean = {
            age: estimated(statistics.fmean(sampled[age]), rule, "", (row.cell(age) for row in sampled)) for age in ages
        }
        rows.update(dict.fromkeys(unsampled, mean))
        messages.append(warning(f"No ages were sampled in {spans(unsampled)}, so the mean composition was used."))
    elif unsampled:
        messages.append(warning(f"No ages were sampled in {spans(unsampled)}, so those runs are not split by age."))
    table = Table.build(
        columns,
        [{"year": year, **row} for year, row in sorted(rows.items())],
        title="Age composition",
        caption=f"Age composition used for the run, {period(rows)}",
    )
    return Composition(table, messages)


def _ages(samples: Table) -> list[str]:
    if not ages_in(samples):
        raise ChoiceNeeded(
            f"{samples.title or samples.kind.title} has no age columns. "
            "Add a table of age composition, or set “Age at return”.",
            "age_at_return",
        )
    return [age for age in single_ages(samples) if samples.has(age)]


def single_ages(table: Table) -> list[str]:
    """A table's age columns, youngest first, none of them pooled."""
    for column in ages_in(table):
        if total_age(column) is None:
            raise FishwheelError(
                f"Age {age_label(column)} pools several ages, so its fish cannot be given a brood year. "
                "Split the column, or head it with the one age that most of them have."
            )
    return in_age_order(ages_in(table))


def _fish_aged(samples: Table, ages: list[str], totals: dict[int, float]) -> dict[int, float]:
    """By row, where it is known: the sample size, or else the row's total if the ages are counts of fish."""
    sampled = [row for row in samples if totals[row.index] > 0]
    are_fish = all(float(row[age] or 0).is_integer() for row in sampled for age in ages)
    counts = are_fish and sampled and not _whole([totals[row.index] for row in sampled])
    given = {row.index: row["sample_size"] for row in sampled if row["sample_size"] is not None}
    return {row.index: totals[row.index] for row in sampled if counts} | given


def _whole(totals: list[float]) -> int | None:
    """What the rows add to, if they are proportions or percents."""
    return next((whole for whole in (1, 100) if abs(statistics.median(totals) / whole - 1) < _ROUNDING), None)


def _doubts(rows: list[Row], ages: list[str], totals: dict[int, float]) -> list[Message]:
    """Warn of shares that do not add up, and of blanks that the row's total does not show to be zero."""
    whole = _whole([totals[row.index] for row in rows])
    messages, gaps, blank = [], [], set[str]()
    for row in rows:
        adds_up = any(own and abs(totals[row.index] / own - 1) < _ROUNDING for own in (whole, row["sample_size"]))
        if whole and not adds_up:
            place = row.cell(ages[0]).place
            text = f"The ages of {row.label} add to {totals[row.index]:.4g}, not {whole} ({place})."
            messages.append(warning(f"{text} They were rescaled."))
        if not adds_up and any(row[age] is None for age in ages):
            gaps.append(row["year"])
            blank.update(age for age in ages if row[age] is None)
    if gaps:
        which = listed((age_label(age) for age in ages if age in blank), "or")
        text = f"Where the samples of {spans(gaps)} gave no figure for age {which}, that age was assumed to be absent."
        messages.append(warning(text))
    return messages


def _pooled(rows: list[Row], ages: list[str], totals: dict[int, float]) -> dict[str, Traced]:
    sizes = [row["sample_size"] for row in rows]
    weights = sizes if all(sizes) else [1] * len(rows)
    entries = {}
    for age in ages:
        shares = [(row[age] or 0) / totals[row.index] for row in rows]
        working = listed(f"{row[age] or 0:g} out of {totals[row.index]:g}" for row in rows)
        entries[age] = calculated(statistics.fmean(shares, weights), f"{working}.", (r.cell(age) for r in rows))
    return {**entries, "sample_size": Traced(sum(sizes) if all(sizes) else None, None)}
