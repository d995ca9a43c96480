"""The chance that an escapement gives near-best yield or recruits, or overfishes, from a posterior."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Band, Dash, Figure, Layer, Line, Rule, Span, Tone
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.ticks import ticks
from analysis.core.units import Unit, fish, fish_range
from analysis.core.words import caption
from analysis.numerics.arrays import Array
from analysis.salmon.citations import FLEISCHMAN_2013
from analysis.salmon.columns import LOWER, UPPER
from analysis.salmon.goals import ADOPTED, CHOSEN
from analysis.salmon.kinds import GOAL_RANGES, POSTERIOR
from analysis.stock_recruit.curves.bayesian.posterior import VAGUE_RATIO, WITHOUT_A_CURVE
from analysis.stock_recruit.curves.draws import CURVES, Curves, corrected, correction_note

_PROFILES = {"yield": "Optimal yield", "overfishing": "Overfishing", "recruits": "Optimal recruitment"}
_STYLES: dict[float, tuple[Tone, Dash]] = {
    0.7: (Tone.THIRD, "dotted"),
    0.8: (Tone.ACCENT, "dashed"),
    0.9: (Tone.MAIN, "solid"),
}
_LEAST_DRAWS, _POINTS = 100, 161


@dataclass(frozen=True)
class ProfileSettings:
    lower: float | None = setting(None, "Lower bound", fields.FISH, "The goal to try. Or drag it.", blank="computed")
    upper: float | None = setting(None, "Upper bound", fields.FISH, "The goal to try. Or drag it.", blank="computed")
    share: float = setting(
        0.9, "Share of the best", fields.LEVEL, "What counts as near MSY, or near the most recruits."
    )
    probability: float = setting(
        0.7,
        "Least probability",
        fields.Number(0.05, 0.99, percent=True),
        "The computed goal spans the escapements with at least this chance of a near-best yield.",
    )
    candidates: tuple[tuple[str, float, float], ...] = setting(
        (),
        "Other candidates",
        fields.Rows({"Name": fields.Text(), "Lower": fields.FISH, "Upper": fields.FISH}),
        "Ranges to compare in the table.",
        blank="none",
    )
    bias_correction: bool = setting(
        True, "Lognormal correction", fields.Flag(), "Use mean, and not median, recruits.", advanced=True
    )


def chances(curves: Curves, spawners: Array, share: float, recruits: Array | None = None) -> dict[str, Array]:
    """The share of draws that pass each test. A draw with no surplus is overfished at any escapement."""
    column = spawners[:, np.newaxis]
    recruits = curves.recruits(column) if recruits is None else recruits
    near_best = (recruits - column >= share * curves.msy) & (curves.msy > 0)
    return {
        "yield": near_best.mean(axis=1),
        "overfishing": (~near_best & ((column < curves.s_msy) | (curves.msy <= 0))).mean(axis=1),
        "recruits": (recruits >= share * curves.r_max).mean(axis=1),
    }


def profile(tables: Tables, settings: ProfileSettings, context: Context) -> Result:
    curves = read_curves(tables["posterior"], settings.bias_correction)
    s_msy = float(np.median(curves.s_msy))
    if not s_msy:
        raise FishwheelError("In most draws the stock cannot replace itself, so no escapement gives a yield.")
    tried = [bound for _, *bounds in settings.candidates for bound in bounds] + [
        settings.upper or 0,
        settings.lower or 0,
    ]
    spawners = np.linspace(0, min(max(3 * s_msy, 1.2 * max(tried)), 20 * s_msy), _POINTS)
    round_numbers = np.array([at for at, _ in ticks(0, spawners[-1], Unit.FISH, 45)])
    recruits, listed_recruits = (curves.recruits(own[:, np.newaxis]) for own in (spawners, round_numbers))
    by_share = {share: chances(curves, spawners, share, recruits) for share in sorted({*_STYLES, settings.share})}
    optimal, rule = (
        by_share[settings.share]["yield"],
        f"{settings.probability:.0%} chance of {settings.share:.0%} of MSY",
    )
    computed = _span(spawners, optimal, settings.probability)
    ranges = {"0.8–1.6 × S_MSY": (0.8 * s_msy, 1.6 * s_msy), **{name: (a, b) for name, a, b in settings.candidates}}
    ranges = {**({rule: computed} if computed else {}), **ranges}
    if context.goal and context.goal not in ranges.values():
        ranges[ADOPTED] = (context.goal.lower, context.goal.upper or context.goal.lower)
    if settings.lower is not None or settings.upper is not None:
        usual = next(iter(ranges.values()))
        ranges = {
            CHOSEN: (usual[0] if settings.lower is None else settings.lower, settings.upper or usual[1]),
            **ranges,
        }
    rows = [_candidate(curves, name, *bounds, settings.share) for name, bounds in ranges.items()]
    goal, correction = rows[0], correction_note(settings.bias_correction)
    is_adopted = (goal["lower"], goal["upper"]) == context.goal
    label = "Adopted goal" if is_adopted else "Trial range" if goal["rule"] == CHOSEN else "Suggested range"
    span: list[Layer] = [Span("x", goal["lower"], goal["upper"], label, ("lower", "upper"))]
    if context.goal and not is_adopted:
        bounds = enumerate(filter(None, context.goal))
        span += [Rule("x", bound, "" if at else "Adopted goal", Tone.ACCENT) for at, bound in bounds]
    yields = np.quantile(recruits - spawners[:, np.newaxis], [0.05, 0.5, 0.95], axis=1)
    figures = {key: _figure(key, spawners, by_share, span, context.stock, correction) for key in _PROFILES}
    figures["expected"] = _yield_figure(spawners, yields, span, context.stock, correction)
    messages = []
    if not computed:
        text = f"No escapement has a {rule}: the best is {optimal.max():.0%}."
        messages.append(warning(text, "Lower the share or the probability, or choose the bounds yourself."))
    elif optimal[-1] >= settings.probability:
        messages.append(note(f"The computed range runs on past {fish(spawners[-1])}."))
    passed = {**goal, "stock": context.stock, "point": s_msy, "u_msy": np.median(curves.u_msy)}
    low, high = np.quantile(curves.s_msy, [0.05, 0.95])
    if high > VAGUE_RATIO * low:
        messages.append(warning(f"S_MSY is poorly known, at {fish_range(low, high)}.", WITHOUT_A_CURVE))
    if correction_note(not settings.bias_correction) in tables["posterior"].notes:
        messages.append(warning(f"{correction} In the curve that these draws come from, the opposite was chosen."))
    if none := not computed and goal["rule"] != CHOSEN:
        passed |= {"lower": None, "upper": None}
    chance = [Column(key, label, Unit.PERCENT) for key, label in _PROFILES.items()]
    return Result(
        [Headline("Goal", "None", "the figures show a trial range")]
        if none
        else [
            Headline(label, fish_range(goal["lower"], goal["upper"]), goal["rule"]),
            Headline(
                f"Chance of {settings.share:.0%} of MSY",
                f"{goal['yield_lower']:.0%} · {goal['yield_upper']:.0%}",
                "at the lower and upper bound",
            ),
            Headline("Risk of overfishing", f"{goal['overfishing']:.0%}", "at the lower bound"),
            Headline("Expected yield", fish(goal["expected"]), "over the range"),
        ],
        [
            Quantity("lower", "Goal, lower bound", passed["lower"]),
            Quantity("upper", "Goal, upper bound", passed["upper"]),
            Quantity("overfishing", "Risk of overfishing at the lower bound", goal["overfishing"], Unit.PERCENT),
            Quantity("best_chance", "Highest chance of a near-best yield", optimal.max(), Unit.PERCENT),
        ],
        {
            "candidates": _candidate_table(rows, settings.share, context.stock, correction),
            "profiles": Table.from_columns(
                [Column("escapement", "Escapement"), *chance, Column("expected", "Median yield", signed=True)],
                [
                    round_numbers,
                    *chances(curves, round_numbers, settings.share, listed_recruits).values(),
                    np.median(listed_recruits, axis=1) - round_numbers,
                ],
                title="Profiles",
                caption=caption(f"Probability profiles for {settings.share:.0%} of the best", context.stock),
                notes=(correction,),
            ),
            "goal": Table.build(GOAL_RANGES.columns, [passed], GOAL_RANGES),
        },
        figures,
        messages,
    )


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


def _span(spawners: Array, chance: Array, least: float) -> tuple[float, float] | None:
    if not len(above := np.flatnonzero(chance >= least)):
        return None
    rise, fall = [above[0] - 1, above[0]], [min(above[-1] + 1, len(chance) - 1), above[-1]]
    return float(np.interp(least, chance[rise], spawners[rise])), float(np.interp(least, chance[fall], spawners[fall]))


def _candidate(curves: Curves, name: str, lower: float, upper: float, share: float) -> dict[str, Any]:
    if lower > upper:
        raise FishwheelError(f"{name}: the lower bound, {fish(lower)}, is above the upper, {fish(upper)}.")
    spawners = np.linspace(lower, upper, 11)
    found = chances(curves, spawners, share, recruits := curves.recruits(spawners[:, np.newaxis]))
    return {
        "rule": name,
        "lower": lower,
        "upper": upper,
        "yield_lower": found["yield"][0],
        "yield_upper": found["yield"][-1],
        "yield_mean": found["yield"].mean(),
        "overfishing": found["overfishing"][0],
        "recruits_mean": found["recruits"].mean(),
        "expected": float(np.median(recruits.mean(axis=0))) - spawners.mean(),
    }


def _candidate_table(rows: list[dict[str, Any]], share: float, stock: str, correction: str) -> Table:
    near = f"Chance of {share:.0%} of MSY"
    labels = {
        "yield_lower": f"{near}: Lower",
        "yield_upper": f"{near}: Upper",
        "yield_mean": f"{near}: Mean",
        "overfishing": "Overfishing",
        "recruits_mean": "Recruitment",
    }
    columns = [
        Column("rule", "Range", Unit.TEXT),
        LOWER,
        UPPER,
        *(Column(name, label, Unit.PERCENT) for name, label in labels.items()),
        Column("expected", "Expected yield", signed=True),
    ]
    meaning = (
        f"The chance of {share:.0%} of MSY is given at each bound and over the range. Overfishing is its risk at the "
        f"lower bound. Recruitment is the mean chance of {share:.0%} of the most recruits."
    )
    return Table.build(
        columns, rows, title="Candidates", caption=caption("Candidate goals", stock), notes=(meaning, correction)
    )


def _figure(
    key: str, spawners: Array, by_share: dict[float, dict[str, Array]], goal: list[Layer], stock: str, correction: str
) -> Figure:
    best = "the most recruits" if key == "recruits" else "MSY"
    layers: list[Layer] = [
        Line(spawners, found[key], f"{share:.0%} of {best}", *_STYLES.get(share, (Tone.INK, "solid")))
        for share, found in by_share.items()
    ]
    text = f"{caption(f'{_PROFILES[key]} profile', stock)}. {correction}"
    axes = Axis("Escapement (fish)"), Axis("Probability", Unit.PERCENT)
    return Figure(_PROFILES[key], text, *axes, [*goal, *layers], "Drag an edge of the goal.")


def _yield_figure(spawners: Array, yields: Array, goal: list[Layer], stock: str, correction: str) -> Figure:
    lower, middle, upper = np.maximum(yields, -0.25 * yields[2].max())
    layers: list[Layer] = [*goal, Band(spawners, lower, upper, "90% interval", Tone.MAIN), Rule("y", 0)]
    layers.append(Line(spawners, np.where(middle > yields[1], np.nan, middle), "Median"))
    text = f"{caption('Expected yield at each escapement', stock)}. {correction}"
    return Figure(
        "Expected yield", text, Axis("Escapement (fish)"), Axis("Yield (fish)"), layers, "Drag an edge of the goal."
    )


METHOD = Method(
    "goal-profiles",
    "Goal profiles",
    "The chance of near-best yield, of overfishing and of near-best recruitment at each escapement.",
    Stage.STOCK_RECRUIT,
    profile,
    ProfileSettings,
    (Input("posterior", "Posterior draws", (POSTERIOR,)),),
    {"goal": GOAL_RANGES},
    per_stock=True,
    draws_goal=True,
    question="How likely is a good yield at each escapement?",
    account="At each escapement, the chance of a yield near the maximum was the share of posterior draws that gave "
    "one. The chances of overfishing and of near-maximum recruitment were found in the same way.",
    citations=(FLEISCHMAN_2013,),
    compared_figures=("expected", "yield"),
)
