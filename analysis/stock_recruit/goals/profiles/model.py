"""The chance that an escapement S gives near-best yield or recruits, or overfishes (Fleischman et al. 2013).

Each is the share of posterior draws that pass a test, for a share p of the best:

    optimal yield         R(S) − S ≥ p MSY
    overfishing           R(S) − S < p MSY, and S < S_MSY
    optimal recruitment   R(S) ≥ p R_max
"""

from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array
from analysis.stock_recruit.curves.draws import Curves


class Profiles:
    """The recruits of every draw at each of some escapements."""

    def __init__(self, curves: Curves, spawners: Array) -> None:
        self.curves, self.spawners = curves, spawners
        self.recruits = curves.recruits(spawners[:, np.newaxis])

    def chances(self, share: float) -> dict[str, Array]:
        """A draw with no surplus is overfished at any escapement."""
        curves, column, recruits = self.curves, self.spawners[:, np.newaxis], self.recruits
        near_best = (recruits - column >= share * curves.msy) & (curves.msy > 0)
        return {
            "yield": near_best.mean(axis=1),
            "overfishing": (~near_best & ((column < curves.s_msy) | (curves.msy <= 0))).mean(axis=1),
            "recruits": (recruits >= share * curves.r_max).mean(axis=1),
        }

    def yields(self, quantiles: list[float]) -> Array:
        """Quantile by escapement."""
        return np.quantile(self.recruits - self.spawners[:, np.newaxis], quantiles, axis=1)

    def median_yield(self) -> Array:
        return np.median(self.recruits, axis=1) - self.spawners


class Candidate(NamedTuple):
    """A goal range, with its chances at its bounds and averaged over it."""

    lower: float
    upper: float
    yield_lower: float
    yield_upper: float
    yield_mean: float
    overfishing: float
    """At the lower bound."""
    recruits_mean: float
    expected: float
    """The median over draws of the mean yield, in fish."""


def judge_range(curves: Curves, lower: float, upper: float, share: float) -> Candidate:
    within = Profiles(curves, np.linspace(lower, upper, 11))
    found = within.chances(share)
    return Candidate(
        lower,
        upper,
        yield_lower=found["yield"][0],
        yield_upper=found["yield"][-1],
        yield_mean=found["yield"].mean(),
        overfishing=found["overfishing"][0],
        recruits_mean=found["recruits"].mean(),
        expected=float(np.median(within.recruits.mean(axis=0))) - within.spawners.mean(),
    )


def likely_range(spawners: Array, chance: Array, least: float) -> tuple[float, float] | None:
    """From where the chance first reaches `least` to where it last does."""
    if not len(above := np.flatnonzero(chance >= least)):
        return None
    rise, fall = [above[0] - 1, above[0]], [min(above[-1] + 1, len(chance) - 1), above[-1]]
    return float(np.interp(least, chance[rise], spawners[rise])), float(np.interp(least, chance[fall], spawners[fall]))
