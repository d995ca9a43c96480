"""Sampling one season's posterior until its total has converged."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.expansion.tagging.time_stratified.model import Density, Draws
from analysis.numerics import hamiltonian
from analysis.numerics.arrays import Array
from analysis.numerics.convergence import bulk_ess, r_hat
from analysis.numerics.funnel import Straightened

_WARM_UP = (10, 20, 18)
CHAINS, MOST_RHAT, LEAST_DRAWS = 16, 1.01, 1000
_FIRST_CHECK, _BATCH, _MOST_KEPT, _NUDGE = 80, 10, 500, 1e-5


@dataclass(frozen=True)
class Sample:
    draws: Draws
    """An evenly spaced part of them, if the chains ran long."""
    totals: Array
    """Every draw of ΣU, by move and chain."""
    r_hat: float
    effective_draws: float
    divergences: int
    converged: bool


Report = Callable[[float, str, Callable[[], Sample] | None], None]


def sample(density: Density, wanted: int, most_moves: int, rng: np.random.Generator, report: Report) -> Sample:
    """`wanted` is the number of effective draws of the total."""
    with np.errstate(all="ignore"):
        center, covariance = hamiltonian.normal_approximation(density, density.guess(), density.held)
    report(0.1, "Warming up", None)
    funnels = _funnels(density, center, covariance)
    sampler = hamiltonian.Sampler(funnels[-1], center, covariance, CHAINS, rng, np.float32)
    sampler.warm_up(_WARM_UP, lambda done: report(0.1 + 0.2 * done, "Warming up", None))
    # A seed of their own, so that showing the draws so far cannot change the result.
    seed = int(rng.integers(2**32))

    def gathered(kept: list[Array], totals: Array, divergences: int) -> Sample:
        draws = density.draws(np.hstack(kept), np.random.default_rng(seed))
        return Sample(draws, totals, r_hat(totals), bulk_ess(totals), divergences, has_converged(totals, wanted))

    kept, totals, spacing, check = list[Array](), np.zeros((most_moves, CHAINS)), 1, _FIRST_CHECK
    for moves in range(1, most_moves + 1):
        sampler.move()
        x = sampler.x
        for funnel in reversed(funnels):
            x = funnel.original(x)
        totals[moves - 1] = density.unmarked(x).sum(axis=0)
        if moves % spacing == 0:
            kept.append(x)
        if len(kept) == _MOST_KEPT:
            kept, spacing = kept[1::2], 2 * spacing
        so_far = partial(gathered, kept[:], totals[:moves], sampler.divergences)
        report(0.3 + 0.7 * moves / (moves + 150), "Sampling", so_far if moves >= _BATCH else None)
        if moves >= check:
            if has_converged(totals[:moves], wanted):
                break
            check = max(moves + _BATCH, int(1.05 * moves))
    return so_far()


def has_converged(totals: Array, wanted: int) -> bool:
    return bulk_ess(totals) >= wanted and r_hat(totals) < MOST_RHAT


def _funnels(density: Density, center: Array, covariance: Array) -> list[Straightened]:
    """One change of coordinates for each SD, each wrapped around the one before."""
    points = center[:, np.newaxis] + _NUDGE * np.eye(len(center), len(center) + 1)
    funnels: list[Straightened] = []
    for sd, deviations in density.deviations(points).items():
        slopes = (deviations[:, :-1] - deviations[:, -1:]).T / _NUDGE
        inner: hamiltonian.Density = funnels[-1] if funnels else density
        funnels.append(Straightened(inner, center, covariance, sd, deviations[:, -1], slopes, np.float32))
    return funnels
