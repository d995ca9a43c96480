"""A stock projected forward under several goals at once, every goal meeting the same random numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array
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
        variance = np.log1p(cv**2)
        return rng.lognormal(-variance / 2, np.sqrt(variance), futures)

    for year in range(1 - span, 0):
        spawn(year, np.full((len(goals), futures), stock.start))
    for year in range(years):
        run = due[year % span].copy()
        due[year % span] = 0
        directed = np.maximum(run * error(fishery.forecast_cv) - goals[:, np.newaxis] - fishery.unavoidable, 0)
        harvest = np.minimum(fishery.unavoidable + directed * error(fishery.management_cv), fishery.most_rate * run)
        spawn(year, run - harvest)
        yield Year(run, harvest, directed == 0)
