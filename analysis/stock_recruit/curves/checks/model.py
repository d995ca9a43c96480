"""The arithmetic of the checks on a Ricker curve, ln(R/S) = ln α − βS + e.

shift       ln α steps once, with one β. The statistic is the share of the residual variance that the step explains
influence   S_MSY without each brood, and from the broods up to each year
log score   Σ ln p(y[t] | the broods before t), with p averaged over posterior draws
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc, logsumexp

from analysis.numerics.arrays import Array
from analysis.stock_recruit.curves.bayesian.model import Broods, Regression
from analysis.stock_recruit.curves.bayesian.priors import Priors
from analysis.stock_recruit.curves.reference_points import spawners_at_msy
from analysis.stock_recruit.curves.ricker.model import Curve, Parameters, estimate, fit_curve

LEAST_EACH_SIDE = 5
_SIMULATIONS, _LEAST_RETROSPECTIVE = 4000, 10
_FIRST_FIT, _LEAST_SCORED, _MOST_SCORED, _DRAWS, _CELLS = 10, 5, 30, 1000, 60


class Shift(NamedTuple):
    at: int
    """The index of the later period's first brood."""
    change: float
    """In ln α, with one β for both periods."""
    p_value: float

    @property
    def factor(self) -> float:
        """Later productivity over earlier."""
        return float(np.exp(min(self.change, 50)))


def find_shift(spawners: Array, y: Array, at: int | None = None) -> Shift:
    """The best of all splits looks better than any one would by chance, so its p-value is simulated."""
    n = len(y)
    basis = np.linalg.qr(np.column_stack([np.ones(n), spawners]))[0]
    rest = np.eye(n) - basis @ basis.T
    splits = np.arange(LEAST_EACH_SIDE, n - LEAST_EACH_SIDE + 1) if at is None else np.array([at])
    steps = (np.arange(n) >= splits[:, np.newaxis]) @ rest
    lengths = np.maximum((steps**2).sum(axis=1), 1e-9)

    def explained(series: Array) -> Array:
        return (series @ steps.T) ** 2 / lengths / (((series @ rest) ** 2).sum(axis=1, keepdims=True) + 1e-12)

    (shares,) = explained(y[np.newaxis])
    best = int(np.argmax(shares))
    if at is None:
        by_chance = explained(np.random.default_rng(0).standard_normal((_SIMULATIONS, n))).max(axis=1)
        p_value = (1 + np.sum(by_chance >= shares[best])) / (1 + _SIMULATIONS)
    else:
        p_value = fdtrc(1, n - 3, (n - 3) * shares[best] / max(1 - shares[best], 1e-12))
    return Shift(int(splits[best]), float(y @ steps[best] / lengths[best]), float(p_value))


def ricker_curve(spawners: Array, recruits: Array, corrected: bool) -> Curve | None:
    """None if spawners never vary. ln α is capped so that a wild fit to a few broods cannot overflow."""
    if not np.ptp(spawners):
        return None
    line = fit_curve(spawners, recruits)
    return estimate(line, min(float(Parameters.of(line).productivity(corrected)[0]), 50), spawners_at_msy)


class Influence(NamedTuple):
    """S_MSY from all the broods and from parts of them. NaN where there is none."""

    whole: float
    dropped: Array
    """Without each brood."""
    ends: NDArray[np.int64]
    retrospective: Array
    """From the first so many broods, for each of `ends`."""

    @property
    def changes(self) -> Array:
        """How far each brood moves S_MSY, as a share. Infinite if there is no S_MSY without it."""
        return np.where(np.isfinite(self.dropped), np.abs(self.dropped / self.whole - 1), np.inf)


def find_influence(spawners: Array, recruits: Array, corrected: bool) -> Influence:
    def s_msy(used: slice | NDArray[np.bool_]) -> float:
        curve = ricker_curve(spawners[used], recruits[used], corrected)
        return curve.s_msy if curve else np.nan

    n = len(spawners)
    ends = np.arange(min(_LEAST_RETROSPECTIVE, n), n + 1)
    dropped = np.array([s_msy(np.arange(n) != at) for at in range(n)])
    return Influence(s_msy(slice(None)), dropped, ends, np.array([s_msy(slice(end)) for end in ends]))


class Rival(NamedTuple):
    shape: str
    productivity: str
    covariates: bool = False


class Comparison(NamedTuple):
    """By rival, over the `n` broods that all could predict."""

    n: int
    log_score: Array
    difference: Array
    """From the best log score."""
    difference_se: Array
    rmse: Array


def compare(broods: Broods, rivals: Sequence[Rival], report: Callable[[float], None]) -> Comparison | None:
    """Every rival is scored on the same broods, and none sees a later one. None if too few can be scored."""
    plain = replace(broods, covariates=broods.covariates[:, :0])
    rng, scores = np.random.default_rng(0), []
    sizes = range(max(_FIRST_FIT + broods.covariates.shape[1], len(broods.y) - _MOST_SCORED), len(broods.y))
    for done, n in enumerate(sizes):
        report(done / len(sizes))
        own = [_score(broods if rival.covariates else plain, n, rival, rng) for rival in rivals]
        if None not in own:
            scores.append(own)
    if len(scores) < _LEAST_SCORED:
        return None
    densities, errors = np.array(scores, dtype=float).T
    gaps = densities - densities[np.argmax(densities.sum(axis=1))]
    gap_se, rmse = gaps.std(axis=1, ddof=1) * len(scores) ** 0.5, np.sqrt(np.mean(errors**2, axis=1))
    return Comparison(len(scores), densities.sum(axis=1), gaps.sum(axis=1), gap_se, rmse)


def _score(broods: Broods, n: int, rival: Rival, rng: np.random.Generator) -> tuple[float, float] | None:
    """The log density and mean error of brood `n`, predicted from those before it."""
    earlier = broods.first(n)
    try:
        model = Regression(earlier, rival.shape, rival.productivity, Priors().bounds(earlier.spawners.max()), _CELLS)
    except np.linalg.LinAlgError:  # a covariate that had not yet varied
        return None
    if (draws := model.draw(_DRAWS, rng)[0]) is None:
        return None
    mean, sd = model.predict(draws, broods.first(n + 1))
    misses = broods.y[n] - mean
    return float(logsumexp(-((misses / sd) ** 2) / 2 - np.log(sd * _DRAWS * np.sqrt(2 * np.pi)))), float(misses.mean())
