"""Season totals at a weir, tower or sonar, with missed days filled and the run's timing."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Layer, Line, Tone
from analysis.core.method import Context, Input, Method, Stage, Tables, choose
from analysis.core.origins import calculated, estimated
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Row, Table
from analysis.core.ticks import day_number
from analysis.core.units import NO_YEAR, Unit, fish, show
from analysis.core.words import caption, counted, listed, period, spans
from analysis.expansion.counts.daily import Season, daily_figure, season_name, seasons_of
from analysis.expansion.counts.season_passage.model import LEAST_CURVES, Fill, from_curves, interpolate, open_ends
from analysis.expansion.estimates import estimates_table, latest_headline, site_figures
from analysis.numerics.arrays import Array
from analysis.numerics.intervals import normal_limits
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import COUNTS, DAILY_COUNTS
from analysis.uncertainty.chain import as_separate_studies

_DAYS = 366
_MOSTLY_FILLED, _WELL_COUNTED = 0.2, 0.1
_QUARTILES = {"first_quartile": 0.25, "median_date": 0.5, "third_quartile": 0.75}
_MUCH_OUTSIDE = 0.05


@dataclass(frozen=True)
class PassageSettings:
    fill: str = setting(
        "interpolate",
        "Missed days",
        fields.Choice({"interpolate": "Interpolate", "curve": "From other years' timing"}),
        "Interpolation suits short gaps. Run timing also fills a late start or an early end.",
    )
    curve_years: tuple[int, ...] = setting(
        (), "Timing from", fields.Wholes(), "The seasons that make the run-timing curve.", blank="all well-counted ones"
    )
    site: str = setting("", "Site", fields.Name("daily", "site"), "The project to total.", blank="all")
    shown_year: int | None = setting(
        None, "Season to draw", fields.YEAR, "The season shown day by day. It changes no estimate.", blank="the latest"
    )
    season_starts: tuple[int, int] = setting(
        (1, 1), "Season starts", fields.DayOfYear(), "For a run that spans the new year.", advanced=True
    )


@dataclass(frozen=True, eq=False)
class _Counts:
    """One season, as a value for each day from the season's start."""

    key: Season
    start: date
    rows: dict[int, Row]
    counts: Array
    interpolated: Fill

    @property
    def well_counted(self) -> bool:
        total = float(np.nansum(self.interpolated.counts))
        return (
            total > 0
            and float(np.nansum(self.counts)) > (1 - _WELL_COUNTED) * total
            and not any(open_ends(self.counts))
        )


def total(tables: Tables, settings: PassageSettings, context: Context) -> Result:
    daily = choose(tables["daily"], "site", settings.site, "site")[1] if settings.site else tables["daily"]
    seasons = [
        _season(key, rows, settings)
        for key, rows in seasons_of(daily, settings.season_starts).items()
        if any(row["count"] is not None for row in rows)
    ]
    if not seasons:
        raise FishwheelError("No day has a count.")
    rows, fills, unfilled = [], {}, []
    for index, season in enumerate(seasons):
        context.progress.update(index / len(seasons))
        by_curve = _by_curve(season, seasons, settings) if settings.fill == "curve" else None
        unfilled += [season_name(season.key)] * (settings.fill == "curve" and by_curve is None)
        fills[season.key] = by_curve or season.interpolated
        rows.append(_summary(season, fills[season.key], bool(by_curve)))

    text = caption(listed(daily.distinct("site")) if not settings.site else settings.site, period(daily.years))
    estimates = estimates_table(
        rows,
        "Passage",
        caption("Season passage", text),
        Column("missed_days", "Days missed", Unit.WHOLE),
        Column("counted", "Counted", signed=True),
        Column("share_estimated", "Share estimated", Unit.PERCENT),
    )
    labels = {
        "first_day": "First count",
        "last_day": "Last count",
        "first_quartile": "25%",
        "median_date": "50%",
        "third_quartile": "75%",
    }
    timing = Table.build(
        [COUNTS["site"], YEAR, *(Column(name, label, Unit.DATE) for name, label in labels.items())],
        rows,
        title="Run timing",
        caption=caption("Dates by which each quarter of the run had passed", text),
    )
    shown = max(seasons, key=lambda season: (season.key[1] == settings.shown_year, season.key[1]))
    summary = rows[seasons.index(shown)]
    days = _daily_table(shown, fills[shown.key])
    dated = shown.key[1] != NO_YEAR
    return Result(
        [
            latest_headline(estimates)
            if dated
            else Headline("Passage", fish(summary["count"].value), f"SE {fish(summary['se'])}"),
            Headline("Share estimated", show(summary["share_estimated"], Unit.PERCENT), season_name(shown.key)),
            Headline("Median date", show(summary.get("median_date"), Unit.DATE), season_name(shown.key)),
        ],
        [Quantity("seasons", "Seasons", len(rows), Unit.WHOLE)],
        {"estimates": estimates, "timing": timing, "daily": days},
        {
            "daily": daily_figure(list(days), shown.key),
            "timing": _timing_figure(shown, [s for s in seasons if s.key[0] == shown.key[0]], fills),
            **(site_figures(estimates, ("Passage", "Over 20% filled")) if dated else {}),
        },
        [*_cautions(rows, unfilled, dated), *_doubt_curves(seasons, settings), *_doubt_ends(seasons, fills)],
    )


def _season(key: Season, rows: list[Row], settings: PassageSettings) -> _Counts:
    month, day = settings.season_starts
    start = date(key[1], month, 1) + timedelta(day - 1)
    if month <= 2:  # counted back from the end, so that a summer date has one place in leap years and others
        start = date(key[1] + 1, month, 1) + timedelta(day - 1 - _DAYS)
    counted_rows = {(row["date"] - start).days: row for row in rows if row["count"] is not None}
    counts = np.full(_DAYS, np.nan)
    counts[list(counted_rows)] = [row["count"] for row in counted_rows.values()]
    return _Counts(key, start, counted_rows, counts, interpolate(counts))


def _by_curve(season: _Counts, seasons: list[_Counts], settings: PassageSettings) -> Fill | None:
    others = [other for other in seasons if other is not season and other.key[0] == season.key[0]]
    chosen = [o for o in others if (o.key[1] in settings.curve_years if settings.curve_years else o.well_counted)]
    curves = [np.nan_to_num(other.interpolated.counts) for other in chosen]
    curves = [curve / curve.sum() for curve in curves if curve.sum() > 0]
    return from_curves(season.counts, np.array(curves)) if len(curves) >= LEAST_CURVES else None


def _summary(season: _Counts, fill: Fill, by_curve: bool) -> dict[str, Any]:
    seen, whole = float(np.nansum(season.counts)), float(np.nansum(fill.counts))
    first, last = min(season.rows), max(season.rows)
    missed = int(
        np.sum(np.isnan(season.counts) & ((np.nan_to_num(fill.counts) != 0) | ~np.isnan(season.interpolated.counts)))
    )
    sampling = sum((row["se"] or 0) ** 2 for row in season.rows.values()) * (whole / seen if seen else 1) ** 2
    open_ended = not by_curve and whole > 0 and any(open_ends(season.counts))
    unmeasured = any(row["se"] is None and "periods" in row.table.values for row in season.rows.values())
    # A count of every day is exact only if nothing passed before or after it, which the counts cannot show.
    se = None if open_ended or unmeasured or not sampling + fill.variance > 0 else math.sqrt(sampling + fill.variance)
    share = 1 - seen / whole if whole > 0 else None
    working = f"{fish(seen)} on {counted(len(season.rows), 'counted day')} + {fish(whole - seen)} on {missed} missed."
    cells = [row.cell("count") for row in season.rows.values()]
    rule = f"More than {_MOSTLY_FILLED:.0%} of the passage was filled in for missed days."
    cumulative = np.nancumsum(fill.counts)
    return {
        "site": season.key[0],
        "season": season.key[1],
        "year": None if season.key[1] == NO_YEAR else season.key[1],
        "count": estimated(whole, rule, working, cells)
        if (share or 0) > _MOSTLY_FILLED
        else calculated(whole, working, cells),
        "se": se,
        **normal_limits(whole, se, least=0 if sampling else min(seen, whole), df=fill.df),
        "counted": seen,
        "missed_days": missed,
        "share_estimated": share,
        "first_day": season.start + timedelta(first),
        "last_day": season.start + timedelta(last),
        "open_ended": open_ended,
        "unmeasured": unmeasured or math.isnan(fill.variance),
        **{
            name: season.start + timedelta(int(np.argmax(cumulative >= q * whole)))
            for name, q in _QUARTILES.items()
            if whole > 0
        },
    }


def _daily_table(season: _Counts, fill: Fill) -> Table:
    days = np.flatnonzero(~np.isnan(season.interpolated.counts) | (np.nan_to_num(fill.counts) >= 0.5))
    rule = "Not counted: filled " + ("from other years' run timing." if fill.df else "by interpolation.")
    rows = (
        season.rows[day].cells()
        if day in season.rows
        else {"date": season.start + timedelta(day), "count": estimated(fill.counts[day], rule, "", ())}
        for day in range(days[0], days[-1] + 1)
    )
    text = caption("Counted and filled daily passage", season_name(season.key))
    return Table.build(DAILY_COUNTS.pick("date", "count"), rows, title="Daily passage", caption=text)


def _timing_figure(shown: _Counts, seasons: list[_Counts], fills: dict[Season, Fill]) -> Figure:
    layers: list[Layer] = []
    for season in sorted(seasons, key=lambda season: season is shown):
        counts = np.nan_to_num(fills[season.key].counts)
        if counts.sum() > 0:
            days = np.arange(max(np.flatnonzero(counts)[0] - 1, 0), np.flatnonzero(counts)[-1] + 1)
            style: Any = (
                (season_name(season.key), Tone.MAIN, "solid")
                if season is shown
                else ("Other years", Tone.MUTED, "dotted")
            )
            dates = [day_number(season.start + timedelta(int(day)), season.key[1]) for day in days]
            layers.append(Line(dates, counts.cumsum()[days] / counts.sum(), *style))
    text = caption(
        "Cumulative share of the run by date",
        shown.key[0] or "",
        spans(s.key[1] for s in seasons if s.key[1] != NO_YEAR),
    )
    return Figure("Timing", text, Axis("Date", Unit.DATE, from_zero=False), Axis("Share passed", Unit.PERCENT), layers)


def _doubt_ends(seasons: list[_Counts], fills: dict[Season, Fill]) -> list[Message]:
    """A weir that is pulled in a lull has quiet ends, so only the other seasons show what it missed."""
    missed = {}
    for site in dict.fromkeys(season.key[0] for season in seasons):
        own = [season for season in seasons if season.key[0] == site]
        curves = {season.key: np.nan_to_num(season.interpolated.counts) for season in own if season.well_counted}
        for season in (season for season in own if fills[season.key] is season.interpolated):
            first, last = min(season.rows), max(season.rows)
            shares = [
                1 - curve[first : last + 1].sum() / curve.sum() for key, curve in curves.items() if key != season.key
            ]
            if len(shares) >= LEAST_CURVES and np.mean(shares) > _MUCH_OUTSIDE:
                missed[season_name(season.key)] = float(np.mean(shares))
    names = (f"{name} ({missed[name]:.0%})" for name in sorted(missed, key=missed.__getitem__, reverse=True))
    text = f"These totals may be low, by the share that other seasons had outside the dates counted: {listed(names)}."
    return [warning(text, "Try filling from other years' timing.")] * bool(missed)


def _doubt_curves(seasons: list[_Counts], settings: PassageSettings) -> list[Message]:
    poor = [season_name(s.key) for s in seasons if s.key[1] in settings.curve_years and not s.well_counted]
    text = f"The timing comes partly from seasons that were not fully counted, so totals may be low: {listed(poor)}."
    return [warning(text)] * (bool(poor) and settings.fill == "curve")


def _cautions(rows: list[dict[str, Any]], unfilled: list[str], dated: bool) -> list[Message]:
    def names(chosen: list[dict[str, Any]]) -> str:
        return listed(season_name((row["site"], row["season"])) for row in chosen)

    messages = []
    if unfilled:
        text = f"Run timing could not be used for {listed(unfilled)}, which was interpolated."
        messages.append(
            warning(f"{text} It needs {LEAST_CURVES} other well-counted seasons, and a fifth of the run counted.")
        )
    if short := [row for row in rows if row["open_ended"]]:
        messages.append(
            warning(f"Fish were passing when counting began or stopped, so the total is a minimum: {names(short)}.")
        )
    if heavy := [row for row in rows if (row["share_estimated"] or 0) > _MOSTLY_FILLED]:
        messages.append(warning(f"More than {_MOSTLY_FILLED:.0%} of the passage is estimated: {names(heavy)}."))
    if unmeasured := [row for row in rows if row["unmeasured"]]:
        messages.append(
            note(f"The error of a gap or a sampled day cannot be measured, so there is no SE: {names(unmeasured)}.")
        )
    if not dated:
        messages.append(
            warning(
                "The dates have no year, so later analyses cannot use this total.", "Import again and give the year."
            )
        )
    return messages


METHOD = Method(
    "season-passage",
    "Season passage",
    "Weir, tower or sonar totals with missed days filled, the share estimated, and run timing.",
    Stage.EXPANSION,
    total,
    PassageSettings,
    (Input("daily", "Daily counts", (DAILY_COUNTS,), many=True),),
    {"estimates": COUNTS},
    subject="site",
    question="How many fish passed in the season, with some days missed?",
    account="Daily counts were added to give each season’s passage. The error of filling missed days was measured by "
    "applying the same rule to days that were counted.",
    citations=(),
    error_rule=as_separate_studies,
)
