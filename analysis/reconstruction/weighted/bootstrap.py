"""Intervals for the weighted least-squares model, from refits with the years given random weights."""

from typing import NamedTuple

import numpy as np

from analysis.core.progress import Progress
from analysis.numerics.least_squares import Array, solve
from analysis.reconstruction.weighted.model import Model

_BATCH = 125


class Draws(NamedTuple):
    parameters: Array
    runs: Array
    failed: int


def resample(model: Model, best: Array, draws: int, rng: np.random.Generator, progress: Progress) -> Draws:
    """Exponential weights keep a little of every year, so a draw never loses all of the few tagged ones."""
    found, failed = [], 0
    for done in range(0, draws, _BATCH):
        progress.update(done / draws, "Bootstrap")
        by_year = rng.exponential(size=(min(_BATCH, draws - done), len(model.series.years)))
        fits, settled = solve(model.residuals, best, model.weights * by_year[:, model.residual_year], 1e-3, 60)
        found.append(fits)
        failed += int((~settled).sum())
    fits = np.concatenate(found)
    runs = model.runs(*model.sources(fits)) * np.exp(_year_errors(model, best, draws, rng))
    return Draws(model.parameters(fits), np.maximum(runs, model.removed), failed)


def _year_errors(model: Model, best: Array, draws: int, rng: np.random.Generator) -> Array:
    """A year's own error, from how far the indices and the catch disagree in years that have both.

    The data cannot say which is at fault, so each year takes the disagreement times its larger weight.
    """
    by_indices, rate = model.sources(best)
    both = model.surveyed & model.fished
    if not both.any():
        return np.full((draws, len(rate)), np.nan)
    gaps = np.log(by_indices[both] * rate[both] / model.series.catch[both])
    lean = model.leaning(rate)
    return rng.choice(np.append(gaps, -gaps), (draws, len(rate))) * np.maximum(lean, 1 - lean)
