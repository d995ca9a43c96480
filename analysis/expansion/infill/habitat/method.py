"""Escapement to unmonitored streams from watershed area (Schaberg et al. 2012, step 5).

    S_MSY = exp(ln a + b ln(area) + σ²/2)          (Parken et al. 2006)
    N_U   = N_M (area_U / area_M)^b

for an unmonitored stream U and its monitored surrogate M.
"""

import math
from dataclasses import dataclass
from typing import Any

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, require_known
from analysis.core.origins import calculated, estimated
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Row, Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, listed, period, spans
from analysis.expansion.estimates import estimates_table, grid_figure, latest_headline, require_one_group, site_figures
from analysis.numerics.intervals import lognormal_limits, normal_limits
from analysis.salmon.citations import SCHABERG_2012
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import COUNTS, WATERSHEDS
from analysis.uncertainty.chain import Chain, Factors, place
from analysis.uncertainty.errors import Loadings

_VARIANCES = {
    "with-stream-scatter": "Slope and scatter of streams",
    "slope-only": "Slope only",
    "as-printed": "As Schaberg et al. printed",
    "as-computed": "As Schaberg et al. computed",
}


@dataclass(frozen=True)
class HabitatSettings:
    name: str = setting("All streams", "Name of the total", fields.Text(), "What later analyses call the sum.")
    slope: float = setting(
        0.6921884,
        "Slope b",
        fields.Number(0, 3),
        "How escapement grows with area. The default is for stream-type Chinook.",
    )
    variance: str = setting(
        "with-stream-scatter",
        "Variance",
        fields.Choice(_VARIANCES),
        "Only the first allows for how far real streams lie from the line. The others are for comparison with reports.",
    )
    slope_variance: float = setting(
        0.00495, "Variance of b", fields.Number(0, 10), "From the habitat regression.", advanced=True
    )
    residual_variance: float = setting(
        0.293,
        "Residual variance σ²",
        fields.Number(0, 10),
        "The scatter of streams about that regression.",
        advanced=True,
    )
    intercept: float = setting(
        2.917216,
        "Intercept ln a",
        fields.Number(-20, 20),
        "It sets each stream's S_MSY, and cancels out of the escapements.",
        advanced=True,
    )


def streams_by_year(tables: Tables, settings: HabitatSettings) -> dict[int, list[dict[str, Any]]]:
    streams = {row["site"]: row for row in tables["watersheds"]}
    monitored = [site for site, row in streams.items() if row["surrogate"] is None]
    for row in streams.values():
        if not row["area_km2"]:
            raise FishwheelError(f"{row.cell('area_km2').place}: {row['site']} needs an area above zero.")
    require_known(
        tables["watersheds"].distinct("surrogate"),
        monitored,
        "The surrogate column, which must name monitored streams,",
    )
    require_known(monitored, tables["counts"].distinct("site"), "The table of watersheds")
    require_one_group(tables["counts"].take(row.index for row in tables["counts"] if row["site"] in streams))
    counts = {
        (row["site"], row["year"]): row
        for row in tables["counts"]
        if row["count"] is not None and row["site"] in streams
    }
    years = sorted({year for _, year in counts})
    return {year: [_stream(row, year, streams, counts, settings) for row in streams.values()] for year in years}


def expand(tables: Tables, settings: HabitatSettings, context: Context) -> Result:
    streams, years = {row["site"]: row for row in tables["watersheds"]}, streams_by_year(tables, settings)
    totals: list[dict[str, Any]] = []
    by_stream, errors, lacking = [], [], []
    for year, own in years.items():
        by_stream += own
        if any("count" not in row for row in own):
            lacking.append(year)
            continue
        whole = sum(row["count"].value for row in own)
        errors.append({"year": year, **{name: math.sqrt(v) for name, v in _variances(own, settings).items()}})
        se = errors[-1][settings.variance]
        limits = lognormal_limits if settings.variance == "with-stream-scatter" else normal_limits
        entry = calculated(
            whole,
            "The sum of the monitored and unmonitored streams.",
            (row["basis"] for row in own if "log_ratio" not in row),
        )
        share = sum(row["count"].value for row in own if "log_ratio" in row) / whole if whole else None
        totals.append(
            {"site": settings.name, "year": year, "count": entry, "se": se, "unmonitored": share, **limits(whole, se)}
        )
    if not totals:
        monitored = [site for site, row in streams.items() if row["surrogate"] is None]
        raise FishwheelError(f"No year has a count for each of {listed(monitored) or 'the monitored streams'}.")

    estimates = estimates_table(
        totals,
        "Escapement",
        caption("Escapement", settings.name, period(years)),
        Column("unmonitored", "Share unmonitored", Unit.PERCENT),
    )
    table = Table.build(
        COUNTS.pick("site", "year", "count"),
        by_stream,
        COUNTS,
        title="Streams",
        caption=caption("Escapement by stream", period(years)),
    )
    capacity = (
        math.exp(settings.intercept + settings.slope * math.log(row["area_km2"]) + settings.residual_variance / 2)
        for row in streams.values()
    )
    watersheds = Table.build(
        [*WATERSHEDS.columns, Column("s_msy", "S_MSY"), Column("ratio", "Ratio to surrogate", Unit.FACTOR)],
        (
            {**row.cells(), "s_msy": s_msy, "ratio": _ratio(row, streams, settings)}
            for row, s_msy in zip(streams.values(), capacity, strict=True)
        ),
        title="Watersheds",
        caption="Watershed areas and the habitat model's S_MSY",
    )
    comparison = Table.build(
        [YEAR, *(Column(name.replace("-", "_"), label) for name, label in _VARIANCES.items())],
        ({name.replace("-", "_"): value for name, value in row.items()} for row in errors),
        title="Standard errors",
        caption=caption("The standard error of the total by four rules", settings.name),
    )
    messages = [note("The default slope and variances are for stream-type Chinook salmon.")] * (
        settings.slope == HabitatSettings.slope
    )
    if settings.variance != "with-stream-scatter":
        messages.append(
            warning("This variance leaves out the scatter of real streams about the line, and so is far too small.")
        )
    if lacking:
        messages.append(warning(f"No total for {spans(lacking)}: a monitored stream has no count."))
    return Result(
        [
            latest_headline(estimates),
            Headline("Unmonitored", show(totals[-1]["unmonitored"], Unit.PERCENT), "of that total"),
        ],
        [Quantity("years", "Years", len(totals), Unit.WHOLE)],
        {"estimates": estimates, "streams": table, "watersheds": watersheds, "errors": comparison},
        {**site_figures(estimates), "grid": grid_figure(table, table.caption)},
        messages,
    )


def _ratio(stream: Row, streams: dict[str, Row], settings: HabitatSettings) -> float | None:
    return (
        (stream["area_km2"] / streams[stream["surrogate"]]["area_km2"]) ** settings.slope
        if stream["surrogate"]
        else None
    )


def _stream(
    stream: Row, year: int, streams: dict[str, Row], counts: dict[Any, Row], settings: HabitatSettings
) -> dict[str, Any]:
    """A stream's own count where it has one that year, and otherwise its surrogate's, scaled."""
    row, source = {"site": stream["site"], "year": year}, stream["site"]
    if (source, year) in counts:
        return {
            **row,
            "count": counts[source, year].cell("count"),
            "basis": counts[source, year].cell("count"),
            "source": source,
            "error": counts[source, year]["se"] or 0,
        }
    source, ratio = stream["surrogate"], _ratio(stream, streams, settings)
    if ratio is None or (source, year) not in counts:
        return row
    cell, areas = counts[source, year].cell("count"), (stream.cell("area_km2"), streams[source].cell("area_km2"))
    working = f"{cell.text} × ({areas[0].text} ÷ {areas[1].text} km²)^{settings.slope:.4f}."
    entry = estimated(
        cell.value * ratio, f"Not monitored: scaled from {source} by watershed area.", working, (cell, *areas)
    )
    error = (counts[source, year]["se"] or 0) * ratio
    return {
        **row,
        "count": entry,
        "basis": cell,
        "source": source,
        "error": error,
        "log_ratio": math.log(areas[0].value / areas[1].value),
    }


def error_causes(streams: list[dict[str, Any]], settings: HabitatSettings) -> dict[str, dict[Any, float]]:
    """By each rule, the SD that each independent cause gives to a year's total, apart from the counts' own."""
    filled, scatter = [row for row in streams if "log_ratio" in row], math.sqrt(settings.residual_variance)
    gradients = {row["site"]: row["count"].value * row["log_ratio"] for row in filled}
    slope: dict[Any, float] = {None: sum(gradients.values()) * math.sqrt(settings.slope_variance)} if filled else {}
    # Each stream has its own departure from the line, and a surrogate passes its own to every stream it stands for.
    departures = {row["site"]: row["count"].value * scatter for row in filled}
    for row in filled:
        departures[row["source"]] = departures.get(row["source"], 0) - row["count"].value * scatter
    printed = {site: gradient * scatter for site, gradient in gradients.items()}
    computed = {site: sd * settings.slope for site, sd in printed.items()}
    return dict(zip(_VARIANCES, (slope | departures, slope, printed, computed), strict=True))


def _variances(streams: list[dict[str, Any]], settings: HabitatSettings) -> dict[str, float]:
    sources = dict.fromkeys(row["source"] for row in streams)
    counting = sum(sum(row["error"] for row in streams if row["source"] == source) ** 2 for source in sources)
    rules = error_causes(streams, settings)
    return {name: sum(sd**2 for sd in causes.values()) + counting for name, causes in rules.items()}


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The slope, and each stream's departure from the line, are the same in every year."""
    counts, found = chain.input(recipe, "counts"), Factors()
    streams = streams_by_year(recipe.read, recipe.settings)
    loadings: Loadings = {}
    for row in (row for row in table if row["count"]):
        own, at = streams[row["year"]], place(row, "count")
        found[at] = sum(stream["count"].value * chain.at(counts, stream["basis"]) for stream in own) / row["count"]
        if causes := error_causes(own, recipe.settings)[recipe.settings.variance]:
            loadings[at] = {cause: sd / row["count"] for cause, sd in causes.items()}
    source = chain.errors.source("Unmonitored streams", "The habitat regression", fill=True)
    return chain.with_errors(found, source, loadings)


METHOD = Method(
    "habitat-expansion",
    "Unmonitored streams",
    "Escapement to streams with no count, from watershed area and a similar stream that has one.",
    Stage.EXPANSION,
    expand,
    HabitatSettings,
    (Input("counts", "Monitored streams", (COUNTS,), many=True), Input("watersheds", "Watersheds", (WATERSHEDS,))),
    {"estimates": COUNTS},
    subject="name",
    question="How many fish spawned in the streams that nobody counts?",
    account="Escapement to each unmonitored stream was that of a similar monitored stream, multiplied by a power of "
    "the ratio of their watershed areas.",
    citations=(SCHABERG_2012,),
    error_rule=redraw,
)
