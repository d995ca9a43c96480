"""The weighted least-squares model (Eggers and Clark 2006, step 7).

    G = catch + other harvest + rack + Σ factor × index        u = 1 − exp(−q × effort)

The fit minimises the weighted sum of these squared residuals, in fish or in logs, for a run R and a tagging estimate T:

    index          G − R                    catch   catch − u R, or catch − u T
    tagging        T − G                    sonar   escapement − factor × index
    test fishery   scale × test index − (factor × index + the area's harvest)

The parameters are logs: a factor for each area, q for each period, and a scale for each test fishery. The full model's
runs are not among them, since each has a closed form: R = λ G + (1 − λ) catch / u, where the index weight a and the
catch weight b give λ = a / (a + b u²). In logs, R is the geometric mean with λ = a / (a + b).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.numerics.arrays import Array
from analysis.numerics.least_squares import solve
from analysis.reconstruction.weighted.series import Gauge, Series
from analysis.reconstruction.weighted.settings import WEIGHTS, WeightedSettings

SCALING = ("tagging", "sonar")


@dataclass
class UnmatchedGaugeError(Exception):
    """It shares no year with its area's index."""

    gauge: Gauge


class NoScaleError(Exception):
    """There is no tagging, sonar or fixed parameter."""


@dataclass
class NoCatchabilityError(Exception):
    """A period has no year with both fishing and a measure of the run."""

    years: list[int]


class TooFewYearsError(Exception):
    """There are under two degrees of freedom."""


@dataclass
class NotConvergedError(Exception):
    model: "Model"
    parameter: int
    """The one that moved furthest, counted among all of them."""


class Term(NamedTuple):
    name: str
    site: str
    years: NDArray[np.intp]
    observed: Array
    fitted: Array


class Model:
    """Free parameters lie on the last axis, and methods broadcast over the others."""

    def __init__(self, series: Series, rack: Array, settings: WeightedSettings) -> None:
        self.series, self._settings, self.logs = series, settings, settings.residuals == "log"
        self.surveyed: NDArray[np.bool_] = ~np.asarray(np.isnan(series.indices).any(axis=0))
        self.fished = (series.effort > 0) & (series.catch > 0)
        self._tagged = series.tagged > 0
        self.removed = series.catch + series.other_harvest + rack
        self._base = self.removed - (0 if settings.rack_in_run else rack)
        self._period = np.searchsorted(settings.period_starts, series.years, side="right")
        numbers = range(len(settings.period_starts) + 1)
        self.periods: list[list[int]] = [np.array(series.years)[self._period == n].tolist() for n in numbers]
        """The years that share each q."""
        self._first_q = len(series.areas)
        self._first_scale = self._first_q + len(self.periods)
        self._free_run = self.surveyed & self.fished & ~self._tagged & (settings.model == "full")
        self._years = {
            "index": np.flatnonzero(self._free_run),
            "catch": np.flatnonzero(self.fished & (self.surveyed | self._tagged)),
            "tagging": np.flatnonzero(self.surveyed & self._tagged),
        }
        self._gauged = [np.flatnonzero((g.values > 0) & (series.indices[g.area] > 0)) for g in series.gauges]
        self._all, self.free = self._start()
        sizes = {name: len(years) for name, years in self._years.items()}
        for gauge, years in zip(series.gauges, self._gauged, strict=True):
            name = "sonar" if gauge.harvest is None else "test-fishery"
            sizes[name] = sizes.get(name, 0) + len(years)
        totals, divisors = WEIGHTS | dict(settings.weights), sizes | dict(settings.divisors)
        self.weight = {name: totals[name] / (divisors[name] or 1) for name in sizes}
        self.scaling_years = sum(sizes.get(name, 0) for name in SCALING)
        self.start = self._all[self.free]
        terms = self.terms(self.start)
        self.residual_year = np.concatenate([term.years for term in terms])
        self.weights = np.concatenate([np.full(len(term.years), self.weight[term.name]) for term in terms])
        if len(self.weights) - sizes["index"] < len(self.start) + 2:
            raise TooFewYearsError

    def _start(self) -> tuple[Array, NDArray[np.bool_]]:
        """The log of every parameter, fixed or guessed, and which of them are free."""
        series, settings = self.series, self._settings
        total = series.indices.sum(axis=0)
        tagged = self._years["tagging"]
        ratios = list((series.tagged - self._base)[tagged] / np.maximum(total[tagged], 1))
        for gauge, years in zip(series.gauges, self._gauged, strict=True):
            if not len(years):
                raise UnmatchedGaugeError(gauge)
            if gauge.harvest is None:
                ratios += list(gauge.values[years] / series.indices[gauge.area, years])
        if not (ratios or settings.fixed_factors or settings.fixed_catchability):
            raise NoScaleError
        factor = max(float(np.median(ratios or [x for _, x in settings.fixed_factors] or [3])), 1)
        held = dict(settings.fixed_factors)
        found = [(held.get(area), factor) for area in series.areas]
        run = np.where(self._tagged, series.tagged, self._base + factor * total)
        fixed_q = {
            int(np.searchsorted(settings.period_starts, y, side="right")): q for y, q in settings.fixed_catchability
        }
        for number, period in enumerate(self.periods):
            own = np.array([at for at in self._years["catch"] if self._period[at] == number], dtype=np.intp)
            if not len(own) and number not in fixed_q:
                raise NoCatchabilityError(period)
            rates = -np.log1p(-np.minimum(series.catch[own] / run[own], 0.95)) / series.effort[own]
            found.append((fixed_q.get(number), float(np.median(rates)) if len(own) else 1))
        for gauge, years in zip(series.gauges, self._gauged, strict=True):
            if gauge.harvest is not None:
                fish = (factor * series.indices[gauge.area] + gauge.harvest)[years]
                found.append((None, float(np.median(fish / gauge.values[years]))))
        fixed, guesses = zip(*found, strict=True)
        logs = np.log([value or guess for value, guess in zip(fixed, guesses, strict=True)])
        return logs, np.array([value is None for value in fixed])

    def parameters(self, free: Array) -> Array:
        """All of them, and not as logs."""
        logs = np.broadcast_to(self._all, (*free.shape[:-1], len(self._all))).copy()
        logs[..., self.free] = free
        return np.exp(logs)

    def sources(self, free: Array) -> tuple[Array, Array]:
        """The run by the indices, G, and the harvest rate, u."""
        values = self.parameters(free)
        by_indices = self._base + values[..., : self._first_q] @ self.series.indices
        return by_indices, -np.expm1(-values[..., self._first_q + self._period] * self.series.effort)

    def leaning(self, rate: Array) -> Array:
        """The weight of G in each year's run. The rest is on catch / u."""
        on_catch = self.weight["catch"] * (1 if self.logs else rate**2)
        return np.where(self._free_run, self.weight["index"] / (self.weight["index"] + on_catch), self.surveyed)

    def by_catch(self, rate: Array) -> Array:
        """The run as catch / u, and NaN in a year with no fishing."""
        return self.series.catch / np.where(self.fished, rate, np.nan)

    def runs(self, by_indices: Array, rate: Array) -> Array:
        by_catch, lean = self.by_catch(rate), self.leaning(rate)
        blend = by_indices**lean * by_catch ** (1 - lean) if self.logs else lean * by_indices + (1 - lean) * by_catch
        unsurveyed = np.where(self._tagged, self.series.tagged, by_catch)
        return np.where(self._free_run, blend, np.where(self.surveyed, by_indices, unsurveyed))

    def terms(self, free: Array) -> list[Term]:
        series, values = self.series, self.parameters(free)
        by_indices, rate = self.sources(free)
        run = self.runs(by_indices, rate)
        pairs = {
            "index": (by_indices, run),
            "catch": (series.catch, rate * np.where(self._tagged, series.tagged, run)),
            "tagging": (series.tagged, by_indices),
        }
        terms = [Term(name, "", at, *(side[..., at] for side in pairs[name])) for name, at in self._years.items()]
        scale = self._first_scale
        for gauge, at in zip(series.gauges, self._gauged, strict=True):
            fish = values[..., gauge.area, np.newaxis] * series.indices[gauge.area, at]
            if gauge.harvest is None:
                terms.append(Term("sonar", gauge.site, at, gauge.values[at], fish))
            else:
                scaled, scale = values[..., scale, np.newaxis] * gauge.values[at], scale + 1
                terms.append(Term("test-fishery", gauge.site, at, scaled, fish + gauge.harvest[at]))
        return terms

    def residuals(self, free: Array) -> Array:
        pairs = [(term.fitted, term.observed) for term in self.terms(free)]
        return np.concatenate([np.log((a + 1e-9) / (b + 1e-9)) if self.logs else a - b for a, b in pairs], axis=-1)

    def squares(self, free: Array) -> Array:
        """Each residual's part of the objective."""
        return self.weights * self.residuals(free) ** 2

    def area_shares(self, factors: Array) -> Array:
        """Each area's mean share of the escapement, over the surveyed years with fish, for one set of factors."""
        indices = self.series.indices
        expanded = factors[:, np.newaxis] * indices[:, indices.sum(axis=0) > 0]
        return np.sum(expanded / expanded.sum(axis=0), axis=1) / max(expanded.shape[1], 1)

    def fit(self, start: Array | None = None) -> Array:
        (found,), (settled,) = solve(
            self.residuals, self.start if start is None else start, self.weights[np.newaxis], 1e-7, 500
        )
        if not settled or np.abs(found - self.start).max(initial=0) > 6:
            worst = np.flatnonzero(self.free)[np.argmax(np.abs(found - self.start))]
            raise NotConvergedError(self, int(worst))
        return found
