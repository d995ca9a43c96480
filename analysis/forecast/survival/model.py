"""Each age's survival from the same brood's a year younger, and how that did in the past (Bird 1982, steps 6 to 8)."""

import statistics
from typing import Any

import numpy as np
from scipy.special import stdtrit

from analysis.core.errors import FishwheelError
from analysis.forecast.survival.broods import Broods
from analysis.numerics.regression import LineFit, correlation, fit_line

LEAST_BROODS = 3


def pairs(broods: Broods, age: int, before: int, left_out: set[int]) -> dict[int, tuple[float, float]]:
    younger, own = broods.survival(age - 1, before), broods.survival(age, before)
    return {brood: (younger[brood], own[brood]) for brood in own if brood in younger and brood not in left_out}


def line_through(points: list[tuple[float, float]]) -> LineFit | None:
    x, y = np.array(points).reshape(-1, 2).T
    return fit_line(x, y) if len(x) >= LEAST_BROODS and np.ptp(x) else None


def forecast_age(broods: Broods, age: int, year: int, left_out: set[int]) -> dict[str, Any]:
    brood = year - age
    base = broods.base[brood - broods.years[0]] if brood in broods.years else np.nan
    if np.isnan(base):
        raise FishwheelError(f"Age {age} in {year} needs the {broods.unit}s of brood {brood}, which are unknown.")
    row = {"age": str(age), "brood_year": brood, "base": base}
    if age == broods.ages[0]:
        past = [value for own, value in broods.survival(age, year).items() if own not in left_out]
        if len(past) < LEAST_BROODS:
            raise FishwheelError(f"Too few broods have returned at age {age} before {year}.")
        return row | {"n": len(past), "survival": (mean := statistics.fmean(past)), "forecast": mean * base}
    line, sibling = (
        line_through(list(pairs(broods, age, year, left_out).values())),
        broods.survival(age - 1, year).get(brood),
    )
    if line is None or sibling is None:
        raise FishwheelError(
            f"Age {age} in {year} needs {LEAST_BROODS} earlier broods, and last year's return at age {age - 1}."
        )
    survival, reach = float(line.predict(sibling)), float(stdtrit(line.df, 0.9) * line.prediction_se(sibling))
    found = {"forecast": survival, "lower": survival - reach, "upper": survival + reach}
    details = {"n": len(line.x), "intercept": line.intercept, "slope": line.slope, "r2": line.r_squared}
    return (
        row
        | details
        | {"survival": survival, "sibling": sibling}
        | {k: max(value, 0) * base for k, value in found.items()}
    )


def successive(broods: Broods, age: int, year: int, left_out: set[int]) -> list[dict[str, Any]]:
    """Each brood from those before it. Each fit is also applied to the latest sibling, to show how the line settles."""
    known, rows = pairs(broods, age, year, left_out), []
    latest = broods.survival(age - 1, year)[year - age]
    for n, (brood, (sibling, actual)) in enumerate(known.items()):
        if line := line_through(list(known.values())[:n]):
            forecast = max(float(line.predict(sibling)), 0)
            rows.append(
                {
                    "age": age,
                    "brood_year": brood,
                    "n": n,
                    "r": correlation(line.x, line.y),
                    "forecast": forecast,
                    "actual": actual,
                    "error": forecast / actual - 1 if actual else None,
                    "latest": float(line.predict(latest)),
                }
            )
    return rows
