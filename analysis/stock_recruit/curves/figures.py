"""Figures of a fitted Ricker curve. `subject` ends each caption: the stock, the broods and the correction."""

from typing import Any

import numpy as np

from analysis.core.figure import Axis, Figure, Layer, Line, Points, Rule, Span, Tone
from analysis.core.table import Table
from analysis.core.words import spans
from analysis.stock_recruit.curves.brood_data import BroodData
from analysis.stock_recruit.curves.reference_points import recruits, sustained_yield
from analysis.stock_recruit.phrases import about_range

_SPAWNERS = Axis("Spawners (fish)")


def brood_points(data: BroodData) -> list[Layer]:
    """Recruits against spawners. A click leaves a brood out or puts it back."""

    def layer(broods: Table, label: str, tone: Tone, **style: Any) -> Points:
        return Points(broods["spawners"], broods["recruits"], label, tone, years=broods["brood_year"], **style)

    filled = {row.index for row in data.fitted if row.cell("spawners").marks or row.cell("recruits").marks}
    observed = data.fitted.take(index for index in range(len(data.fitted)) if index not in filled)
    return [
        layer(observed, "Brood year", Tone.MAIN, toggles="leave_out"),
        layer(data.fitted.take(sorted(filled)), "Partly estimated", Tone.MAIN, hollow=True, toggles="leave_out"),
        layer(data.left_out, "Omitted from the fit", Tone.ACCENT, symbol="cross", toggles="leave_out"),
        layer(data.outside, "Outside the fitted period", Tone.MUTED, symbol="diamond"),
    ]


def unfitted(data: BroodData) -> str:
    """A sentence to end a caption whose years are only those of the fit."""
    years = [*data.left_out["brood_year"], *data.outside["brood_year"]]
    return f" Also shown, but not fitted: {spans(years)}." if years else ""


def curve_figure(data: BroodData, ln_alpha: float, beta: float, s_msy: float, subject: str) -> Figure:
    reach = max(data.spawners.max(), *data.left_out["spawners"], np.nan_to_num(s_msy)) * 1.05
    spawners = np.linspace(0, reach, 200)
    curve = recruits(spawners, ln_alpha, beta)
    replaced = min(reach, max(curve.max(), data.recruits.max()))
    layers: list[Layer] = [
        Line(spawners, curve, "Ricker curve"),
        Line([0, replaced], [0, replaced], "Replacement", Tone.MUTED, "dashed"),
        *([Rule("x", s_msy, "S_MSY")] if np.isfinite(s_msy) else []),
        *brood_points(data),
    ]
    return Figure(
        "Curve",
        f"Recruits against spawners with the Ricker curve, {subject}{unfitted(data)}",
        _SPAWNERS,
        Axis("Recruits (fish)"),
        layers,
        hint="Click a brood to leave it out or put it back.",
        shows_goal=True,
    )


def yield_figure(ln_alpha: float, beta: float, s_msy: float, goal: tuple[float, float], subject: str) -> Figure:
    spawners = np.linspace(0, ln_alpha / beta, 200)
    return Figure(
        "Yield",
        f"Expected yield from the Ricker curve, with the range of {about_range(*goal)} shaded, {subject}",
        _SPAWNERS,
        Axis("Expected yield (fish)"),
        [
            Span("x", *goal, "Suggested range"),
            Line(spawners, np.maximum(sustained_yield(spawners, ln_alpha, beta), 0), "Expected yield", Tone.MAIN),
            Rule("x", s_msy, "S_MSY"),
        ],
    )
