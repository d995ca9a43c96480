"""The tables, figures and headlines of indices filled from one another."""

import numpy as np

from analysis.core.columns import Column
from analysis.core.figure import Axis, Figure, Line, Points
from analysis.core.messages import Message
from analysis.core.result import Headline, Quantity, Result
from analysis.core.table import Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, period, slug, unused
from analysis.expansion.estimates import grid_figure, largest_fill, site_figures
from analysis.expansion.infill.groups.filler import Filler
from analysis.expansion.infill.regression.model import left_out_misses
from analysis.salmon.columns import LIMITS, YEAR
from analysis.salmon.kinds import COUNTS


def index_table(filler: Filler) -> Table:
    return Table.build(
        [*COUNTS.pick("site", "year"), COUNTS["count"].titled("Index"), COUNTS["se"], *LIMITS],
        filler.rows.values(),
        COUNTS,
    )


def present(filler: Filler, indices: Table, years: list[int], empty: list[int], messages: list[Message]) -> Result:
    """`empty` holds the years with no index at all."""
    by_year = _by_year(filler, years)
    lines = _regressions(filler)
    worst = max((row["loo_error"] for row in lines if row["filled"] and row["loo_error"] is not None), default=None)
    filled = sum(map(len, filler.used.values()))
    figures = {
        "grid": grid_figure(indices, "Years in which each escapement index was observed or estimated by regression"),
        **site_figures(indices, "Observed and estimated escapement index", ("Counted", "Estimated")),
    }
    for number, pair in enumerate(filler.used, 1):
        figures[f"regression_{number}"] = _scatter(filler, *pair)
    return Result(
        [
            Headline("Values filled", f"{filled:,}", f"{len(filler.sites)} indices, {period(years)}"),
            Headline("Leave-one-out error", show(worst, Unit.PERCENT), "of the least accurate regression used"),
            Headline("Years with no index", str(len(empty))),
            *largest_fill(indices),
        ],
        [
            Quantity("filled", "Values filled", filled, Unit.WHOLE),
            Quantity("loo_error", "Largest leave-one-out error", worst, Unit.PERCENT),
        ],
        {"by_year": by_year, "regressions": lines, "indices": indices},
        figures,
        messages,
    )


def _by_year(filler: Filler, years: list[int]) -> Table:
    names: dict[str, str] = {}
    for site in filler.sites:
        names[site] = unused(slug(site).replace("-", "_"), ["year", *names.values()], "_")
    rows = []
    for year in years:
        indices = {name: filler.rows[site, year].get("count") for site, name in names.items()}
        rows.append({"year": year, **indices})
    return Table.build(
        [YEAR, *(Column(name, site) for site, name in names.items())],
        rows,
        title="Indices",
        caption=caption("Escapement indices, with missing values estimated by regression", period(years)),
        summarised=True,
    )


def _regressions(filler: Filler) -> Table:
    rows = []
    for (site, donor), line in filler.lines.items():
        rows.append(
            {
                "site": site,
                "donor": donor,
                "years": len(line.x),
                "intercept": line.intercept,
                "slope": line.slope,
                "r2": line.r_squared,
                "p_value": line.p_value,
                "loo_error": left_out_misses(line).mean_relative,
                "filled": len(filler.used.get((site, donor), ())),
            }
        )
    columns = [
        Column("site", "Index", Unit.TEXT),
        Column("donor", "Predictor", Unit.TEXT),
        Column("years", "Years", Unit.WHOLE),
        Column("intercept", "Intercept", signed=True),
        Column("slope", "Slope", Unit.COEFFICIENT, signed=True),
        Column("r2", "R²", Unit.FACTOR),
        Column("p_value", "p-value", Unit.P_VALUE),
        Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        Column("filled", "Years filled", Unit.WHOLE),
    ]
    return Table.build(columns, rows, title="Regressions", caption="Linear regressions between escapement indices")


def _scatter(filler: Filler, site: str, donor: str) -> Figure:
    line, years = filler.lines[site, donor], filler.used[site, donor]
    x = [filler.known[donor][year].value for year in years]
    reach = np.array([0, max(*line.x, *x)])
    return Figure(
        f"{site} from {donor}",
        caption(f"Regression of the {site} index on the {donor} index", period([*filler.shared(site, donor), *years])),
        Axis(f"{donor} (fish)"),
        Axis(f"{site} (fish)"),
        [
            Line(reach, line.predict(reach), "Regression line"),
            Points(line.x, line.y, "Both counted", years=filler.shared(site, donor)),
            Points(x, line.predict(x), "Filled", hollow=True, years=years),
        ],
        group="Regressions",
    )
