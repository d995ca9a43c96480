"""The kinds of table that describe a region's stocks: their capacities, and how each one's status is judged."""

from dataclasses import replace

from analysis.core.columns import Column, Kind
from analysis.core.units import Unit
from analysis.salmon.columns import NOTE, STOCK, YEAR

_NAMED = replace(STOCK, required=True, help="Its name, as in the other tables.")

CAPACITIES = Kind(
    "capacities",
    "Capacities",
    "What lake or habitat studies say of the spawners that would give each stock its most recruits.",
    (
        _NAMED,
        Column("s_max", "S_max", Unit.FISH, "The capacity, in spawners. Blank if there is no study."),
        Column("s_max_cv", "S_max CV", Unit.PERCENT, "Its standard error divided by the capacity.", most=10),
        Column("current_spawners", "Current spawners", Unit.FISH, "The recent average, to set against the benchmarks."),
        NOTE,
    ),
    key=("stock",),
)
STATUS_UNITS = Kind(
    "status-units",
    "Conservation units",
    "For the rapid status: each stock's generation length, benchmarks and trend settings.",
    (
        _NAMED,
        Column("generation", "Generation", Unit.WHOLE, "The usual age at spawning, in whole years.", required=True),
        Column("absolute", "Absolute", Unit.TEXT, "yes if the spawners are a true total, and no for an index."),
        Column("lower", "Lower benchmark", Unit.FISH, "Such as S_gen. Blank if there is none."),
        Column("upper", "Upper benchmark", Unit.FISH, "Such as 80% of S_MSY. Blank if there is none."),
        Column("smooth_long", "Smooth long", Unit.TEXT, "yes to take the long-term trend from a running mean."),
        Column("smooth_short", "Smooth short", Unit.TEXT, "yes to take the short-term trend from a running mean."),
        Column("extra_years", "Extra years", Unit.WHOLE, "Years beyond three generations in the short-term trend."),
        NOTE,
    ),
    key=("stock",),
)
TREND_SERIES = Kind(
    "trend-series",
    "Trend series",
    "For the rapid status: a series that shows the trend better than the escapements do. It may be an index.",
    (
        YEAR,
        STOCK,
        Column("trend_spawners", "Trend spawners", Unit.FISH, "Counted the same way every year.", required=True),
    ),
    key=("stock", "year"),
)
