"""The spawners and recruits that a curve is fitted to, and whether they can support one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Input
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.telling import about
from analysis.core.words import counted, listed, spans
from analysis.salmon.broods import as_broods
from analysis.salmon.exploitation import without_a_curve
from analysis.salmon.kinds import BROODS, RUNS, RUNS_BY_AGE, SPAWNERS_RECRUITS
from analysis.salmon.narrowing import in_line
from analysis.stock_recruit.curves.reference_points import LEAST_BROODS

BROOD_INPUT = Input("broods", "Spawners and recruits", (BROODS, RUNS_BY_AGE, SPAWNERS_RECRUITS, RUNS))
_FEW_BROODS = 10
LINES = fields.Choice({"all": "All years", "odd": "Odd years", "even": "Even years"})
LINE_HELP = "Pink salmon of odd and even years never interbreed, so each line is a stock of its own."
_LEAST_PER_SPAWNER, _MOST_PER_SPAWNER = 0.05, 20


@dataclass(frozen=True)
class BroodChoice:
    first_brood: int | None = setting(
        None, "First brood year", fields.YEAR, "Earlier broods are left out of the fit.", blank="earliest"
    )
    last_brood: int | None = setting(
        None, "Last brood year", fields.YEAR, "Later broods are left out of the fit.", blank="latest"
    )
    leave_out: tuple[int, ...] = setting(
        (),
        "Leave out broods",
        fields.Wholes(),
        "Individual brood years to leave out of the fit. Clicking a point on the curve does the same.",
        blank="none",
    )
    line: str = setting("all", "Brood line", LINES, LINE_HELP, advanced=True)


def in_generations(years: NDArray[np.int64]) -> NDArray[np.int64]:
    """Time in steps of one brood, which is two years if all are of one line."""
    return years if np.ptp(years % 2) else years // 2


@dataclass(frozen=True)
class BroodData:
    fitted: Table
    left_out: Table
    """Broods of the period that the user left out."""
    outside: Table
    """Usable broods before or after the period."""
    messages: list[Message]

    @property
    def years(self) -> NDArray[np.int64]:
        return np.array(self.fitted["brood_year"])

    @property
    def times(self) -> NDArray[np.int64]:
        return in_generations(self.years)

    @property
    def spawners(self) -> NDArray[np.float64]:
        return self.fitted.numbers("spawners")

    @property
    def recruits(self) -> NDArray[np.float64]:
        return self.fitted.numbers("recruits")

    @property
    def contrast(self) -> float:
        return float(self.spawners.max() / self.spawners.min())


def choose_broods(table: Table, choice: BroodChoice, stock: str, *, failures: bool = False) -> BroodData:
    """With `failures`, broods with no recruits are kept, for a method that takes no logarithm."""
    first, last = choice.first_brood or 0, choice.last_brood or 9999
    if first > last:
        raise FishwheelError(f"The first brood year, {first}, is after the last, {last}.")
    broods = as_broods(table, stock)
    paired = [
        row
        for row in broods.table
        if None not in (row["spawners"], row["recruits"]) and in_line(row["brood_year"], choice.line)
    ]
    usable = [row for row in paired if row["spawners"] > 0 and (failures or row["recruits"] > 0)]
    within = [row for row in usable if first <= row["brood_year"] <= last]
    fitted = [row for row in within if row["brood_year"] not in choice.leave_out]
    if len(fitted) < LEAST_BROODS:
        available = spans(row["brood_year"] for row in usable)
        raise FishwheelError(
            f"A curve needs at least {LEAST_BROODS} complete broods, and {len(fitted)} can be used. "
            + (
                f"Broods with both spawners and recruits: {available}."
                if usable
                else "None has both spawners and recruits."
            )
            + f" {without_a_curve(table)[0]}"
        )
    if len({row["spawners"] for row in fitted}) == 1:
        raise FishwheelError("Every brood has the same number of spawners, so no curve can be fitted.")

    years = {row["brood_year"] for row in fitted}
    messages = list(broods.messages)
    if zeros := [r["brood_year"] for r in paired if first <= r["brood_year"] <= last and r not in usable]:
        messages.append(warning(f"Broods {spans(zeros)} have zero spawners or recruits and cannot enter the fit."))
    # A period that the user set is checked to its ends, where a missing brood would just shorten it.
    start, end = choice.first_brood or min(years), choice.last_brood or max(years)
    lines = {row["brood_year"] % 2 for row in paired}  # a river may have pink salmon in odd years only
    expected = {year for year in range(start, end + 1) if year % 2 in lines}
    if gaps := expected - {row["brood_year"] for row in paired} - set(choice.leave_out):
        messages.append(
            warning(f"Broods {spans(gaps)} lack an estimate of spawners or of recruits, and were not fitted.")
        )
    if dropped := {row["brood_year"] for row in within} - years:
        messages.append(note(f"Left out by choice: {spans(dropped)}."))
    if len(fitted) < _FEW_BROODS:
        messages.append(warning(f"Only {counted(len(fitted), 'brood')}: the curve and its interval are unreliable."))
    return BroodData(
        broods.table.take(row.index for row in fitted),
        broods.table.take(row.index for row in within if row["brood_year"] not in years),
        broods.table.take(row.index for row in usable if not first <= row["brood_year"] <= last),
        messages,
    )


def data_flags(data: BroodData) -> list[Message]:
    return [_contrast_message(data), *odd_survivals(data.fitted)]


def odd_survivals(broods: Table) -> list[Message]:
    ratio, years = broods.numbers("recruits") / broods.numbers("spawners"), np.array(broods["brood_year"])
    unusual = (ratio > _MOST_PER_SPAWNER) | (ratio < _LEAST_PER_SPAWNER)
    sizes = (f"{own:.3g}" if own < 999 else about(own) for own in ratio[unusual])
    odd = [f"{year} ({size})" for year, size in zip(years[unusual], sizes, strict=True)]
    side = " or ".join(dict.fromkeys("high" if own > 1 else "low" for own in ratio[unusual]))
    text = f"Recruits per spawner were unusually {side} for the brood{'s' * (len(odd) > 1)} of {listed(odd)}."
    return [warning(text, "Check those broods.")] * bool(odd)


def _contrast_message(data: BroodData) -> Message:
    """The guideline of Clark (2001): contrast under 4 is poor, 4 to 8 usable, and over 8 best."""
    lead = f"Contrast in escapement (the largest over the smallest) is {data.contrast:.1f}"
    large = data.spawners > np.median(data.spawners)
    if data.contrast < 4:
        return warning(f"{lead}. A contrast under 4 usually gives a poor estimate of S_MSY.")
    if not np.any(data.recruits[large] < data.spawners[large]):
        return warning(f"{lead}, but no large escapement failed to replace itself, so the curve's peak is uncertain.")
    if data.contrast <= 8:
        return note(f"{lead}, which is usable if measurement error is modest.")
    return note(f"{lead}, which is high (over 8).")
