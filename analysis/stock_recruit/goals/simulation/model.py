"""A stock projected forward under several rules at once, every rule meeting the same random numbers.

    R = curve(S) exp(e),   e[t] = φ e[t − 1] + Normal(0, σ)
    directed = max(what the rule allows from (run × forecast error) − unavoidable, 0)
    harvest = min(unavoidable + directed × management error, highest rate × run)

Both errors are lognormal with a mean of 1. Each brood matures as one of the observed broods did.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.numerics.arrays import Array
from analysis.numerics.resampling import log_errors
from analysis.stock_recruit.curves.draws import Curves

TRIM = 0.1
"""The share of futures left out at each end of a trimmed mean."""


@dataclass(frozen=True)
class Stock:
    """With one curve, φ and σ for each future."""

    curves: Curves
    phi: Array
    sigma: Array
    ages: list[int]
    maturity: Array
    """A row of shares at age for each observed brood."""
    start: float
    """The escapement that the first runs come from."""


class Fishery(NamedTuple):
    forecast_cv: float
    management_cv: float
    unavoidable: float
    most_rate: float


class Rules(NamedTuple):
    allowed: Callable[[Array], Array]
    """The harvest that each rule allows, from its row of forecast runs."""
    floors: Array
    """For each rule, the escapement under which a year counts as short."""

    @classmethod
    def of_goals(cls, goals: Array) -> "Rules":
        return cls(lambda runs: runs - goals[:, np.newaxis], goals)


class Year(NamedTuple):
    """Goal by future."""

    run: Array
    harvest: Array
    closed: Array


def evenly(curves: Curves, futures: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """A draw for each future, one from each equal slice of the draws in order of MSY: a stratified sample."""
    places = (np.arange(futures) + rng.random(futures)) / futures
    return np.argsort(curves.msy, kind="stable")[(places * len(curves.beta)).astype(int)]


def project(stock: Stock, fishery: Fishery, rules: Rules, years: int, rng: np.random.Generator) -> Iterator[Year]:
    futures, span = len(stock.phi), max(stock.ages) + 1
    due = np.zeros((span, len(rules.floors), futures))
    residual = rng.normal(0, stock.sigma / np.sqrt(1 - stock.phi**2))

    def spawn(year: int, spawners: Array) -> None:
        nonlocal residual
        residual = stock.phi * residual + rng.normal(0, stock.sigma)
        recruits = stock.curves.recruits(spawners) * np.exp(residual)
        for age, share in zip(stock.ages, rng.choice(stock.maturity, futures).T, strict=True):
            if year + age >= 0:
                due[(year + age) % span] += recruits * share

    def error(cv: float) -> Array:
        return np.exp(log_errors(cv, rng.standard_normal(futures)))

    for year in range(1 - span, 0):
        spawn(year, np.full(due.shape[1:], stock.start))
    for year in range(years):
        run = due[year % span].copy()
        due[year % span] = 0
        directed = np.maximum(rules.allowed(run * error(fishery.forecast_cv)) - fishery.unavoidable, 0)
        harvest = np.minimum(fishery.unavoidable + directed * error(fishery.management_cv), fishery.most_rate * run)
        spawn(year, run - harvest)
        yield Year(run, harvest, directed == 0)


class Outcomes(NamedTuple):
    """By goal. `closed`, `below_goal` and `low_run` are shares of years."""

    average_yield: Array
    """The mean over futures, trimmed or not, by which the goals are ranked."""
    yield_se: Array
    tied: NDArray[np.bool_]
    """Whether that yield is within two sampling errors of the best."""
    mean_yield: Array
    poor_yield: Array
    good_yield: Array
    escapement: Array
    closed: Array
    below_goal: Array
    low_run: Array

    @classmethod
    def of(cls, means: Array, trim: float) -> "Outcomes":
        """From `running_means`. Poor and good futures are the 10th and 90th percentiles."""
        harvest, escapement, closed, below_goal, low_run = means.mean(axis=2)
        poor, good = np.quantile(means[0], [0.1, 0.9], axis=1)
        cut = int(trim * means.shape[2])
        kept = np.sort(means[0])[:, cut : means.shape[2] - cut]
        average = kept.mean(axis=1)
        # A trimmed mean varies as the mean of the winsorized values does, over the share kept.
        influence = np.clip(means[0], kept[:, :1], kept[:, -1:]) / (1 - 2 * trim)
        tied = average.max() - average <= 2 * _sampling_error(influence - influence[average.argmax()])
        return cls(
            average, _sampling_error(influence), tied, harvest, poor, good, escapement, closed, below_goal, low_run
        )

    @property
    def best(self) -> int:
        return int(self.average_yield.argmax())


def _sampling_error(values: Array) -> Array:
    """Of each row's mean, from successive differences, which suit a stratified sample as well as a simple one."""
    return np.sqrt(np.mean(np.diff(values) ** 2, axis=1) / 2 / values.shape[1])


def running_means(
    stock: Stock, fishery: Fishery, rules: Rules, low_run: float, years: int, rng: np.random.Generator
) -> Iterator[Array]:
    """Means so far, as (measure, goal, future), after each year that follows two generations of settling."""
    settling, sums = 2 * max(stock.ages), np.zeros((5, len(rules.floors), len(stock.phi)))
    for counted, year in enumerate(project(stock, fishery, rules, settling + years, rng), 1 - settling):
        if counted > 0:
            escapement = year.run - year.harvest
            short = escapement < rules.floors[:, np.newaxis] - 0.5
            sums += np.array([year.harvest, escapement, year.closed, short, year.run < low_run])
            yield sums / counted
