"""Kinds of result that cannot be imported. Each only leads a later step back to the analysis that made it."""

from analysis.core.columns import Column, Kind
from analysis.core.method import Input
from analysis.core.units import Unit
from analysis.salmon.columns import BROOD_YEAR, DATE, RECRUITS, RUN, SPAWNERS, YEAR

FORECAST = Kind("forecast", "Forecast", "Next year's run.", (YEAR, RUN), key=("year",))

PROJECTION = Kind("projection", "In-season projection", "The season's total, as of a day.", (DATE, RUN), key=("date",))

RICKER_FIT = Kind(
    "ricker-fit", "Ricker fit", "The broods in a fit.", (BROOD_YEAR, SPAWNERS, RECRUITS), key=("brood_year",)
)

_REGION = {"mu": "μ", "tau": "τ", "log_weight": "Log of its share"}
SHARED_FIT = Kind(
    "shared-fit",
    "Hierarchical fit",
    "The posterior of the mean and spread of the stocks' productivities, cell by cell.",
    tuple(Column(name, label, Unit.COEFFICIENT, signed=True) for name, label in _REGION.items()),
    key=tuple(_REGION),
)

FORECAST_LEVEL = 0.8
"""The chance that a forecast's interval holds the run."""

CURVE_INPUT = Input("curve", "Ricker analysis", (RICKER_FIT,))
