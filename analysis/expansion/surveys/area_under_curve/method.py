"""Escapement from the area under a season's survey counts.

    fish-days  = Σ (t[i+1] − t[i]) (c[i] + c[i+1]) / 2
    tails      = (first count + last count) × stream life / 2
    escapement = (fish-days + tails) / (stream life × observer efficiency)

The variance is by the delta method, from whichever errors are given.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Band, Figure, Line, Points, Tone
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose
from analysis.core.origins import calculated
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Row, Table
from analysis.core.ticks import day_number
from analysis.core.units import Unit, fish, show
from analysis.core.words import caption, counted, listed, period
from analysis.expansion.estimates import estimates_table, latest_headline, site_figures
from analysis.expansion.surveys.screening import Screened, ScreeningSettings, by_site_and_season, screen
from analysis.numerics.intervals import lognormal_limits
from analysis.salmon.columns import LIMITS, YEAR
from analysis.salmon.kinds import COUNTS, STREAM_LIFE, SURVEYS
from analysis.uncertainty.chain import Chain, Factors, place

_LARGE_TAILS = 0.2


def _cv(label: str, of: str) -> Any:
    return setting(
        None, label, fields.CV, f"The error in {of}. It widens the interval.", blank="treated as exact", advanced=True
    )


@dataclass(frozen=True)
class _Main:
    stream_life: float | None = setting(
        None,
        "Stream life (days)",
        fields.Number(0.1, 365),
        "Days that a fish stays in the survey area. Doubling it nearly halves the estimate.",
        blank="from the table",
    )
    observer_efficiency: float | None = setting(
        None,
        "Observer efficiency",
        fields.Number(0.001, 2, percent=True),
        "The share of the fish present that a survey sees.",
        blank="from the table, or 100%",
    )
    tails: bool = setting(
        True,
        "Add tails",
        fields.Flag(),
        "Credit the fish of the first and last surveys with half a stream life outside the survey dates.",
    )
    site: str = setting("", "Site", fields.Name("surveys", "site"), "The stream to estimate.", blank="all")


@dataclass(frozen=True)
class AreaSettings(ScreeningSettings, _Main):
    stream_life_cv: float | None = _cv("CV of stream life", "stream life, where the table gives none")
    efficiency_cv: float | None = _cv("CV of efficiency", "observer efficiency, where the table gives none")
    count_cv: float | None = _cv("CV of each count", "each survey, independent of the others")
    tail_cv: float | None = _cv("CV of the tails", "the fish-days before the first survey and after the last")
    shown_year: int | None = setting(
        None,
        "Season to draw",
        fields.YEAR,
        "The season whose curve is drawn. It changes no estimate.",
        blank="the latest",
        advanced=True,
    )


class Term(NamedTuple):
    """One cause of error in a season's estimate."""

    cv: float | None
    size: float
    """The fish that it acts on."""
    shared_by: Hashable = None
    """The same for all the seasons that use one value."""


def estimate_seasons(tables: Tables, settings: AreaSettings) -> tuple[Screened, list[dict[str, Any]]]:
    surveys = choose(tables["surveys"], "site", settings.site, "site")[1] if settings.site else tables["surveys"]
    screened = screen(surveys, settings.site, settings)
    rows: list[dict[str, Any]] = []
    for (site, year), visits in by_site_and_season(screened.kept, settings).items():
        known = _stream_life(tables.get("life"), site, year)
        rows.append({"site": site, "year": year, "surveys": len(visits), "visits": visits})
        if known and known["observer_efficiency"] == 0 and not settings.observer_efficiency:
            raise FishwheelError(f"{known.cell('observer_efficiency').place}: observer efficiency cannot be zero.")
        if len(visits) > 1 and (settings.stream_life or (known and known["stream_life"])):
            rows[-1] |= _one_season(visits, known, settings)
    return screened, rows


def estimate(tables: Tables, settings: AreaSettings, context: Context) -> Result:
    if settings.stream_life is None and "life" not in tables:
        raise FishwheelError("Type a stream life, or import a table of stream life by site.")
    screened, rows = estimate_seasons(tables, settings)
    single = [_name(row) for row in rows if row["surveys"] < 2]
    lifeless = [_name(row) for row in rows if row["surveys"] > 1 and "count" not in row]
    messages = screened.messages
    if single:
        messages.append(
            warning(f"One survey gives no curve: {listed(single)}.", "Add a survey, or use its peak count.")
        )
    if lifeless:
        messages.append(warning(f"No stream life for {listed(lifeless)}.", "Add it to the table, or type one for all."))
    done = [row for row in rows if "count" in row]
    if not done:
        raise FishwheelError(messages[-1].text)

    text = caption("Escapement by area under the curve", settings.site, period(row["year"] for row in rows))
    counts = estimates_table(rows, "Escapement", text, title="")
    estimates = Table.build(
        [
            COUNTS["site"],
            YEAR,
            Column("surveys", "Surveys", Unit.WHOLE),
            Column("fish_days", "Fish-days"),
            Column("tails", "Tails"),
            *STREAM_LIFE.pick("stream_life", "observer_efficiency"),
            Column("escapement", "Escapement"),
            COUNTS["se"],
            *LIMITS,
        ],
        ({**row, "escapement": row.get("count")} for row in rows),
        title="Annual estimates",
        caption=text,
    )
    shown = max(done, key=lambda row: (row["year"] == settings.shown_year, row["year"]))
    return Result(
        [
            latest_headline(counts),
            Headline("Seasons", f"{len(done)} of {len(rows)}", f"from {counted(len(screened.kept), 'survey')}"),
            Headline("In the tails", show(max(row["in_tails"] for row in done), Unit.PERCENT), "at most"),
        ],
        [Quantity("seasons", "Seasons estimated", len(done), Unit.WHOLE)],
        {"estimates": estimates, "counts": counts, "dropped": screened.dropped},
        {"curve": _curve(shown["visits"], shown), **site_figures(counts)},
        [*messages, *_cautions(done, settings)],
    )


def _name(row: dict[str, Any]) -> str:
    return f"{row['site'] or ''} {row['year']}".strip()


def _stream_life(table: Table | None, site: str | None, year: int) -> Row | None:
    """The row for this site and year, or else the nearest to it that serves all years or all sites."""
    fitting = [row for row in table or () if row["site"] in (site, None) and row["year"] in (year, None)]
    return min(fitting, key=lambda row: (row["site"] is None, row["year"] is None), default=None)


def _one_season(visits: list[Row], known: Row | None, settings: AreaSettings) -> dict[str, Any]:
    def given(
        name: str, error: str, typed: float | None, cv: float | None
    ) -> tuple[float | None, float | None, Hashable]:
        if typed or not known or not known[name]:
            return typed, cv, (typed, cv)
        cv = cv if known[error] is None else known[error] / known[name]
        return known[name], cv, (known[name], cv, known["site"], known["year"])

    life, life_cv, life_from = given("stream_life", "stream_life_error", settings.stream_life, settings.stream_life_cv)
    efficiency, efficiency_cv, efficiency_from = given(
        "observer_efficiency", "efficiency_error", settings.observer_efficiency, settings.efficiency_cv
    )
    assert life
    counts = np.array([row["count"] for row in visits])
    gaps = np.diff([row["date"].toordinal() for row in visits])
    days = (np.append(gaps, 0) + np.append(0, gaps)) / 2  # that each count stands for
    tail_days = np.zeros(len(counts))
    tail_days[[0, -1]] = life / 2 * settings.tails
    area, tails, divisor = float(days @ counts), float(tail_days @ counts), life * (efficiency or 1)
    total = (area + tails) / divisor
    # Stream life cancels out of the tails, so its error acts on the trapezoids alone.
    terms = {
        "stream life": Term(life_cv, area / divisor, life_from),
        "observer efficiency": Term(efficiency_cv, total, efficiency_from),
        "the counts": Term(settings.count_cv, float(np.linalg.norm((days + tail_days) * counts)) / divisor),
        "the tails": Term(settings.tail_cv, tails / divisor),
    }
    errors = [term.cv * term.size for term in terms.values() if term.cv is not None]
    se = math.hypot(*errors) if errors else None
    working = f"({fish(area)} fish-days + {fish(tails)} in the tails) ÷ ({life:g} days × {efficiency or 1:.1%})."
    return {
        "count": calculated(total, working, (row.cell("count") for row in visits)),
        "se": se,
        **lognormal_limits(total, se),
        "fish_days": area,
        "tails": tails,
        "stream_life": life,
        "observer_efficiency": efficiency or 1,
        "in_tails": float(counts[[0, -1]].sum() * life / 2 / (area + counts[[0, -1]].sum() * life / 2 or 1)),
        "assumed_efficiency": efficiency is None,
        "widest_gap": int(gaps.max()),
        "terms": terms,
    }


def _cautions(seasons: list[dict[str, Any]], settings: AreaSettings) -> list[Message]:
    messages = []
    if open_ended := [_name(row) for row in seasons if row["in_tails"] > _LARGE_TAILS]:
        effect = "rests heavily on the tails" if settings.tails else "is well short"
        messages.append(
            warning(
                f"Many fish were present at the first or last survey, so the estimate {effect}: {listed(open_ended)}."
            )
        )
    if sparse := [_name(row) for row in seasons if row["widest_gap"] > 2 * row["stream_life"]]:
        messages.append(
            warning(f"Surveys are over two stream lives apart, so fish could come and go unseen: {listed(sparse)}.")
        )
    if any(row["assumed_efficiency"] for row in seasons):
        messages.append(
            warning(
                "No observer efficiency is given, so every fish was taken to be seen. The estimates are likely low."
            )
        )
    terms = (pair for row in seasons for pair in row["terms"].items())
    if exact := list(dict.fromkeys(name for name, term in terms if term.cv is None and term.size)):
        messages.append(note(f"Treated as exact: {listed(exact)}.", "Give their CVs under More settings."))
    return messages


def _curve(visits: list[Row], season: dict[str, Any]) -> Figure:
    days, counts = [day_number(row["date"], season["year"]) for row in visits], [row["count"] for row in visits]
    life, nothing = season["stream_life"], [np.nan]
    x, y = [days[0] - life, days[0], *nothing, days[-1], days[-1] + life], [0, counts[0], *nothing, counts[-1], 0]
    return Figure(
        "Curve",
        f"Survey counts and the area under them, {_name(season)}",
        Axis("Date", Unit.DATE, from_zero=False),
        Axis("Survey count (fish)"),
        [
            Band(days, np.zeros(len(days)), counts, "Fish-days"),
            *([Line(x, y, "Tails", Tone.ACCENT, "dashed")] if season["tails"] else []),
            Line(days, counts, tone=Tone.MAIN),
            Points(days, counts, "Survey"),
        ],
    )


_AREA_SOURCES = {
    "stream life": "Stream life",
    "observer efficiency": "Observer efficiency",
    "the counts": "Counts under the curve",
    "the tails": "Tails of the curve",
}


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Seasons that use one stream life or efficiency share its error."""
    found, seasons = {}, estimate_seasons(recipe.read, recipe.settings)[1]
    for row, season in zip(table, seasons, strict=True):
        if row["count"]:
            factor = chain.errors.ones()
            for name, term in season["terms"].items():
                if term.size:
                    source = chain.errors.source(_AREA_SOURCES[name], "Its SE or CV")
                    share, key = term.size / row["count"], term.shared_by or (table.serial, row.index)
                    factor = factor * (1 + share * (chain.errors.factor(source, key, term.cv) - 1))
            found[place(row, "count")] = factor
    return found


METHOD = Method(
    "area-under-curve",
    "Area under the curve",
    "Escapement from repeated surveys, stream life and observer efficiency.",
    Stage.EXPANSION,
    estimate,
    AreaSettings,
    (Input("surveys", "Surveys", (SURVEYS,), many=True), Input("life", "Stream life", (STREAM_LIFE,), optional=True)),
    {"counts": COUNTS},
    subject="site",
    question="How many fish spawned, from several live counts in a season?",
    account="Live counts were joined by straight lines to give fish-days, which were divided by stream life and "
    "observer efficiency. Standard errors are by the delta method.",
    citations=(),
    error_rule=redraw,
)
