"""Harvest control rules set side by side: a fixed escapement, a fixed rate, and a rate that ramps."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Dash, Figure, Layer, Line, Points, Symbol, Tone
from analysis.core.result import Result
from analysis.core.table import Table
from analysis.core.telling import about
from analysis.core.units import Unit, fish
from analysis.numerics.arrays import Array
from analysis.stock_recruit.goals.simulation.model import Outcomes

_LOOKS: list[tuple[Tone, Dash, Symbol]] = [
    (Tone.MAIN, "solid", "circle"),
    (Tone.ACCENT, "dashed", "square"),
    (Tone.THIRD, "dashdot", "triangle"),
    (Tone.INK, "dotted", "diamond"),
    (Tone.MUTED, "solid", "down"),
]


class ControlRule(NamedTuple):
    """With no `rate`, all fish beyond `lower` are taken. Otherwise the rate rises from 0 at a run of `lower`, and is
    in full once the run is large enough to leave `upper` spawners."""

    rate: float | None
    lower: float = 0
    upper: float = 0

    @property
    def name(self) -> str:
        if self.rate is None:
            return f"Fixed escapement of {fish(self.lower)}"
        ramp = f"Rate ramping to {self.rate:.0%} between {fish(self.lower)} and {fish(self.upper)} spawners"
        return ramp if self.upper else f"Fixed rate of {self.rate:.0%}"

    def allowed(self, run: Array) -> Array:
        """The whole harvest that it allows from a run of this size."""
        if self.rate is None:
            return np.maximum(run - self.lower, 0)
        full = self.upper / (1 - self.rate)
        return run * self.rate * (np.clip((run - self.lower) / (full - self.lower), 0, 1) if full > self.lower else 1)


def checked(rules: Sequence[ControlRule]) -> list[ControlRule]:
    for rule in rules:
        if rule.rate is not None and rule.lower > rule.upper:
            raise FishwheelError(
                f"A ramp's lower benchmark, {fish(rule.lower)}, is above its upper, {fish(rule.upper)}."
            )
    return list(dict.fromkeys(rules))


def with_rules(
    result: Result, rules: Sequence[ControlRule], outcomes: Outcomes, s_gen: float, most_rate: float, subject: str
) -> Result:
    """`subject` ends each caption."""
    measures = {
        Column("average_yield", "Yield: Average"): outcomes.average_yield,
        Column("yield_se", "Yield: Sampling error"): outcomes.yield_se,
        Column("yield_lower", "Yield: 10th percentile"): outcomes.poor_yield,
        Column("mean_escapement", "Mean escapement"): outcomes.escapement,
        Column("closed", "Years closed to fishing", Unit.PERCENT): outcomes.closed,
        Column("below_s_gen", "Years below S_gen", Unit.PERCENT): outcomes.below_goal,
        Column("low_run", "Years with a low run", Unit.PERCENT): outcomes.low_run,
    }
    table = Table.from_columns(
        [Column("rule", "Harvest control rule", Unit.TEXT), *measures],
        [[rule.name for rule in rules], *measures.values()],
        title="Rules",
        caption=f"Outcomes of harvest control rules {subject}",
        notes=(
            f"Yield is averaged as it is for the goals. S_gen is {about(s_gen)} spawners, the median of the draws.",
        ),
    )
    looks = [_LOOKS[at % len(_LOOKS)] for at in range(len(rules))]
    runs = np.linspace(1, 3 * max(s_gen, *outcomes.escapement, *(rule.lower for rule in rules)), 300)
    rates: list[Layer] = [
        Line(runs, np.minimum(rule.allowed(runs) / runs, most_rate), rule.name, tone, dash)
        for rule, (tone, dash, _) in zip(rules, looks, strict=True)
    ]
    points: list[Layer] = [
        Points([risk], [harvest], rule.name, tone, symbol=symbol)
        for rule, risk, harvest, (tone, _, symbol) in zip(
            rules, outcomes.below_goal, outcomes.average_yield, looks, strict=True
        )
    ]
    figures = {
        "rules": Figure(
            "Rules",
            f"Harvest rate allowed at each run size by the rules compared {subject}",
            Axis("Run (fish)"),
            Axis("Harvest rate", Unit.PERCENT),
            rates,
        ),
        "trade-off": Figure(
            "Trade-off",
            f"Yield against the risk of an escapement below S_gen under each harvest control rule {subject}",
            Axis("Share of years below S_gen", Unit.PERCENT),
            Axis("Yield (fish)"),
            points,
        ),
    }
    return replace(result, tables={**result.tables, "rules": table}, figures={**result.figures, **figures})
