"""The curves in a table of posterior draws."""

import numpy as np

from analysis.core.errors import FishwheelError
from analysis.core.table import Table
from analysis.core.words import period
from analysis.stock_recruit.curves.draws import CURVES, Curves, corrected, model_name

_LEAST_DRAWS = 100


def drawn_from(draws: Table) -> tuple[str, str]:
    """For a caption: the model that gave the draws, and the years that it was fitted to if they are known."""
    if not (recipe := draws.recipe):
        return f"supplied draws of the {CURVES[(draws['curve'][0] or 'ricker').lower()]} curve", ""
    made = recipe.result.tables
    if "shared" in recipe.read:
        return "the hierarchical Ricker model", f"brood years {period(made['fitted'].years)}"
    if "productivity" in made:
        name = model_name(recipe.settings.curve, recipe.settings.productivity)
        return name, f"brood years {period(made['productivity'].years)}"
    if "runs" in made:
        return model_name(recipe.settings.curve, "state-space"), f"runs of {period(made['runs'].years)}"
    return "the Ricker model allowing for data error", f"brood years {period(recipe.read['curve'].years)}"


def has_correction(fit: Table) -> bool:
    """Whether the analysis that gave a curve applied the lognormal correction. Imported draws are taken as they are."""
    return bool(fit.recipe and fit.recipe.corrected)


def read_curves(draws: Table, mean: bool) -> Curves:
    shapes = set(draws["curve"])
    shape = (shapes.pop() or "ricker").lower()
    if shapes or shape not in CURVES:
        raise FishwheelError("The draws must all be of one curve: beverton-holt, or blank for Ricker.")
    ln_alpha, beta, phi, sigma = (draws.numbers(name) for name in ("ln_alpha", "beta", "phi", "sigma"))
    phi = phi if draws.has("phi") else np.zeros(len(draws))
    if mean and not draws.has("sigma"):
        raise FishwheelError("The lognormal correction needs a column of sigma. Add it, or turn the correction off.")
    if len(draws) < _LEAST_DRAWS:
        raise FishwheelError(f"At least {_LEAST_DRAWS} draws are needed, and there are {len(draws)}.")
    sound = (np.abs(ln_alpha) < 20) & (beta > 0) & (beta < 1) & ((np.abs(phi) < 1) & (sigma < 20) | (not mean))
    if not sound.all():
        place = next(iter(draws.take([int(np.argmin(sound))]))).cell("beta").place
        raise FishwheelError(
            f"{place}: each draw needs all its values, with beta per fish and above 0, and phi within ±1."
        )
    return Curves(shape, corrected(ln_alpha, sigma, phi) if mean else ln_alpha, beta)
