"""Each season's highest usable survey, expanded by a factor if there is one.

A calibrated factor is the mean of total / peak over the k years that have both. A new year's factor varies about it
with variance s²(1 + 1/k), and the interval is the t prediction interval of ln(total / peak).
"""

import math
import statistics
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose, require_known
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Row, Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, counted, listed, period
from analysis.expansion.estimates import estimates_table, grid_figure, known_counts, latest_headline, site_figures
from analysis.expansion.surveys.screening import ScreeningSettings, by_site_and_season, outside_window, screen
from analysis.numerics.intervals import lognormal_limits
from analysis.salmon.columns import DATE, GROUP, YEAR
from analysis.salmon.kinds import COUNTS, SURVEYS
from analysis.uncertainty.chain import Chain, Factors, place

_LEAST_YEARS = 3


@dataclass(frozen=True)
class PeakSettings(ScreeningSettings):
    calibrate_on: str = setting(
        "",
        "Calibrate on",
        fields.Name("counts", "site"),
        "The weir, tower or sonar totals from which to work out the expansion factor.",
        blank="nothing",
    )
    factor: float | None = setting(
        None,
        "Or expand by",
        fields.Number(0.01, 1000),
        "Fish in the run for each one in the peak count.",
        blank="not expanded",
    )
    factor_cv: float | None = setting(
        None, "CV of that factor", fields.CV, "How much it varies from year to year.", blank="unknown"
    )
    calibration_site: str = setting(
        "",
        "Surveys to calibrate",
        fields.Name("surveys", "site"),
        "The surveyed site that those totals belong to. Its factor is applied to every site.",
        blank="the same name, or the only one",
        advanced=True,
    )
    add_dead: bool = setting(
        False, "Add carcasses", fields.Flag(), "Take the peak of live plus dead fish.", advanced=True
    )
    windows: tuple[tuple[str, Any], ...] = setting(
        (),
        "Date windows by group",
        fields.Rows({"Group": fields.Name("surveys", "group"), "Dates": fields.Window()}),
        "A group's surveys outside its window are dropped.",
        blank="none",
        advanced=True,
    )


@dataclass(frozen=True)
class _Factor:
    mean: float = 1
    cv: float | None = None
    limits: tuple[float, float] | None = None
    parents: tuple[Cell, ...] = ()


def estimate(tables: Tables, settings: PeakSettings, context: Context) -> Result:
    surveys, windows = tables["surveys"], dict(settings.windows)
    require_known(windows, surveys.distinct("group"), "“Date windows by group”")
    if settings.factor and settings.calibrate_on:
        raise FishwheelError("Either type an expansion factor or calibrate one. Clear the other.")

    def seen(row: Row) -> float:
        return row["count"] + ((row["dead"] or 0) if settings.add_dead else 0)

    screened = screen(surveys, "", settings, lambda row: outside_window(row, *windows.get(row["group"], (None, None))))
    seasons = by_site_and_season(screened.kept, settings, windows)
    peaks = {key: max(rows, key=seen) for key, rows in seasons.items()}
    factor, calibration = _Factor(settings.factor or 1, settings.factor_cv if settings.factor else None), None
    if settings.calibrate_on:
        factor, calibration = _calibrate(tables, settings, {key: (seen(row), row) for key, row in peaks.items()})
    expanded = bool(settings.factor or calibration)

    rows = []
    for (site, year), peak in peaks.items():
        cells = [peak.cell("count"), *[peak.cell("dead")] * settings.add_dead, *factor.parents]
        working = f"The highest of {counted(len(seasons[site, year]), 'survey')}" + f", × {factor.mean:.3f}" * expanded
        total = seen(peak) * factor.mean
        se = None if factor.cv is None else total * factor.cv
        limits = lognormal_limits(total, se)
        if factor.limits:
            limits = {"lower": seen(peak) * factor.limits[0], "upper": seen(peak) * factor.limits[1]}
        entry = {"count": calculated(total, f"{working}.", cells), "se": se, "peak": seen(peak), **limits}
        rows.append({**peak.cells(), "year": year, "surveys": len(seasons[site, year]), **entry})
    extra = [*[GROUP] * surveys.has("group"), Column("surveys", "Surveys", Unit.WHOLE), DATE.titled("Date of peak")]
    estimates = estimates_table(
        rows,
        "Escapement" if expanded else "Peak count",
        caption(
            "Expanded peak counts" if expanded else "Peak survey counts",
            listed(surveys.distinct("site")),
            period(y for _, y in peaks),
        ),
        *extra,
        *[Column("peak", "Peak count")] * expanded,
    )
    messages = screened.messages
    ends = [key for key, found in seasons.items() if seen(peaks[key]) and peaks[key] in (found[0], found[-1])]
    if ends:
        names = listed(f"{site or ''} {year}".strip() for site, year in ends)
        messages.append(
            warning(f"The highest count is the season's first or last, so the true peak may have been missed: {names}.")
        )
    if settings.add_dead and (unknown := [row.label for row in peaks.values() if row["dead"] is None]):
        messages.append(warning(f"Carcasses are unknown, so the peak is of live fish alone: {listed(unknown)}."))
    if not expanded:
        messages.append(
            note("A peak count is an index, and less than the escapement.", "Type or calibrate a factor to expand it.")
        )
    elif factor.cv is None:
        messages.append(note("The factor has no CV, so the estimates have no standard error."))
    figures = site_figures(estimates)
    if len(figures) > 1:
        figures = {"grid": grid_figure(estimates, estimates.caption), **figures}
    spread = "not expanded" if not expanded else f"CV {show(factor.cv, Unit.PERCENT)}"
    return Result(
        [
            latest_headline(estimates),
            Headline("Expansion factor", show(factor.mean if expanded else None, Unit.RATIO), spread),
            Headline("Seasons", str(len(rows)), f"from {counted(len(screened.kept), 'survey')}"),
        ],
        [
            Quantity("factor", "Expansion factor", factor.mean if expanded else None, Unit.FACTOR),
            Quantity("factor_cv", "CV of the factor in a new year", factor.cv, Unit.PERCENT),
        ],
        {"estimates": estimates, **({"calibration": calibration} if calibration else {}), "dropped": screened.dropped},
        figures,
        messages,
    )


def _calibrate(
    tables: Tables, settings: PeakSettings, peaks: dict[tuple[str | None, int], tuple[float, Row]]
) -> tuple[_Factor, Table]:
    if "counts" not in tables:
        raise FishwheelError("Calibrating needs a table of annual counts from a weir, tower or sonar.")
    name, counts = choose(tables["counts"], "site", settings.calibrate_on, "totals to calibrate on")
    same = name if name in tables["surveys"].distinct("site") else ""
    site = choose(tables["surveys"], "site", settings.calibration_site or same, "surveys to calibrate")[0] or None
    totals = {
        year: cell for year, cell in known_counts(counts).items() if cell.value and peaks.get((site, year), [0])[0]
    }
    if len(totals) < _LEAST_YEARS:
        raise FishwheelError(
            f"{name} and the surveys share {counted(len(totals), 'year')}; a "
            f"calibration needs {_LEAST_YEARS}. Type a factor instead."
        )
    ratios, k = [cell.value / peaks[site, year][0] for year, cell in totals.items()], len(totals)
    mean, logs, new_year = statistics.fmean(ratios), [math.log(ratio) for ratio in ratios], math.sqrt(1 + 1 / k)
    reach = float(stdtrit(k - 1, 0.975)) * statistics.stdev(logs) * new_year
    limits = math.exp(statistics.fmean(logs) - reach), math.exp(statistics.fmean(logs) + reach)
    table = Table.from_columns(
        [
            YEAR,
            Column("total", name),
            Column("peak", "Peak count"),
            Column("factor", "Factor", Unit.RATIO),
            Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        ],
        [
            totals,
            totals.values(),
            [peaks[site, y][0] for y in totals],
            ratios,
            [abs((mean * k - r) / (k - 1) / r - 1) for r in ratios],
        ],
        title="Calibration",
        caption=caption(f"{name} against peak survey counts", period(totals)),
        summarised=True,
    )
    return _Factor(mean, statistics.stdev(ratios) * new_year / mean, limits, tuple(totals.values())), table


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The factor varies from year to year. Only a calibration also tells how far its mean may be out."""
    errors, cv = chain.errors, recipe.result.values["factor_cv"]
    shared, each, factor = None, cv, errors.ones()
    if calibration := recipe.result.tables.get("calibration"):
        shared = (cv or 0) / (len(calibration) + 1) ** 0.5
        each = shared * len(calibration) ** 0.5
        counts, totals = chain.input(recipe, "counts"), next(iter(table)).cell("count").parents[-len(calibration) :]
        factor = np.average([chain.at(counts, total) for total in totals], 0, calibration.numbers("factor"))
    factor = factor * errors.factor(
        errors.source("Mean expansion factor", "The SE of the calibration"), table.serial, shared
    )
    source = errors.source("Peak counts", "The factor's change between years")
    places = (place(row, "count") for row in table if row["count"])
    return {at: factor * errors.factor(source, (table.serial, at), each) for at in places}


METHOD = Method(
    "peak-count",
    "Peak counts",
    "Each season's highest usable survey, as an index or expanded to escapement.",
    Stage.EXPANSION,
    estimate,
    PeakSettings,
    (Input("surveys", "Surveys", (SURVEYS,), many=True), Input("counts", "Season totals", (COUNTS,), optional=True)),
    {"estimates": COUNTS},
    question="What is each season's index, from its highest survey?",
    account="The highest usable survey of each site and season was taken as its index of escapement, and was expanded "
    "where a factor or a calibration is given below.",
    citations=(),
    error_rule=redraw,
)
