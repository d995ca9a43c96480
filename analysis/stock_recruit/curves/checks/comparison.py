"""Models compared by how well each predicts the next brood from the earlier ones."""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from analysis.core.columns import Column
from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.stock_recruit.curves.bayesian.model import Broods, Regression
from analysis.stock_recruit.curves.bayesian.priors import Priors

_MODELS = {
    "Ricker": ("ricker", "constant"),
    "Ricker, AR(1)": ("ricker", "ar1"),
    "Ricker, random walk": ("ricker", "random-walk"),
    "Beverton-Holt": ("beverton-holt", "constant"),
    "Beverton-Holt, AR(1)": ("beverton-holt", "ar1"),
    "No density dependence": ("flat", "constant"),
}
WITHOUT_CROWDING = "No density dependence"
_FIRST_FIT, _LEAST_SCORED, _MOST_SCORED, _DRAWS, _CELLS = 10, 5, 30, 1000, 60


def compare(broods: Broods, text: str, progress: Progress) -> Table | None:
    """Best first. Every model is scored on the same broods, and none sees a later one."""
    plain = replace(broods, covariates=broods.covariates[:, :0])
    models = {name: (plain, *model) for name, model in _MODELS.items()}
    if broods.covariates.size:
        models["Ricker, with covariates"] = broods, "ricker", "constant"
    rng, scores = np.random.default_rng(0), []
    sizes = range(max(_FIRST_FIT + broods.covariates.shape[1], len(broods.y) - _MOST_SCORED), len(broods.y))
    for done, n in enumerate(sizes):
        progress.update(done / len(sizes), "Comparing models")
        own = [_score(data, n, shape, productivity, rng) for data, shape, productivity in models.values()]
        scores += [own] * (None not in own)
    if len(scores) < _LEAST_SCORED:
        return None
    densities, errors = np.array(scores, dtype=float).T
    gaps = densities - densities[np.argmax(densities.sum(axis=1))]
    columns = [
        Column("model", "Model", Unit.TEXT),
        Column("log_score", "Log score", Unit.RATIO, signed=True),
        Column("difference", "From the best", Unit.RATIO, signed=True),
        Column("difference_se", "SE", Unit.RATIO),
        Column("rmse", "RMS log error", Unit.RATIO),
    ]
    entries = [
        models,
        densities.sum(axis=1),
        gaps.sum(axis=1),
        gaps.std(axis=1, ddof=1) * len(scores) ** 0.5,
        np.sqrt(np.mean(errors**2, axis=1)),
    ]
    notes = (
        f"Each of {len(scores)} broods was predicted from those before it. A difference under two SE may be chance.",
    )
    table = Table.from_columns(columns, entries, title="Models", caption=text, notes=notes)
    return table.take(np.argsort(-gaps.sum(axis=1)))


def _score(
    broods: Broods, n: int, shape: str, productivity: str, rng: np.random.Generator
) -> tuple[float, float] | None:
    earlier = broods.first(n)
    try:
        model = Regression(earlier, shape, productivity, Priors().bounds(earlier.spawners.max()), _CELLS)
    except np.linalg.LinAlgError:  # a covariate that had not yet varied
        return None
    if (draws := model.draw(_DRAWS, rng)[0]) is None:
        return None
    mean, sd = model.predict(draws, broods.first(n + 1))
    misses = broods.y[n] - mean
    return float(logsumexp(-((misses / sd) ** 2) / 2 - np.log(sd * _DRAWS * np.sqrt(2 * np.pi)))), float(misses.mean())
