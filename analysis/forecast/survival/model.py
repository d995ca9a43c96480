"""Each age's survival from the same brood's a year younger, and how that did in the past (Bird 1982, steps 6 to 8).

    survival[brood, age] = return[brood + age, age] / eggs[brood]
    survival[brood, age] = a + b survival[brood, age − 1]      by least squares over earlier broods
    forecast = max(survival, 0) × eggs

The youngest age takes the mean survival. Females or spawners may stand in for eggs.
"""

import statistics
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from analysis.numerics.arrays import Array
from analysis.numerics.regression import LineFit, correlation, fit_line

LEAST_BROODS = 3


@dataclass(frozen=True)
class Broods:
    """By calendar year, without gaps. NaN is unknown."""

    years: list[int]
    ages: list[int]
    escapement: Array
    females: Array
    base: Array
    """What survival is measured from."""
    unit: str
    returns: Array
    """Year by age."""

    def survival(self, age: int, before: int) -> dict[int, float]:
        """By brood, from returns before that year."""
        pairs = zip(self.years, self.base, self.returns[age:, self.ages.index(age)], strict=False)
        return {brood: fish / base for brood, base, fish in pairs if brood + age < before and base > 0 and fish >= 0}

    def base_of(self, brood: int) -> float:
        return self.base[brood - self.years[0]] if brood in self.years else np.nan


class AgeForecast(NamedTuple):
    """The youngest age has no line, sibling or bounds."""

    age: int
    brood_year: int
    n: int
    survival: float
    forecast: float
    lower: float | None = None
    upper: float | None = None
    line: LineFit | None = None
    sibling: float = np.nan


class Hindcast(NamedTuple):
    """One brood's survival, from the line through the `n` broods before it."""

    age: int
    brood_year: int
    n: int
    r: float
    forecast: float
    actual: float
    latest: float
    """What that line gives for the latest sibling, which shows how the line settles."""

    @property
    def error(self) -> float | None:
        return self.forecast / self.actual - 1 if self.actual else None


def pairs(broods: Broods, age: int, before: int, left_out: set[int]) -> dict[int, tuple[float, float]]:
    younger, own = broods.survival(age - 1, before), broods.survival(age, before)
    return {brood: (younger[brood], own[brood]) for brood in own if brood in younger and brood not in left_out}


def line_through(points: list[tuple[float, float]]) -> LineFit | None:
    x, y = np.array(points).reshape(-1, 2).T
    return fit_line(x, y) if len(x) >= LEAST_BROODS and np.ptp(x) else None


def from_mean(broods: Broods, age: int, year: int, left_out: set[int]) -> AgeForecast | None:
    """None if too few broods have returned."""
    past = [value for brood, value in broods.survival(age, year).items() if brood not in left_out]
    if len(past) < LEAST_BROODS:
        return None
    mean = statistics.fmean(past)
    return AgeForecast(age, year - age, len(past), mean, mean * broods.base_of(year - age))


def from_sibling(broods: Broods, age: int, year: int, left_out: set[int]) -> AgeForecast | None:
    """With an 80% prediction interval. None if there is no line, or no sibling to put into it."""
    brood = year - age
    line = line_through(list(pairs(broods, age, year, left_out).values()))
    sibling = broods.survival(age - 1, year).get(brood)
    if line is None or sibling is None:
        return None
    survival, reach = float(line.predict(sibling)), float(stdtrit(line.df, 0.9) * line.prediction_se(sibling))
    forecast, lower, upper = (
        max(own, 0) * broods.base_of(brood) for own in (survival, survival - reach, survival + reach)
    )
    return AgeForecast(age, brood, len(line.x), survival, forecast, lower, upper, line, sibling)


def successive(broods: Broods, age: int, year: int, left_out: set[int]) -> list[Hindcast]:
    known, found = pairs(broods, age, year, left_out), []
    latest = broods.survival(age - 1, year)[year - age]
    for n, (brood, (sibling, actual)) in enumerate(known.items()):
        if line := line_through(list(known.values())[:n]):
            forecast, r = max(float(line.predict(sibling)), 0), correlation(line.x, line.y)
            found.append(Hindcast(age, brood, n, r, forecast, actual, float(line.predict(latest))))
    return found


def total_of(forecasts: list[AgeForecast]) -> float:
    return sum(own.forecast for own in forecasts)


def errors_of(past: list[Hindcast]) -> list[float]:
    """Relative errors. A brood with no return has none."""
    return [own.error for own in past if own.error is not None]
