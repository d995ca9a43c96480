"""Ricker curves whose productivities come from one distribution.

    ln(R/S) ~ Normal(a − βS, σ)     a ~ Normal(μ, τ)     ln(1/β) ~ Normal(ln capacity, spread)

Given μ and τ the stocks are independent, so the posterior can be summed on grids and needs no Markov chain. Each
stock's β and σ are summed out to leave a likelihood of its a. Those likelihoods give the posterior of μ and τ. With
one stock's own likelihood divided out again, that posterior is what the other stocks say about it: a prior on its a.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincinv, logsumexp, wrightomega

from analysis.numerics.arrays import Array

MEAN_OF_MU, SD_OF_MU = 1.0, 2.0
SIGMA_BOUNDS = (0.05, 10.0)
VAGUE_CV = 10.0
DRAWS = 4000
_A_EDGES, _A_STEP = np.linspace(-4, 8, 481, retstep=True)
PRODUCTIVITIES = (_A_EDGES[:-1] + _A_EDGES[1:]) / 2
"""The cells of a. They reach from 0.02 to 3,000 recruits for each spawner."""
_LOG_SQUARES = np.linspace(-12, 12, 481)
_BETA_CELLS, _REGION_CELLS = 96, (20, 20, 44)
_NEGLIGIBLE = 18.0
"""A cell whose log density is this far under the highest is left off a grid."""
_TINY, _FAINT = 1e-300, 300
"""Floors on a chance, and on how far its logarithm may fall. Arithmetic on numbers near underflow is very slow."""
_SD_ALONE = float(np.hypot(SD_OF_MU, 1))


class Capacity(NamedTuple):
    """The lognormal prior on S_max."""

    median: float
    spread: float

    @classmethod
    def of(cls, median: float, cv: float, priors: str) -> "Capacity":
        return cls(median, cv / np.log(median) if priors == "foundation" else float(np.sqrt(np.log1p(cv**2))))

    def log_density(self, log_beta: Array) -> Array:
        return -0.5 * ((log_beta + np.log(self.median)) / self.spread) ** 2


class Draws(NamedTuple):
    ln_alpha: Array
    beta: Array
    squares: Array
    """The residual sum of squares at each draw, from which σ is drawn."""


class Stock:
    """One stock's likelihood on a grid of β by a, with σ summed out."""

    def __init__(self, spawners: Array, recruits: Array, capacity: Capacity) -> None:
        self._spawners, self._y, self._capacity = spawners, np.log(recruits / spawners), capacity

    @cached_property
    def likelihood(self) -> Array:
        """Of each of `PRODUCTIVITIES`, up to a constant."""
        return self._density.sum(axis=0)

    def draws(self, *priors: Array) -> list[Draws]:
        """For each prior on a. The draws are spaced evenly through the posterior, so they have no seed."""
        places, found = _lattice(), []
        for prior in priors:
            cumulative = np.cumsum(self._density * prior)
            row, column = np.divmod(np.searchsorted(cumulative, places[0] * cumulative[-1]), len(prior))
            beta = np.exp(self._edges[row] + places[1] * np.diff(self._edges)[row])
            ln_alpha = _A_EDGES[column] + places[2] * _A_STEP
            found.append(Draws(ln_alpha, beta, self._squares(ln_alpha, beta)))
        return found

    def sigma(self, draws: Draws) -> Array:
        """Given a and β, 1/σ² has a gamma distribution, cut off at the prior's bounds."""
        shape, half = (len(self._y) - 1) / 2, draws.squares / 2
        unbounded = np.sqrt(half / _gamma_draws(shape))
        if SIGMA_BOUNDS[0] < unbounded.min() and unbounded.max() < SIGMA_BOUNDS[1]:
            return unbounded
        most, least = (gammainc(shape, half / bound**2) for bound in SIGMA_BOUNDS)
        scaled = gammaincinv(shape, least + _lattice()[3] * (most - least))
        # Data that are all but exact leave no chance that can be told from 0, and put σ at its floor.
        return np.where(scaled > 0, np.sqrt(half / np.maximum(scaled, _TINY)), 0).clip(*SIGMA_BOUNDS)

    def _squares(self, ln_alpha: Array, beta: Array) -> Array:
        n, s, y = len(self._y), self._spawners - self._spawners.mean(), self._y - self._y.mean()
        about_best = np.maximum(y @ y + 2 * beta * (s @ y) + beta**2 * (s @ s), 0) + 1e-9
        return about_best + n * (ln_alpha - self._best_a(beta)) ** 2

    def _best_a(self, beta: Array) -> Array:
        return self._y.mean() + beta * self._spawners.mean()

    @cached_property
    def _density(self) -> Array:
        middles = ((self._edges[:-1] + self._edges[1:]) / 2)[:, np.newaxis]
        log_density = _log_evidence(len(self._y), self._squares(PRODUCTIVITIES, np.exp(middles)))
        log_density += self._capacity.log_density(middles) + np.log(np.diff(self._edges))[:, np.newaxis]
        return np.exp(np.maximum(log_density - log_density.max(), -_FAINT))

    @cached_property
    def _edges(self) -> Array:
        """Of the cells of ln β. Where β is small they are even in ln β, and where it is large they are even in β,
        so that no step moves the best a by much more than its standard error."""
        centre, reach = -np.log(self._capacity.median), 10 * self._capacity.spread
        by_data = -np.log(self._spawners.mean())
        low, high = min(centre - reach, by_data - 3), max(centre + reach, by_data + 3)
        for _ in range(3):
            log_beta = np.linspace(low, high, 200)
            best = self._best_a(np.exp(log_beta))
            squares = self._squares(best, np.exp(log_beta))
            profile = _log_evidence(len(self._y), squares) + np.log(squares + 1e-2) / 2
            profile += self._capacity.log_density(log_beta) - 0.5 * ((best - MEAN_OF_MU) / _SD_ALONE) ** 2
            low, high = _holding_the_mass(log_beta, profile)
        step = max(np.sqrt(squares.min()) / len(self._y), 1e-2) / self._spawners.mean() * 4
        first, last = (end - np.log(step) + np.exp(end) / step for end in (low, high))
        return np.log(step * wrightomega(np.linspace(first, last, _BETA_CELLS + 1)))


@dataclass(frozen=True)
class Region:
    """The posterior of μ and τ: the middle of each cell, and the log of its share."""

    mu: Array
    tau: Array
    log_weight: Array

    @cached_property
    def _chances(self) -> Array:
        return _cell_chances(self.mu, self.tau)

    def prior_for(self, stock: Stock) -> Array:
        """What the other stocks say about this one's a."""
        log_weight = self.log_weight - np.log(self._chances @ stock.likelihood + _TINY)
        return np.exp(np.maximum(log_weight - log_weight.max(), -_FAINT)) @ self._chances + _TINY

    def quantiles(self, of: Array, shares: Sequence[float]) -> Array:
        """`of` is `mu` or `tau`."""
        values, cell = np.unique(of, return_inverse=True)
        mass = np.bincount(cell, np.exp(self.log_weight))
        return np.interp(shares, (np.cumsum(mass) - mass / 2) / mass.sum(), values)


def fit_region(stocks: Sequence[Stock], priors: str) -> Region:
    """Each pass draws the grid in around the posterior that the last one found."""
    likelihoods = np.column_stack([stock.likelihood for stock in stocks])
    axes = [(MEAN_OF_MU - 4 * SD_OF_MU, MEAN_OF_MU, 0.5, MEAN_OF_MU + 4 * SD_OF_MU), (0.0, 0.3, 0.3, 30.0)]
    for cells in _REGION_CELLS:
        edges = [_stretched(*axis, cells) for axis in axes]
        mu, tau = (own.ravel() for own in np.meshgrid(*((own[:-1] + own[1:]) / 2 for own in edges), indexing="ij"))
        log_weight = np.log(_cell_chances(mu, tau) @ likelihoods + _TINY).sum(axis=1)
        log_weight += _log_prior(mu, tau, priors) + np.log(np.outer(*map(np.diff, edges))).ravel()
        region = Region(mu, tau, log_weight - logsumexp(log_weight))
        grid = region.log_weight.reshape(cells, cells)
        axes = [_drawn_in(region, mu, edges[0], grid.max(axis=1)), _drawn_in(region, tau, edges[1], grid.max(axis=0))]
    return region


def prior_alone() -> Array:
    """The prior on the a of a stock that is fitted with no others: that of μ, widened by a τ of 1."""
    return _cell_chances(np.array([MEAN_OF_MU]), np.array([_SD_ALONE]))[0]


def _log_prior(mu: Array, tau: Array, priors: str) -> Array:
    of_tau = -2 * np.log(tau) - 0.5 / tau**2 if priors == "foundation" else -0.5 * tau**2
    return of_tau - 0.5 * ((mu - MEAN_OF_MU) / SD_OF_MU) ** 2


def _cell_chances(mu: Array, tau: Array) -> Array:
    """A row for each μ and τ: the chance that a is in each cell. A τ far under one cell could fall between two."""
    sd = np.maximum(tau, 0.6 * _A_STEP)[:, np.newaxis]
    exponent = np.square((PRODUCTIVITIES - mu[:, np.newaxis]) / sd).clip(max=_FAINT)
    return np.exp(-0.5 * exponent) * (_A_STEP / np.sqrt(2 * np.pi) / sd)


def _stretched(low: float, centre: float, width: float, high: float, cells: int) -> Array:
    """Edges that are close together within `width` of the centre, and ever further apart beyond."""
    first, last = np.arcsinh((np.array([low, high]) - centre) / width)
    return np.maximum(centre + width * np.sinh(np.linspace(first, last, cells + 1)), low)


def _drawn_in(region: Region, of: Array, edges: Array, profile: Array) -> tuple[float, float, float, float]:
    kept = np.flatnonzero(profile > profile.max() - _NEGLIGIBLE)
    lower, centre, upper = region.quantiles(of, (0.25, 0.5, 0.75))
    return edges[max(kept[0] - 1, 0)], centre, (upper - lower) / 2, edges[min(kept[-1] + 2, len(profile))]


def _holding_the_mass(at: Array, log_density: Array) -> tuple[float, float]:
    kept = np.flatnonzero(log_density > log_density.max() - _NEGLIGIBLE)
    return at[max(kept[0] - 1, 0)], at[min(kept[-1] + 1, len(at) - 1)]


def _log_evidence(broods: int, squares: Array) -> Array:
    """The log likelihood of a sum of squares, with σ summed over its prior."""
    log_squares = np.log(squares)
    inside = np.maximum(log_squares, _LOG_SQUARES[0])
    return np.interp(inside, _LOG_SQUARES, _effect_of_bounds(broods)) - (broods - 1) / 2 * inside


@cache
def _effect_of_bounds(broods: int) -> Array:
    """At each of `_LOG_SQUARES`. With no bounds on σ it would be constant."""
    log_sigma = np.log(np.geomspace(*SIGMA_BOUNDS, 241))
    log_sigma = (log_sigma[:-1] + log_sigma[1:]) / 2
    terms = (1 - broods) * log_sigma - np.exp(_LOG_SQUARES[:, np.newaxis] - 2 * log_sigma) / 2
    top = terms.max(axis=1)
    return (
        top + np.log(np.exp(np.maximum(terms - top[:, np.newaxis], -50)).sum(axis=1)) + (broods - 1) / 2 * _LOG_SQUARES
    )


@cache
def _gamma_draws(shape: float) -> Array:
    return gammaincinv(shape, _lattice()[3])


@cache
def _lattice() -> Array:
    """Four rows of numbers that fill the unit cube evenly. Any stretch of the columns does so too."""
    strides = np.array([[2473], [1657], [2929], [947]])
    return (np.arange(DRAWS) * strides % DRAWS + 0.5) / DRAWS
