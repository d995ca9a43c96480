"""Hatchery fish in the run: scaled up from the rack, or projected from releases (Eggers and Clark 2006, step 8)."""

from dataclasses import dataclass

import numpy as np

from analysis.core.errors import FishwheelError
from analysis.core.table import Table
from analysis.numerics.arrays import Array
from analysis.reconstruction.weighted.series import Series
from analysis.salmon.ages import ages_in, total_age
from analysis.salmon.composition import age_composition

_ENOUGH_SEEN = 0.25  # of a brood's usual return, for its own survival to be used


@dataclass(frozen=True)
class Returns:
    commercial: Array
    other: Array
    rack: Array
    broods: "Broods | None" = None

    @property
    def total(self) -> Array:
        return self.commercial + self.other + self.rack


@dataclass(frozen=True)
class Broods:
    released: dict[int, float]
    ages: list[int]
    fish: Array
    """Brood by age."""
    seen: Array
    survival: float
    maturity: Array


class Hatchery:
    def __init__(self, series: Series, releases: Table | None, ages: Table | None) -> None:
        self._series = series
        self._released = {row["brood_year"]: row["released"] for row in releases or () if row["released"]}
        self._shares: dict[int, dict[int, float]] = {}
        if self._released:
            if ages is None or np.isnan(series.rack).all():
                raise FishwheelError(
                    "Projecting hatchery returns needs age composition, and a harvest named as the rack."
                )
            for row in age_composition(ages, series.years, fill=True).table:
                own = self._shares.setdefault(row["year"], {})
                for column in ages_in(row.table):
                    age = total_age(column) or 0
                    own[age] = own.get(age, 0) + row[column]

    def returns(self, rate: Array) -> Returns:
        """`rate` is the commercial harvest rate, which hatchery fish share with wild ones."""
        series, rate = self._series, np.minimum(np.nan_to_num(rate), 0.99)
        other = np.nan_to_num(series.hatchery_catch)
        run = (series.rack + other) / (1 - rate)
        broods = self._broods(dict(zip(series.years, run, strict=True))) if self._released else None
        projected = np.zeros(len(run))
        if broods:
            years = np.add.outer(list(broods.released), broods.ages)
            projected = np.array([broods.fish[years == year].sum() for year in series.years])
        run = np.where(np.isnan(run), np.maximum(projected, other / (1 - rate)), run)
        return Returns(run * rate, other, np.maximum(run * (1 - rate) - other, 0), broods)

    def _broods(self, runs: dict[int, float]) -> Broods:
        ages = sorted(next(iter(self._shares.values())))
        fish = np.array(
            [[runs[b + a] * self._shares[b + a][a] if b + a in runs else np.nan for a in ages] for b in self._released]
        )
        seen, released = ~np.isnan(fish), np.array(list(self._released.values()))
        fish = np.nan_to_num(fish)
        # An oldest age that is rare need not be waited for.
        rare = np.mean([shares[ages[-1]] for shares in self._shares.values()]) < 0.02
        whole = seen[:, : len(ages) - int(rare)].all(axis=1) & fish.any(axis=1)
        if not whole.any():
            raise FishwheelError("No hatchery brood has all its returns counted at the rack, so none can be projected.")
        totals = fish.sum(axis=1)
        survival = float(np.mean((totals / released)[whole]))
        maturity = np.mean(fish[whole] / totals[whole, np.newaxis], axis=0)
        part = seen @ maturity
        size = np.where(part >= _ENOUGH_SEEN, totals / np.maximum(part, _ENOUGH_SEEN), released * survival)
        filled = np.where(seen | whole[:, np.newaxis], fish, np.outer(size, maturity))
        return Broods(self._released, ages, filled, seen, survival, maturity)
