"""Intervals for the weighted least-squares model, from refits with the years given random weights."""

from typing import NamedTuple

import numpy as np

from analysis.core.progress import Progress
from analysis.numerics.arrays import Array
from analysis.numerics.least_squares import solve
from analysis.reconstruction.weighted.model import SCALING, Model

_BATCH = 125


class Draws(NamedTuple):
    parameters: Array
    runs: Array
    failed: int


def resample(model: Model, best: Array, draws: int, rng: np.random.Generator, progress: Progress) -> Draws:
    """Exponential weights keep a little of every year, so a draw never loses all of the few tagged ones."""
    found, failed, gaps = [], 0, _gaps(model, best)
    unseen = _unseen_errors(model, best, gaps)
    for done in range(0, draws, _BATCH):
        progress.update(done / draws, "Bootstrap")
        by_year = rng.exponential(size=(min(_BATCH, draws - done), len(model.series.years)))
        weights = model.weights * by_year[:, model.residual_year]
        fits, settled = solve(model.residuals, best, weights, 1e-3, 60, unseen * rng.standard_normal(weights.shape))
        found.append(fits)
        failed += int((~settled).sum())
    fits = np.concatenate(found)
    # The data cannot say whether the indices or the catch is at fault, so a year takes the gap times its larger weight.
    lean = model.leaning(model.sources(best)[1])
    own_errors = rng.choice(np.append(gaps, -gaps), (draws, len(lean))) * np.maximum(lean, 1 - lean)
    runs = model.runs(*model.sources(fits)) * np.exp(own_errors)
    return Draws(model.parameters(fits), np.maximum(runs, model.removed), failed)


def _gaps(model: Model, best: Array) -> Array:
    """How far the runs by the indices and by the catch disagree, in logs."""
    by_indices, rate = model.sources(best)
    both = model.surveyed & model.fished
    return np.log(by_indices[both] * rate[both] / model.series.catch[both]) if both.any() else np.full(1, np.nan)


def _unseen_errors(model: Model, best: Array, gaps: Array) -> Array:
    """Reweighting n years shows only (n − 1)/(n + 1) of their variance, and none of a single year's. This is the SD to
    add to each residual that sets the scale, to make up the rest."""
    scatter = np.nan_to_num(np.sqrt(np.mean(gaps**2)))
    return np.concatenate(
        [
            np.full(len(term.years), scatter * np.sqrt(2 / (len(term.years) + 1)) * (term.name in SCALING))
            * (1 if model.logs else term.observed)
            for term in model.terms(best)
        ]
    )
