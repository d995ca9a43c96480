"""A goal from percentiles of past escapements (Clark et al. 2014)."""

import statistics
from dataclasses import dataclass, replace

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Method, Stage, Tables
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result, note, quantity_table, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, fish_range, show
from analysis.core.words import caption, period
from analysis.salmon.citations import CLARK_2014
from analysis.salmon.kinds import GOAL_RANGES
from analysis.stock_recruit.status.classes import status_figure
from analysis.stock_recruit.status.escapements import ESCAPEMENT_INPUT, YearChoice, choose_years, harvest_rates

_HEAVY_HARVEST = 0.4


@dataclass(frozen=True)
class _Tier:
    error: str = setting(
        "data",
        "Measurement error",
        fields.Choice(
            {
                "data": "From the data, or else high",
                "high": "High: aerial or foot surveys",
                "low": "Low: weir, tower or sonar",
            }
        ),
        "It decides the tier when contrast is over 8.",
    )
    harvest_rate: float | None = setting(
        None, "Mean harvest rate", fields.SHARE, "The method is meant for rates under 40%.", blank="from the table"
    )
    lower_percentile: float | None = setting(
        None, "Lower percentile", fields.SHARE, "In place of the tier's.", blank="by tier", advanced=True
    )
    upper_percentile: float | None = setting(
        None, "Upper percentile", fields.SHARE, "In place of the tier's.", blank="by tier", advanced=True
    )


@dataclass(frozen=True)
class PercentileSettings(YearChoice, _Tier):
    pass


def _tier(contrast: float, error: str, rate: float | None) -> tuple[str, float, float, str]:
    if rate is not None and rate >= _HEAVY_HARVEST:
        return "Fallback", 0.25, 0.75, f"the mean harvest rate is {rate:.0%}"
    if contrast <= 8:
        return "Tier 3", 0.05, 0.65, "contrast is 8 or less"
    reason = f"contrast is over 8 and measurement error is {error}"
    return ("Tier 1", 0.2, 0.6, reason) if error != "low" else ("Tier 2", 0.15, 0.65, reason)


def _error_of(table: Table) -> str:
    methods = set(table["method"]) if "method" in table.values else {None}
    if methods <= {"weir", "tower", "sonar"} or (table.recipe and table.recipe.method.name == "season-passage"):
        return "low"
    return "high" if methods & {"aerial", "foot"} else "assumed to be high"


def set_goal(tables: Tables, settings: PercentileSettings, context: Context) -> Result:
    cells, messages = choose_years(tables["escapements"], settings)
    counts = np.array([cell.value for cell in cells.values()])
    contrast = float(counts.max() / counts[counts > 0].min())
    rates = [rate for year, rate in harvest_rates(tables["escapements"]).items() if year in cells]
    rate = statistics.fmean(rates) if rates and settings.harvest_rate is None else settings.harvest_rate
    error = _error_of(tables["escapements"]) if settings.error == "data" else settings.error
    tier, *usual, reason = _tier(contrast, error, rate)
    typed = settings.lower_percentile, settings.upper_percentile
    low, high = (own if own is not None else tiers for own, tiers in zip(typed, usual, strict=True))
    if low > high:
        raise FishwheelError("The lower percentile is above the upper.")
    lower, upper = np.quantile(counts, [low, high]).tolist()
    rule = f"Percentiles {100 * low:g} to {100 * high:g}"
    messages.append(note(f"{tier} calls for percentiles {100 * usual[0]:g} to {100 * usual[1]:g}, because {reason}."))
    if rate is None:
        messages.append(
            warning("The harvest rate is unknown.", f"Check that it is under {_HEAVY_HARVEST:.0%}, and enter it.")
        )
    elif rate >= _HEAVY_HARVEST:
        messages.append(
            warning("The method is not advised at this harvest rate, since past escapements may all be below S_MSY.")
        )
    if contrast < 4 and error != "low":
        messages.append(warning("The method is not advised with contrast under 4 and high measurement error."))
    if not counts.all():
        messages.append(
            warning(
                "Escapements of zero count in the percentiles, but not in the contrast.", "Check that they are real."
            )
        )
    quantities = [
        Quantity("lower", "Goal, lower bound", lower),
        Quantity("upper", "Goal, upper bound", upper),
        Quantity("lower_percentile", "Lower percentile", low, Unit.PERCENT),
        Quantity("upper_percentile", "Upper percentile", high, Unit.PERCENT),
        Quantity("contrast", "Contrast", contrast, Unit.RATIO),
        Quantity("harvest_rate", "Mean harvest rate", rate, Unit.PERCENT),
        Quantity("n", "Years", len(counts), Unit.WHOLE),
    ]
    bounds = {
        name: calculated(bound, f"{rule}.", cells.values()) for name, bound in (("lower", lower), ("upper", upper))
    }
    return Result(
        [
            Headline("Goal range", fish_range(lower, upper), rule.lower()),
            Headline(
                "Chosen by", tier if typed == (None, None) else "the analyst", f"contrast {show(contrast, Unit.RATIO)}"
            ),
            Headline("Years", str(len(counts)), period(cells)),
        ],
        quantities,
        {
            "estimates": quantity_table(
                quantities, "Goal", caption("Goal by the percentile method", context.stock, period(cells))
            ),
            "goal": Table.build(GOAL_RANGES.columns, [{"stock": context.stock, "rule": rule, **bounds}], GOAL_RANGES),
        },
        {"goal": replace(status_figure(cells, lower, upper, context.stock), title="Goal")},
        messages,
    )


METHOD = Method(
    "percentile-goal",
    "Percentile goal",
    "A goal from past escapements alone, for a lightly fished stock with no brood table.",
    Stage.STOCK_RECRUIT,
    set_goal,
    PercentileSettings,
    (ESCAPEMENT_INPUT,),
    {"goal": GOAL_RANGES},
    per_stock=True,
    question="What should the goal be, with only escapements to go on?",
    account="A goal was taken from percentiles of past escapements. Unless they are given below, the percentiles were "
    "chosen by the contrast, the measurement error and the harvest rate.",
    citations=(CLARK_2014,),
)
