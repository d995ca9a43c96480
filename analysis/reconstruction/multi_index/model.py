"""The two likelihoods, each with its exact gradient and Hessian (after Hamazaki and Liller 2015).

    run N = escapement E + harvest,   expected count = E / k
    lognormal:          Σ (catch / effort) / Σ timing, over a year's weeks, lies about qN
    negative binomial:  a week's effort lies about −ln(1 − catch / (timing × N)) / q

The parameters are logs: escapement for each year, then k for each project, q for each gear, and the spreads. Escapement
stands in for the run because counts are then linear in it, and the run can never fall below the harvest.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.special import digamma, gammaln, zeta

from analysis.numerics.arrays import Array
from analysis.numerics.newton import Derivatives
from analysis.reconstruction.multi_index.observations import Observations, positions
from analysis.reconstruction.multi_index.scatter import Linearised
from analysis.reconstruction.multi_index.settings import MultiIndexSettings

Index = NDArray[np.intp]
TOTALS, CATCH_RATES = "Total-run estimates", "catch rates"
_ROOM = 7.0  # how far, in logs, a scale may move from where the data put it
_NEARLY_ALL = 0.9999


class Likelihood(ABC):
    spread_symbol: str
    spreads: list[str]
    """The name of each m or CV."""
    spread_bounds: tuple[float, float]

    def __init__(self, data: Observations) -> None:
        self.data, self.harvest = data, np.array(list(data.harvest.values()))
        years, projects, fish = zip(*data.counts, strict=True)
        self.n_years, self.first_q = len(data.years), len(data.years) + len(data.projects)
        self.first_spread = self.first_q + len(data.gears)
        self.year, self.project = positions(list(years), data.years), positions(list(projects), data.projects)
        self.k, self.fish = self.n_years + self.project, np.array(fish)
        self.total_year = positions([total.year for total in data.totals], data.years)
        self.total, self.total_se = np.array([total[1:] for total in data.totals]).T
        self.least = np.full(self.n_years, 0.5)
        np.maximum.at(self.least, self.year, self.fish / 10)
        """The least escapement, which is loose because a count can overshoot."""

    @property
    def names(self) -> list[str]:
        data = self.data
        groups = {"Run": map(str, data.years), "k": data.projects, "q": data.gears, self.spread_symbol: self.spreads}
        return [f"{symbol}, {name}" for symbol, names in groups.items() for name in names]

    @abstractmethod
    def __call__(self, x: Array) -> tuple[float, Derivatives]: ...

    @abstractmethod
    def components(self, x: Array) -> dict[str, float]:
        """Each project's and gear's part of the negative log-likelihood, and that of the total-run estimates."""

    @abstractmethod
    def linearised(self, x: Array) -> Linearised:
        """In the escapements, k and q, with the total-run estimates last."""

    @abstractmethod
    def _start_rest(self, escapement: Array, misfit: Array) -> Array:
        """ln q and the spreads, given ln escapement and each count's squared log residual."""

    def start(self) -> tuple[Array, Array, Array]:
        """A start from least squares on the log counts, with lower and upper bounds."""
        logs, known = (
            np.log(self.fish + 0.5),
            np.log(np.maximum(self.total - self.harvest[self.total_year], self.total / 20)),
        )
        per_year, per_project = np.bincount(self.year, minlength=self.n_years), np.bincount(self.project)
        a = np.zeros(self.n_years)
        for _ in range(4):  # each year is pulled a little toward the mean, which also serves the uncounted ones
            k = np.bincount(self.project, a[self.year] - logs) / per_project
            a = np.bincount(self.year, logs + k[self.project], self.n_years) / (per_year + 0.5)
        clear_of_least = np.log(1.05 * self.least + 0.05 * self.harvest)
        a = np.maximum(a + np.mean(known - a[self.total_year]), clear_of_least)
        k = np.bincount(self.project, a[self.year] - logs) / per_project
        start = np.concatenate([a, k, self._start_rest(a, (logs - a[self.year] + k[self.project]) ** 2)])
        lower, upper = start - _ROOM, start + _ROOM
        lower[: self.n_years] = np.maximum(lower[: self.n_years], np.log(self.least))
        lower[self.first_spread :], upper[self.first_spread :] = self.spread_bounds
        return np.clip(start, lower, upper), lower, upper

    def _design(self, x: Array, years: Index, by_year: Array, scales: Index, by_scale: Array) -> Array:
        """Of the logs of observations that each rest on one year and one scale, and then of the total runs."""
        rows, escapement = np.arange(len(years) + len(self.total)), np.exp(x[: self.n_years])
        design = np.zeros((len(rows), self.first_spread))
        share = escapement / (escapement + self.harvest)
        design[rows, np.append(years, self.total_year)] = np.append(by_year, share[self.total_year])
        design[rows[: len(years)], scales] = by_scale
        return design

    def _scatter(self, *groups: list[Index]) -> "_Scatter":
        return _Scatter(self.first_spread + len(self.spreads), groups)


class _Scatter:
    """Adds each observation's derivatives into the whole. A group is the parameters that its observations touch."""

    def __init__(self, size: int, groups: tuple[list[Index], ...]) -> None:
        self._size = size
        self._slopes = np.concatenate([index for group in groups for index in group])
        self._curves = np.concatenate(
            [a * size + b for group in groups for at, a in enumerate(group) for b in group[at:]]
        )

    def __call__(self, slopes: list[Array], curves: list[Array]) -> tuple[Array, Array]:
        """`curves` are each group's upper triangle, row by row."""
        size = self._size
        half = np.bincount(self._curves, np.concatenate(curves), size * size).reshape(size, size)
        hessian = half + half.T
        hessian.flat[:: size + 1] = half.diagonal()
        return np.bincount(self._slopes, np.concatenate(slopes), size), hessian  # type: ignore[return-value]


class Lognormal(Likelihood):
    """Counts about E/k and catch rates about qN, with one CV for each kind of survey and one for the catch rates."""

    spread_symbol = "CV"

    def __init__(self, data: Observations, settings: MultiIndexSettings) -> None:
        super().__init__(data)
        sums: dict[tuple[int, str], Array] = defaultdict(lambda: np.zeros(2))
        for week in data.weeks:
            sums[week.year, week.series] += week.catch / week.effort, week.timing
        self.rates = {key: rate / timing for key, (rate, timing) in sums.items()}
        self._rate_year = positions([year for year, _ in sums], data.years)
        self._gear = positions([gear for _, gear in sums], data.gears)
        methods = [data.methods[project] for project in data.projects]
        self.spreads = [*sorted(set(methods)), *([CATCH_RATES] if sums else [])]
        self.spread_bounds = float(np.log(np.log1p(settings.least_cv**2)) / 2), 1.5
        self._kind = np.append(
            positions(methods, self.spreads)[self.project], np.full(len(sums), len(self.spreads) - 1)
        )
        self._logs = np.log([*self.fish, *self.rates.values()])
        self._sign = np.repeat([-1.0, 1.0], [len(self.fish), len(sums)])
        self._years, self._scales = np.append(self.year, self._rate_year), np.append(self.k, self.first_q + self._gear)
        self._removed = np.where(self._sign > 0, self.harvest[self._years], 0)
        self._total_variance = np.log1p((self.total_se / self.total) ** 2)
        self._gather = self._scatter([self._years, self._scales, self.first_spread + self._kind], [self.total_year])

    def _terms(self, x: Array) -> tuple[Array, Array, Derivatives]:
        escapement = np.exp(x[: self.n_years])
        ln_sd, own = x[self.first_spread + self._kind], escapement[self._years]
        precision = np.exp(-2 * ln_sd)
        residual = np.log(own + self._removed) + self._sign * x[self._scales] - self._logs
        run = (escapement + self.harvest)[self.total_year]
        missed = np.log(run / self.total)

        def derivatives() -> tuple[Array, Array]:
            share, pull = own / (own + self._removed), residual * precision
            total_share, total_pull = escapement[self.total_year] / run, missed / self._total_variance
            slopes = [pull * share, pull * self._sign, 1 - pull * residual, total_pull * total_share]
            curves = [
                precision * share**2 + slopes[0] * (1 - share),
                precision * share * self._sign,
                -2 * slopes[0],
                precision,
                -2 * slopes[1],
                2 * pull * residual,
                total_share**2 / self._total_variance + slopes[3] * (1 - total_share),
            ]
            return self._gather(slopes, curves)

        terms = ln_sd + (np.log(2 * np.pi) + residual**2 * precision) / 2
        return terms, (np.log(2 * np.pi * self._total_variance) + missed**2 / self._total_variance) / 2, derivatives

    def __call__(self, x: Array) -> tuple[float, Derivatives]:
        terms, totals, derivatives = self._terms(x)
        return float(terms.sum() + totals.sum()), derivatives

    def components(self, x: Array) -> dict[str, float]:
        terms, totals, _ = self._terms(x)
        sums = np.bincount(self._scales - self.n_years, terms)
        return dict(zip([*self.data.projects, *self.data.gears, TOTALS], [*sums, totals.sum()], strict=True))

    def linearised(self, x: Array) -> Linearised:
        escapement = np.exp(x[: self.n_years])
        own, run = escapement[self._years], (escapement + self.harvest)[self.total_year]
        residuals = self._logs - np.log(own + self._removed) - self._sign * x[self._scales]
        return Linearised(
            self._design(x, self._years, own / (own + self._removed), self._scales, self._sign),
            np.append(residuals, np.log(self.total / run)),
            np.append(np.zeros(len(own)), self._total_variance),
            np.append(self._kind, np.full(len(run), -1)),
            np.exp(2 * x[self.first_spread :]),
        )

    def _start_rest(self, escapement: Array, misfit: Array) -> Array:
        ratio = self._logs[len(self.fish) :] - np.log(np.exp(escapement) + self.harvest)[self._rate_year]
        q = _means(self._gear, ratio)
        return np.append(q, np.log(_means(self._kind, np.append(misfit, (ratio - q[self._gear]) ** 2)) + 0.02) / 2)


class NegativeBinomial(Likelihood):
    """Counts about E/k with a dispersion m each, normal total-run estimates, and a concentrated term for effort."""

    spread_symbol = "m"

    def __init__(self, data: Observations, settings: MultiIndexSettings) -> None:
        super().__init__(data)
        self.spreads, self.spread_bounds = data.projects, (-3.0, settings.most_ln_m)
        self._constant = np.bincount(self.project, gammaln(self.fish + 1))
        self._n_counts = np.bincount(self.project)
        self._week_year = positions([week.year for week in data.weeks], data.years)
        self._gear = positions([week.series for week in data.weeks], data.gears)
        self._n_weeks = np.bincount(self._gear)
        catch, effort, timing = np.array([week[3:] for week in data.weeks]).reshape(-1, 3).T
        self._ln_effort, self._cap = np.log(effort), settings.cap
        self._free = np.array([(week.year, week.week) not in settings.capped_weeks for week in data.weeks], dtype=bool)
        self._needed = np.where(self._free, catch / timing, 0)
        """The run of which the week's catch would be every fish."""
        np.maximum.at(self.least, self._week_year, self._needed / _NEARLY_ALL - self.harvest[self._week_year])
        self._q = self.first_q + self._gear
        counts = [self.year, self.k, self.first_spread + self.project]
        self._gather = self._scatter(counts, [self.total_year], [self._week_year, self._q])

    def _fractions(self, run: Array) -> Array:
        return np.where(self._free, self._needed / run[self._week_year], self._cap)

    def _terms(self, x: Array) -> tuple[Array, Array, Array, Derivatives]:
        escapement, ln_m = np.exp(x[: self.n_years]), x[self.first_spread :]
        run, own_m, seen = escapement + self.harvest, np.exp(ln_m), self.fish
        ln_mean, m = x[self.year] - x[self.k], own_m[self.project]
        mean, both = np.exp(ln_mean), seen + m
        ln_sum = np.log(m + mean)
        counts = self._constant + self._n_counts * (gammaln(own_m) - own_m * ln_m)
        counts += np.bincount(self.project, both * ln_sum - seen * ln_mean - gammaln(both))
        missed = (run[self.total_year] - self.total) / self.total_se
        fraction = self._fractions(run)
        rate = -np.log1p(-fraction)
        residual = self._ln_effort + x[self._q] - np.log(rate)
        squares = np.bincount(self._gear, residual**2) + 1e-12

        def derivatives() -> tuple[Array, Array]:
            part = m / (m + mean)
            by_mean = part * (mean - seen)
            crossed, curve = by_mean * (1 - part), both * part * (1 - part)
            by_m = m * ((digamma(own_m) - ln_m)[self.project] - digamma(both) + ln_sum) - by_mean
            curve_m = by_m + m * (m * (zeta(2, own_m)[self.project] - _trigamma(both)) + part - 1) + by_mean * part
            total_slope = escapement[self.total_year] / self.total_se
            share = (escapement / run)[self._week_year]
            by_run = self._free * fraction / ((1 - fraction) * rate)
            slope = by_run * share
            bend = slope * (share * (by_run - 1 / (1 - fraction)) + 1 - share)
            weight = (self._n_weeks / squares)[self._gear]
            pull = weight * residual
            gradient, hessian = self._gather(
                [by_mean, -by_mean, by_m, missed * total_slope, pull * slope, pull],
                [
                    *(curve, -curve, crossed, curve, -crossed, curve_m),
                    total_slope * (missed + total_slope),
                    *(weight * slope**2 + pull * bend, weight * slope, weight),
                ],
            )
            # The log of each gear's sum of squares ties all its weeks together.
            size, gears = self.first_spread, len(squares)
            where = np.append(self._gear * size + self._week_year, self._gear * size + self._q)
            own = np.bincount(where, np.append(pull * slope, pull), gears * size).reshape(gears, size)
            hessian[:size, :size] -= (own.T * (2 / self._n_weeks)) @ own
            return gradient, hessian

        return counts, self._n_weeks * np.log(squares) / 2, missed**2 / 2, derivatives

    def __call__(self, x: Array) -> tuple[float, Derivatives]:
        counts, gears, totals, derivatives = self._terms(x)
        return float(counts.sum() + gears.sum() + totals.sum()), derivatives

    def components(self, x: Array) -> dict[str, float]:
        counts, gears, totals, _ = self._terms(x)
        return dict(zip([*self.data.projects, *self.data.gears, TOTALS], [*counts, *gears, totals.sum()], strict=True))

    def linearised(self, x: Array) -> Linearised:
        """A count over its mean u has the variance 1/u + 1/m."""
        escapement, mean = np.exp(x[: self.n_years]), np.exp(x[self.year] - x[self.k])
        run = escapement + self.harvest
        fraction = self._fractions(run)
        rate = -np.log1p(-fraction)
        by_year = -(escapement / run)[self._week_year] * self._free * fraction / ((1 - fraction) * rate)
        of_weeks, whole = self._ln_effort + x[self._q] - np.log(rate), run[self.total_year]
        years, scales = np.append(self.year, self._week_year), np.append(self.k, self._q)
        return Linearised(
            self._design(x, years, np.append(np.ones(len(mean)), by_year), scales, -np.ones(len(years))),
            np.concatenate([self.fish / mean - 1, of_weeks, self.total / whole - 1]),
            np.concatenate([1 / mean, np.zeros(len(rate)), (self.total_se / whole) ** 2]),
            np.concatenate([self.project, len(self.spreads) + self._gear, np.full(len(whole), -1)]),
            np.append(np.exp(-x[self.first_spread :]), _means(self._gear, of_weeks**2) + 1e-12),
        )

    def _start_rest(self, escapement: Array, misfit: Array) -> Array:
        rate = -np.log1p(-self._fractions(np.exp(escapement) + self.harvest))
        return np.append(
            _means(self._gear, np.log(rate) - self._ln_effort), -np.log(_means(self.project, misfit) + 0.03)
        )


def common_change(factors: list[Array]) -> Array | None:
    """The relative error that the total-run estimates share in each replicate, given the multipliers of each.

    The mean of their logs is shrunk by the part of its variance that independent errors would give it. None if there
    are under two estimates, or that mean never varies.
    """
    if len(factors) < 2:
        return None
    logs = np.log(np.maximum(factors, 1e-9))
    common = logs.mean(axis=0)
    if not common.var() > 1e-20:
        return None
    unshared = logs.var(axis=1).mean() / len(logs) / common.var()
    return np.exp((common - common.mean()) * max(1 - unshared, 0) ** 0.5) - 1


def _means(group: Index, values: Array) -> Array:
    return np.bincount(group, values) / np.bincount(group)


def _trigamma(x: Array) -> Array:
    """The asymptotic series where it is good to 1e-11, being ten times faster than the zeta function."""
    inverse = 1 / x
    square = inverse * inverse
    result = inverse * (1 + inverse / 2 + square * (1 / 6 - square * (1 / 30 - square / 42)))
    if (small := x < 15).any():
        result[small] = zeta(2, x[small])
    return result


LIKELIHOODS: dict[str, Callable[[Observations, MultiIndexSettings], Likelihood]] = {
    "lognormal": Lognormal,
    "negative-binomial": NegativeBinomial,
}
