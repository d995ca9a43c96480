"""Goal profiles as an analysis."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, set_to, warning
from analysis.core.method import Context, Goal, Input, Method, Stage, Tables
from analysis.core.result import Headline, Quantity, Result
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, fish, fish_range
from analysis.core.words import caption
from analysis.numerics.arrays import Array
from analysis.salmon.goals import ADOPTED, CHOSEN
from analysis.salmon.kinds import GOAL_RANGES, POSTERIOR
from analysis.stock_recruit.curves.bayesian.posterior import TOO_VAGUE, VAGUE_RATIO
from analysis.stock_recruit.curves.draws import correction_note
from analysis.stock_recruit.curves.posterior_draws import drawn_from, read_curves
from analysis.stock_recruit.goals.profiles import presentation
from analysis.stock_recruit.goals.profiles.model import Profiles, judge_range, likely_range
from analysis.stock_recruit.goals.profiles.telling import tell
from analysis.stock_recruit.phrases import about_range

_POINTS = 161
_Range = tuple[float, float]


@dataclass(frozen=True)
class ProfileSettings:
    lower: float | None = setting(
        None, "Lower bound", fields.FISH, "A bound to try. You can also drag it on a figure.", blank="computed"
    )
    upper: float | None = setting(
        None, "Upper bound", fields.FISH, "A bound to try. You can also drag it on a figure.", blank="computed"
    )
    share: float = setting(
        0.9,
        "Share of the maximum",
        fields.LEVEL,
        "The share of MSY, or of maximum recruitment, that counts as optimal.",
    )
    probability: float = setting(
        0.7,
        "Minimum probability",
        fields.Number(0.05, 0.99, percent=True),
        "The computed goal spans the escapements with at least this chance of an optimal yield.",
    )
    candidates: tuple[tuple[str, float, float], ...] = setting(
        (),
        "Other candidates",
        fields.Rows({"Name": fields.Text(), "Lower": fields.FISH, "Upper": fields.FISH}),
        "Other goal ranges to compare in the table.",
        blank="none",
    )
    bias_correction: bool = setting(
        True, "Lognormal correction", fields.Flag(), "Uses mean and not median recruits.", advanced=True
    )


def profile(tables: Tables, settings: ProfileSettings, context: Context) -> Result:
    curves = read_curves(tables["posterior"], settings.bias_correction)
    s_msy = float(np.median(curves.s_msy))
    if not s_msy:
        raise FishwheelError("In most draws the stock cannot replace itself, so no escapement gives a yield.")
    tried = [settings.upper or 0, settings.lower or 0]
    tried += [max(lower, upper) for _, lower, upper in settings.candidates]
    spawners = np.linspace(0, min(max(3 * s_msy, 1.2 * max(tried)), 20 * s_msy), _POINTS)
    profiles = Profiles(curves, spawners)
    by_share = {share: profiles.chances(share) for share in sorted({*presentation.USUAL_SHARES, settings.share})}
    optimal = by_share[settings.share]["yield"]
    computed = likely_range(spawners, optimal, settings.probability)
    ranges = _ranges(computed, s_msy, settings, context.goal)
    candidates = {name: judge_range(curves, *bounds, settings.share) for name, bounds in ranges.items()}
    rule, goal = next(iter(candidates.items()))
    label, correction = presentation.goal_label(rule, goal, context.goal), correction_note(settings.bias_correction)
    passed: dict[str, Any] = {"stock": context.stock, "rule": rule, "point": s_msy, "u_msy": np.median(curves.u_msy)}
    if computed or rule == CHOSEN:
        passed |= {"lower": goal.lower, "upper": goal.upper}
        headlines = presentation.headlines(label, rule, goal, settings.share)
    else:
        headlines = [Headline("Suggested goal", "None", "the figures show a trial range")]
    layers = presentation.goal_layers(label, goal, context.goal)
    model, years = drawn_from(tables["posterior"])
    source = presentation.Source(model, caption(context.stock, years))
    bounds = (fish_range if label == ADOPTED else about_range)(goal.lower, goal.upper)
    shaded = f"the {label.lower()} of {bounds}"
    return Result(
        headlines,
        [
            Quantity("lower", "Goal, lower bound", passed.get("lower")),
            Quantity("upper", "Goal, upper bound", passed.get("upper")),
            Quantity("overfishing", "Risk of overfishing at the lower bound", goal.overfishing, Unit.PERCENT),
            Quantity("best_chance", "Highest chance of an optimal yield", optimal.max(), Unit.PERCENT),
        ],
        {
            "candidates": presentation.candidate_table(candidates, settings.share, source, correction),
            "profiles": presentation.profile_table(curves, spawners[-1], settings.share, source, correction),
            "goal": Table.build(GOAL_RANGES.columns, [passed], GOAL_RANGES),
        },
        presentation.figures(profiles, by_share, layers, shaded, source, correction),
        _cautions(tables["posterior"], profiles, optimal, computed, settings),
    )


def _rule(settings: ProfileSettings) -> str:
    return f"{settings.probability:.0%} chance of {settings.share:.0%} of MSY"


def _ranges(
    computed: _Range | None, s_msy: float, settings: ProfileSettings, adopted: Goal | None
) -> dict[str, _Range]:
    """The ranges to compare, by name. The first is the answer."""
    ranges = {_rule(settings): computed} if computed else {}
    ranges["0.8–1.6 × S_MSY"] = (0.8 * s_msy, 1.6 * s_msy)
    ranges |= {name: (lower, upper) for name, lower, upper in settings.candidates}
    if adopted and adopted not in ranges.values():
        ranges[ADOPTED] = (adopted.lower, adopted.upper or adopted.lower)
    if settings.lower is not None or settings.upper is not None:
        lower, upper = next(iter(ranges.values()))
        ranges = {CHOSEN: (lower if settings.lower is None else settings.lower, settings.upper or upper), **ranges}
    for name, (lower, upper) in ranges.items():
        if lower > upper:
            raise FishwheelError(f"{name}: the lower bound, {fish(lower)}, is above the upper, {fish(upper)}.")
    return ranges


def _cautions(
    draws: Table, profiles: Profiles, optimal: Array, computed: _Range | None, settings: ProfileSettings
) -> list[Message]:
    messages = []
    if not computed:
        text = f"No escapement has a {_rule(settings)}: the best is {optimal.max():.0%}."
        messages.append(warning(text, "Lower the share or the probability, or choose the bounds yourself."))
    elif optimal[-1] >= settings.probability:
        messages.append(note(f"The computed range runs on past {fish(profiles.spawners[-1])}."))
    low, high = np.quantile(profiles.curves.s_msy, [0.05, 0.95])
    if high > VAGUE_RATIO * low:
        messages.append(TOO_VAGUE)
    if correction_note(not settings.bias_correction) in draws.notes:
        text = f"{correction_note(settings.bias_correction)} In the curve behind the profiles, the opposite was chosen."
        messages.append(warning(text, remedy=set_to("Match the curve", bias_correction=not settings.bias_correction)))
    return messages


METHOD = Method(
    "goal-profiles",
    "Goal profiles",
    "The probabilities of optimal yield, overfishing and optimal recruitment at each escapement.",
    Stage.STOCK_RECRUIT,
    profile,
    ProfileSettings,
    (Input("posterior", "Posterior draws", (POSTERIOR,)),),
    {"goal": GOAL_RANGES},
    per_stock=True,
    draws_goal=True,
    question="How likely is a good yield at each escapement?",
    topic="Probability profiles",
    tell=tell,
    compared_figures=("expected", "yield"),
)
