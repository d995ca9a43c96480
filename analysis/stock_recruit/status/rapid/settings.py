"""The settings of the rapid status. One that is left as it is comes from the table of conservation units."""

from dataclasses import dataclass

from analysis.core import fields
from analysis.core.settings import setting
from analysis.stock_recruit.curves.benchmarks import UPPER_SHARE

_YES_OR_NO = fields.Choice({"data": "As in the data", "yes": "Yes", "no": "No"})
SOURCES = {
    "data": "The best that the data give",
    "curve": "S_gen and a share of S_MSY",
    "percentiles": "Percentiles of the spawners",
    "none": "No benchmarks, only trends",
}
GENERATION = fields.Number(1, 12, whole=True)


@dataclass(frozen=True)
class RapidSettings:
    generation: int | None = setting(
        None, "Generation length", GENERATION, "The usual age at spawning, in whole years.", blank="from the data"
    )
    absolute: str = setting(
        "data",
        "Spawners are a true total",
        _YES_OR_NO,
        "Only a true total, and not an index, is held to the thresholds of 1,500 and 10,000 spawners.",
    )
    benchmarks: str = setting(
        "data",
        "Benchmarks",
        fields.Choice(SOURCES),
        "The best are those in a table of conservation units, or else those of the fit that stands.",
        when=lambda own: own.lower is None,
    )
    upper_share: float | None = setting(
        None,
        *UPPER_SHARE,
        blank="80%, or as shared",
        when=lambda own: own.lower is None and own.benchmarks in ("data", "curve"),
    )
    upper_percentile: float = setting(
        0.5,
        "Upper percentile",
        fields.Number(0.3, 0.95, percent=True),
        "The lower benchmark is the 25th percentile. The upper is usually the 50th or the 75th.",
        when=lambda own: own.lower is None and own.benchmarks == "percentiles",
    )
    lower: float | None = setting(
        None,
        "Lower benchmark",
        fields.FISH,
        "Type both benchmarks to use them in place of any others.",
        blank="not typed",
    )
    upper: float | None = setting(None, "Upper benchmark", fields.FISH, "In spawners.", blank="not typed")
    smooth_long: str = setting(
        "data",
        "Smooth the long-term trend",
        _YES_OR_NO,
        "Takes the trend from the running generational mean, as is usual for cyclic sockeye.",
        advanced=True,
    )
    smooth_short: str = setting(
        "data",
        "Smooth the short-term trend",
        _YES_OR_NO,
        "Takes the trend from the running generational mean. The chance of a decline is then too sure.",
        advanced=True,
    )
    extra_years: int | None = setting(
        None,
        "Extra years in the short-term trend",
        fields.Number(0, 20, whole=True),
        "Years that are added to the three generations.",
        blank="from the data, or none",
        advanced=True,
    )
