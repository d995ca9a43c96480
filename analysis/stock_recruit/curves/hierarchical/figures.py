"""The figures of a shared fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from analysis.core.figure import Axis, Band, Bars, Figure, Layer, Line, Points, Rule, Tone
from analysis.core.units import Unit
from analysis.core.words import caption, period
from analysis.numerics.arrays import Array
from analysis.stock_recruit.curves.draws import Curves
from analysis.stock_recruit.curves.hierarchical.member_fit import MemberFit
from analysis.stock_recruit.curves.hierarchical.model import PRODUCTIVITIES
from analysis.stock_recruit.curves.hierarchical.settings import SharedSettings

MODEL = "the hierarchical Ricker model"
_MOST_RANKED, _THINNING, _BINS = 30, 8, 40
_HEIGHT = Axis("Density, as a share of its peak", Unit.PERCENT)


def subject_of(fit: MemberFit) -> str:
    return caption(fit.member.name, f"brood years {period(fit.member.broods.years)}")


def productivity_figures(fits: Sequence[MemberFit], mu: float, level: float, years: str) -> dict[str, Figure]:
    """Each stock alone beside shared, from the most productive down."""
    ranked = sorted(fits, key=lambda own: -(own.shared.median("ln_alpha") or 0))
    sets = np.array_split(np.arange(len(ranked)), -(-len(ranked) // _MOST_RANKED))
    figures = {}
    for number, rows in enumerate(sets, 1):
        shown, layers = [ranked[row] for row in rows[::-1]], list[Layer]([Rule("x", mu, "Mean of the stocks")])
        for label, offset, tone in (("Alone", 0.17, Tone.ACCENT), ("Shared", -0.17, Tone.MAIN)):
            limits = np.array([getattr(own, label.lower()).limits("ln_alpha") for own in shown])
            at = np.arange(len(shown)) + offset
            ends = np.column_stack([limits[:, 0], limits[:, 2], np.full(len(at), np.nan)]).ravel()
            rows_at = np.where(np.isnan(ends), np.nan, at.repeat(3))
            layers += [Line(ends, rows_at, label, tone), Points(limits[:, 1], at, label, tone, hollow=offset > 0)]
        part = f"part {number} of {len(sets)}" * (len(sets) > 1)
        text = f"Productivity of each stock when fitted alone and in {MODEL}, with {level:.0%} intervals"
        figures["productivity" + f"-{number}" * (number > 1)] = Figure(
            "Productivity" + f" {number}" * (len(sets) > 1),
            caption(text, part, years),
            Axis("ln α", Unit.RATIO, from_zero=False),
            Axis("Stock", Unit.TEXT, from_zero=False, names=[own.member.name for own in shown]),
            layers,
        )
    return figures


def curve_figure(fit: MemberFit, settings: SharedSettings) -> Figure:
    member = fit.member
    spawners = np.linspace(0, 1.05 * member.spawners.max(), 40)
    (lower, middle, upper), (_, alone, _) = (
        np.quantile(_some(own.curves).recruits(spawners[:, np.newaxis]), settings.shares, axis=1)
        for own in (fit.shared, fit.alone)
    )
    replaced = min(spawners[-1], max(upper.max(), member.recruits.max()))
    marks = (("S_gen", fit.shared.median("s_gen"), Tone.ACCENT), ("S_MSY", fit.shared.median("s_msy"), Tone.INK))
    layers: list[Layer] = [
        Band(spawners, lower, upper, f"{settings.level:.0%} interval", Tone.MAIN),
        Line(spawners, middle, "Shared"),
        Line(spawners, alone, "Alone", Tone.THIRD, "dashdot"),
        Line([0, replaced], [0, replaced], "Replacement", Tone.MUTED, "dashed"),
        *(Rule("x", at, label, tone) for label, at, tone in marks if at and at < spawners[-1]),
        Points(member.spawners, member.recruits, "Brood year", years=member.broods["brood_year"]),
    ]
    text = caption(f"Recruits against spawners with the median curve of {MODEL}", subject_of(fit))
    return Figure("Curve", text, Axis("Spawners (fish)"), Axis("Recruits (fish)"), layers)


def capacity_figure(fit: MemberFit) -> Figure:
    """The prior, the posterior, and what the broods say without the prior."""
    draws, (median, spread) = 1 / fit.shared.draws.beta, fit.capacity
    free = 1 / fit.vague.draws.beta if fit.vague else draws
    top = 1.3 * max(np.quantile(draws, 0.9), np.median(free), median * fit.member.has_capacity)
    edges = np.linspace(0, top, _BINS + 1)
    middles = (edges[:-1] + edges[1:]) / 2
    prior = np.diff(np.append(0, ndtr(np.log(edges[1:] / median) / spread)))
    layers: list[Layer] = [_histogram(draws, edges), Line(middles, _to_peak(prior), "Prior", Tone.INK, "dashed")]
    if fit.vague:
        layers.append(Line(middles, _histogram(free, edges).y, "Posterior without that prior", Tone.ACCENT))
    text = caption(f"Prior and posterior distributions of capacity (S_max) in {MODEL}", subject_of(fit))
    return Figure("Capacity", text, Axis("S_max (fish)"), _HEIGHT, layers)


def prior_figure(fit: MemberFit) -> Figure:
    """What the other stocks say of its productivity, beside what its own broods say."""
    together = np.concatenate([fit.shared.draws.ln_alpha, fit.alone.draws.ln_alpha])
    cumulative = np.cumsum(fit.prior) / fit.prior.sum()
    ends = [*np.quantile(together, [0.005, 0.995]), *np.interp([0.02, 0.98], cumulative, PRODUCTIVITIES)]
    edges = np.linspace(min(ends), max(ends), _BINS + 1)
    middles, half_cell = (edges[:-1] + edges[1:]) / 2, (PRODUCTIVITIES[1] - PRODUCTIVITIES[0]) / 2
    others = np.diff(np.interp(edges, PRODUCTIVITIES + half_cell, cumulative))
    layers: list[Layer] = [
        _histogram(fit.shared.draws.ln_alpha, edges),
        Line(middles, _to_peak(others), "Prior from the other stocks", Tone.INK, "dashed"),
        Line(middles, _histogram(fit.alone.draws.ln_alpha, edges).y, "Fitted alone", Tone.ACCENT),
    ]
    text = caption(f"Prior and posterior distributions of productivity in {MODEL}", subject_of(fit))
    return Figure("Productivity", text, Axis("ln α", Unit.RATIO, from_zero=False), _HEIGHT, layers)


def among_others(figure: Figure, fit: MemberFit, group: str) -> Figure:
    return replace(figure, title=fit.member.name, group=group)


def _some(curves: Curves) -> Curves:
    return Curves(
        curves.shape, curves.ln_alpha[: len(curves.beta) // _THINNING], curves.beta[: len(curves.beta) // _THINNING]
    )


def _to_peak(heights: Array) -> Array:
    """Or one narrow distribution would flatten the others."""
    return heights / (heights.max() or 1)


def _histogram(draws: Array, edges: Array) -> Bars:
    shares = _to_peak(np.histogram(draws, edges)[0].astype(float))
    return Bars((edges[:-1] + edges[1:]) / 2, shares, "Posterior", width=float(edges[1] - edges[0]) * 0.85)
