"""Where a stock's two benchmarks come from: typed, its table of units, its curve, or percentiles."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from analysis.core.errors import ChoiceNeeded, FishwheelError
from analysis.core.method import recipe_of
from analysis.core.table import Row, Table
from analysis.core.units import fish
from analysis.salmon.kinds import POSTERIOR
from analysis.salmon.zones import LISTED, TYPED
from analysis.stock_recruit.curves.benchmarks import USUAL_SHARE, viable
from analysis.stock_recruit.curves.draws import Curves
from analysis.stock_recruit.curves.posterior_draws import has_correction, read_curves
from analysis.stock_recruit.phrases import percent
from analysis.stock_recruit.status.rapid.settings import RapidSettings

LOWER_PERCENTILE, _LEAST_YEARS = 0.25, 5


class Benchmarks(NamedTuple):
    lower: float
    upper: float
    source: str
    """`typed`, `table`, `curve` or `percentiles`."""
    basis: str
    draws: Curves | None = None
    """The viable ones, where the curve has a posterior."""
    share: float = 1
    """Of S_MSY, where they are a curve's."""

    @property
    def pair(self) -> tuple[float, float]:
        return self.lower, self.upper


def benchmarks_of(
    settings: RapidSettings, unit: Row | None, fit: Table | None, spawners: Collection[float]
) -> Benchmarks | None:
    if settings.lower is not None or settings.upper is not None:
        if settings.lower is None or settings.upper is None:
            raise ChoiceNeeded("Type the other benchmark too.", "lower" if settings.lower is None else "upper")
        return _ordered(Benchmarks(settings.lower, settings.upper, "typed", TYPED), "")
    if settings.benchmarks == "data" and unit and (unit["lower"] is not None or unit["upper"] is not None):
        place = unit.cell("upper" if unit["lower"] is None else "lower").place
        if unit["lower"] is None or unit["upper"] is None:
            raise FishwheelError(f"{place}: {unit['stock']} has only one benchmark. Give both, or neither.")
        return _ordered(Benchmarks(unit["lower"], unit["upper"], "table", LISTED), f"{place}: ")
    if settings.benchmarks == "percentiles":
        return _of_percentiles(spawners, settings.upper_percentile)
    found = _of_curve(fit, settings.upper_share) if fit and settings.benchmarks != "none" else None
    if found is None and settings.benchmarks == "curve":
        raise FishwheelError(
            "No curve of this stock gives an S_MSY. Take the benchmarks from percentiles, or type them."
        )
    return found


def _ordered(found: Benchmarks, place: str) -> Benchmarks:
    if found.lower > found.upper:
        text = f"the lower benchmark, {fish(found.lower)}, is above the upper, {fish(found.upper)}."
    elif not found.lower:
        text = "a benchmark cannot be 0. Leave both blank if there are none."
    else:
        return found
    raise FishwheelError(place + text if place else text[0].upper() + text[1:])


def _of_percentiles(spawners: Collection[float], upper: float) -> Benchmarks:
    if len(set(spawners)) < _LEAST_YEARS:
        raise FishwheelError(f"Percentile benchmarks need at least {_LEAST_YEARS} different escapements.")
    found = np.quantile(list(spawners), [LOWER_PERCENTILE, upper])
    return Benchmarks(found[0], found[1], "percentiles", f"Percentiles 25 and {100 * upper:g} of the spawners")


def _of_curve(fit: Table, share: float | None) -> Benchmarks | None:
    """S_MSY is the one that the fit itself reports, so that a river has one value of it."""
    shared = fit.recipe.read.get("shared") if fit.recipe else None
    share = share or (recipe_of(shared).settings.upper_share if shared else USUAL_SHARE)
    values = fit.recipe.result.values if fit.recipe else {}
    draws = viable(read_curves(fit, has_correction(fit))) if fit.kind is POSTERIOR else None
    if (values and not values["s_msy"]) or (draws and not len(draws.beta)):
        return None
    if draws:
        s_gen, s_msy = (values.get(name) or float(np.median(getattr(draws, name))) for name in ("s_gen", "s_msy"))
    else:
        line = Curves("ricker", np.log([values["alpha"]]), np.array([values["beta"]]))
        s_gen, s_msy = float(line.s_gen[0]), values["s_msy"]
    return Benchmarks(s_gen, share * s_msy, "curve", f"S_gen and {percent(share)} of S_MSY", draws, share)
