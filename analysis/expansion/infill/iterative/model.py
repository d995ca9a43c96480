"""Every gap in a year-by-site table at once.

    fill = year effect × site effect

The usual statement sets each gap to row total × column total / grand total and repeats. Scaling the two effects in
turn to the counted cells reaches the same values in far fewer rounds.
Counts have a row for each year and a column for each site, with NaN in the gaps.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from analysis.numerics.arrays import Array

_MOST_ROUNDS, _TOLERANCE, _BATCH = 2000, 1e-9, 250


def effects(counts: Array, hidden: NDArray[np.intp] | None = None) -> tuple[Array, Array, bool]:
    """Year and site effects, and whether they settled. With `hidden`, one fit for each (year, site) left out."""
    seen, values = (~np.isnan(counts)).astype(float), np.nan_to_num(counts)
    fits = 1 if hidden is None else len(hidden)
    in_year, in_site = np.zeros((fits, counts.shape[0])), np.zeros((fits, counts.shape[1]))
    if hidden is not None:
        in_year[np.arange(fits), hidden[:, 0]] = in_site[np.arange(fits), hidden[:, 1]] = 1
    lost = np.sum(in_year @ values * in_site, axis=1, keepdims=True)
    year_totals, site_totals = values.sum(axis=1) - in_year * lost, values.sum(axis=0) - in_site * lost
    sites = np.ones_like(in_site)
    for _ in range(_MOST_ROUNDS):
        years = _over(year_totals, sites @ seen.T - in_year * np.sum(sites * in_site, axis=1, keepdims=True))
        new = _over(site_totals, years @ seen - in_site * np.sum(years * in_year, axis=1, keepdims=True))
        settled, sites = np.allclose(new, sites, rtol=_TOLERANCE if hidden is None else 1e-5, atol=0), new
        if settled:
            break
    return years, sites, settled


def _over(totals: Array, weights: Array) -> Array:
    return np.maximum(totals, 0) / np.where(weights > 1e-12, weights, np.inf)


class Fit(NamedTuple):
    by_year: Array
    by_site: Array
    settled: bool

    def fill(self, year: int, site: int) -> float:
        return self.by_year[year] * self.by_site[site]

    def total(self, year: int) -> float:
        return self.by_year[year] * self.by_site.sum()

    def share(self, sites: int | NDArray[np.bool_]) -> float:
        """The share of the fish that these sites usually hold."""
        return self.by_site[sites].sum() / (self.by_site.sum() or 1)


def fit_effects(counts: Array) -> Fit:
    (by_year,), (by_site,), settled = effects(counts)
    return Fit(by_year, by_site, settled)


def linked(counts: Array) -> NDArray[np.bool_]:
    """Whether a chain of counts ties each site to each year. Without one, their effects have no common scale."""
    y, s = np.nonzero(~np.isnan(counts) & (np.nansum(counts, axis=0) > 0))  # a site with no fish ties nothing
    size = sum(counts.shape)
    labels = connected_components(coo_array((np.ones(len(y)), (y, s + len(counts))), (size, size)), directed=False)[1]
    return (labels[: len(counts), np.newaxis] == labels[len(counts) :]) | (np.nansum(counts, axis=0) == 0)


class LeftOut(NamedTuple):
    """Predicted and counted values for each cell that can be left out; NaN for the rest."""

    predicted: Array
    counted: Array

    @property
    def tried(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.predicted)

    @property
    def missed(self) -> Array:
        return np.abs(self.counted - self.predicted)

    @property
    def cv(self) -> float | None:
        """One CV for all fills, with each error weighted by its size so that tiny counts do not rule it."""
        predicted, missed = self.predicted[self.tried], self.missed[self.tried]
        return float(np.sqrt(np.sum(missed**2 / predicted) / predicted.sum())) if len(predicted) else None

    @property
    def error(self) -> float | None:
        """Fish missed over fish counted."""
        counted = self.counted[self.tried]
        return float(self.missed[self.tried].sum() / counted.sum()) if counted.any() else None

    @property
    def error_by_site(self) -> Array:
        counted = np.nansum(self.counted, axis=0)
        return np.nansum(self.missed, axis=0) / np.where(counted > 0, counted, np.nan)


def cross_validate(counts: Array, report: Callable[[float], object]) -> LeftOut:
    """`report` is given the share of the work that is done."""
    seen = ~np.isnan(counts)
    hidden = np.argwhere(seen & (seen.sum(axis=1, keepdims=True) > 1) & (seen.sum(axis=0) > 1))
    errors = np.full((2, *counts.shape), np.nan)
    for start in range(0, len(hidden), _BATCH):
        report(start / len(hidden))
        batch = hidden[start : start + _BATCH]
        years, sites, _ = effects(counts, batch)
        fits, (y, s) = np.arange(len(batch)), batch.T
        predicted = years[fits, y] * sites[fits, s]
        errors[:, y, s] = np.where(predicted > 0, [predicted, counts[y, s]], np.nan)
    return LeftOut(*errors)


def total_se(fills: Sequence[float | None]) -> float | None:
    """From the SEs of a year's fills. They share the error in the year's effect, so they add."""
    known = [se for se in fills if se is not None]
    return sum(known) if len(known) == len(fills) else None


def error_parts(total: float, cv: float, fill_ses: list[float], years_counted: list[int]) -> tuple[list[float], float]:
    """The CV of a total in independent parts: the effect of each filled site, and the rest, which is the year's own.

    `years_counted` holds the number of counts behind each filled site's effect.
    """
    by_site = [se / (years + 1) ** 0.5 / total for se, years in zip(fill_ses, years_counted, strict=True)]
    return by_site, max(cv**2 - sum(part**2 for part in by_site), 0) ** 0.5
