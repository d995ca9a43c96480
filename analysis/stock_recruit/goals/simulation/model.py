"""A stock projected forward under several goals at once, every goal meeting the same random numbers.

    R = curve(S) exp(e),   e[t] = φ e[t − 1] + Normal(0, σ)
    directed = max(run × forecast error − goal − unavoidable, 0)
    harvest = min(unavoidable + directed × management error, highest rate × run)

Both errors are lognormal with a mean of 1. Each brood matures as one of the observed broods did.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array
from analysis.numerics.resampling import log_errors
from analysis.stock_recruit.curves.draws import Curves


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


class Year(NamedTuple):
    """Goal by future."""

    run: Array
    harvest: Array
    closed: Array


def project(stock: Stock, fishery: Fishery, goals: Array, years: int, rng: np.random.Generator) -> Iterator[Year]:
    futures, span = len(stock.phi), max(stock.ages) + 1
    due = np.zeros((span, len(goals), futures))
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
        spawn(year, np.full((len(goals), futures), stock.start))
    for year in range(years):
        run = due[year % span].copy()
        due[year % span] = 0
        directed = np.maximum(run * error(fishery.forecast_cv) - goals[:, np.newaxis] - fishery.unavoidable, 0)
        harvest = np.minimum(fishery.unavoidable + directed * error(fishery.management_cv), fishery.most_rate * run)
        spawn(year, run - harvest)
        yield Year(run, harvest, directed == 0)


class Outcomes(NamedTuple):
    """By goal, over all futures. The last three are shares of years."""

    mean_yield: Array
    poor_yield: Array
    good_yield: Array
    escapement: Array
    closed: Array
    below_goal: Array
    low_run: Array

    @classmethod
    def of(cls, means: Array) -> "Outcomes":
        """From `running_means`. Poor and good futures are the 10th and 90th percentiles."""
        harvest, escapement, closed, below_goal, low_run = means.mean(axis=2)
        poor, good = np.quantile(means[0], [0.1, 0.9], axis=1)
        return cls(harvest, poor, good, escapement, closed, below_goal, low_run)

    @property
    def best(self) -> int:
        return int(self.mean_yield.argmax())


def running_means(
    stock: Stock, fishery: Fishery, goals: Array, low_run: float, years: int, rng: np.random.Generator
) -> Iterator[Array]:
    """Means so far, as (measure, goal, future), after each year that follows two generations of settling."""
    settling, sums = 2 * max(stock.ages), np.zeros((5, len(goals), len(stock.phi)))
    for counted, year in enumerate(project(stock, fishery, goals, settling + years, rng), 1 - settling):
        if counted > 0:
            escapement = year.run - year.harvest
            short = escapement < goals[:, np.newaxis] - 0.5
            sums += np.array([year.harvest, escapement, year.closed, short, year.run < low_run])
            yield sums / counted
