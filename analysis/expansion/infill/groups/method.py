"""Gaps in several indices, each filled by regression on another (Eggers and Clark 2006, step 3).

Lines are fitted once, by least squares with an intercept, over the years in which both indices came in with a value.
"""

from dataclasses import dataclass
from functools import cache
from itertools import permutations
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Line, Points
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, require_known
from analysis.core.origins import estimated
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, counted, period, slug, spans, unused
from analysis.expansion.estimates import doubt_fill, grid_figure, known_counts, site_figures
from analysis.expansion.infill.redrawn_line import RedrawnLine
from analysis.expansion.infill.regression.method import fit_pairs
from analysis.numerics.arrays import Array
from analysis.numerics.regression import LineFit
from analysis.salmon.citations import EGGERS_CLARK_2006
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place

_SITE = fields.Name("counts", "site")


@dataclass(frozen=True)
class GroupInfillSettings:
    donors: tuple[tuple[str, str], ...] = setting(
        (),
        "Default donors",
        fields.Rows({"Fill": _SITE, "From": _SITE}),
        "The index to fill from where it has a value. Otherwise the one with the highest R² that does.",
        blank="the highest R²",
    )
    overrides: tuple[tuple[str, str, tuple[int, ...]], ...] = setting(
        (),
        "Donors for chosen years",
        fields.Rows({"Fill": _SITE, "From": _SITE, "Years": fields.Wholes()}, keys=3),
        "Applied first, in this order. Only these can use a value that an earlier row filled.",
        blank="none",
    )


class Filler:
    def __init__(self, counts: Table) -> None:
        self.sites: list[str] = counts.distinct("site")
        self.given = {site: known_counts(counts.where("site", site)) for site in self.sites}
        self.known = {site: dict(cells) for site, cells in self.given.items()}
        self.rows: dict[tuple[str, int], dict[str, Any]] = {
            (s, y): {"site": s, "year": y} for s in self.sites for y in counts.years
        }
        self.rows |= {(row["site"], row["year"]): row.cells() for row in counts}
        self.partial = {(row["site"], row["year"]): row["partial"] for row in counts}
        self.lines: dict[tuple[str, str], LineFit] = {}
        self.refusals: dict[tuple[str, str], str] = {}
        self.used: dict[tuple[str, str], list[int]] = {}
        self.messages: list[Message] = []
        for site, donor in permutations(self.sites, 2):
            try:
                self.lines[site, donor] = fit_pairs(
                    self.shared(site, donor), self.given[donor], self.given[site], (site, donor), True
                )
            except FishwheelError as error:
                self.refusals[site, donor] = str(error)

    def shared(self, site: str, donor: str) -> list[int]:
        return sorted(self.given[site].keys() & self.given[donor].keys())

    def fill(self, site: str, donor: str, year: int) -> None:
        line, x = self.lines[site, donor], self.known[donor][year]
        value = float(line.predict(x.value))
        self.messages += doubt_fill(value, self.partial.get((site, year)), f"{site} {year}")
        if value < 0:
            return
        working = f"{line.intercept:,.0f} + {line.slope:.4f} × {x.text}, a line fitted to {len(line.x)} years."
        entry = estimated(value, f"No index: filled by regression on {donor}.", working, [x])
        self.rows[site, year] |= {"count": entry, "se": line.prediction_se(x.value)}
        self.known[site][year] = Cell(
            Table.build(COUNTS.pick("site", "year", "count"), [self.rows[site, year]], COUNTS), 0, "count"
        )
        self.used.setdefault((site, donor), []).append(year)

    def override(self, site: str, donor: str, years: tuple[int, ...]) -> None:
        if (site, donor) not in self.lines:
            self.messages.append(warning(self.refusals.get((site, donor), f"{site} cannot be filled from itself.")))
            return
        if kept := [year for year in years if year in self.known[site]]:
            self.messages.append(note(f"{site} already has an index in {spans(kept)}, which was kept."))
        if lacking := [year for year in years if year not in self.known[donor]]:
            self.messages.append(warning(f"{donor} has no index in {spans(lacking)} to fill {site} from."))
        for year in sorted(set(years) - {*kept, *lacking}):
            self.fill(site, donor, year)

    def by_default(self, site: str, preferred: str | None) -> None:
        if preferred and (site, preferred) in self.refusals:
            self.messages.append(warning(self.refusals[site, preferred]))
        # A line that slopes down says only that the two are unrelated.
        donors = [
            d for d in self.sites if (site, d) in self.lines and (self.lines[site, d].slope > 0 or d == preferred)
        ]
        donors.sort(key=lambda donor: (donor != preferred, -self.lines[site, donor].r_squared))
        gaps = sorted({year for cells in self.given.values() for year in cells} - self.known[site].keys())
        orphans = []
        for year in gaps:
            if donor := next((donor for donor in donors if year in self.given[donor]), None):
                self.fill(site, donor, year)
            else:
                orphans.append(year)
        if orphans:
            text = f"{site} stays blank in {spans(orphans)}: no index of those years shares four or more with it"
            self.messages.append(warning(f"{text} and rises with it."))


def fill_gaps(counts: Table, settings: GroupInfillSettings) -> Filler:
    if len(counts.distinct("site")) < 2 or None in counts["site"]:
        raise FishwheelError("Filling between indices needs at least two, each with a site name.")
    filler = Filler(counts)
    require_known(
        (str(name) for rule in (*settings.donors, *settings.overrides) for name in rule[:2]),
        filler.sites,
        "A donor rule",
    )
    for override in settings.overrides:
        filler.override(*override)
    for site in filler.sites:
        filler.by_default(site, dict(settings.donors).get(site))
    return filler


def fill(tables: Tables, settings: GroupInfillSettings, context: Context) -> Result:
    counts = tables["counts"]
    filler = fill_gaps(counts, settings)
    years = period(counts.years)
    indices = Table.build(
        [*COUNTS.pick("site", "year"), COUNTS["count"].titled("Index"), COUNTS["se"]], filler.rows.values(), COUNTS
    )
    if not indices.has("count"):
        raise FishwheelError("No index has a value.")
    names: dict[str, str] = {}
    for site in filler.sites:
        names[site] = unused(slug(site).replace("-", "_"), ["year", *names.values()], "_")
    by_year = Table.build(
        [YEAR, *(Column(name, site) for site, name in names.items())],
        (
            {"year": year, **{name: filler.rows[site, year].get("count") for site, name in names.items()}}
            for year in counts.years
        ),
        title="Indices",
        caption=caption("Counted and filled indices", years),
        summarised=True,
    )
    lines = _regressions(filler)
    worst = max((row["loo_error"] for row in lines if row["filled"] and row["loo_error"] is not None), default=None)
    filled = sum(map(len, filler.used.values()))
    weak = [f"{site} from {donor}" for site, donor in filler.used if filler.lines[site, donor].p_value > 0.05]
    messages = filler.messages + [
        warning(f"The slope is not clearly above zero for {name}, so those fills say little.") for name in weak
    ]
    if empty := [year for year in counts.years if not any(year in cells for cells in filler.known.values())]:
        messages.append(note(f"No index at all in {spans(empty)}."))
    figures = {"grid": grid_figure(indices, by_year.caption), **site_figures(indices, ("Counted", "Filled"))}
    for number, pair in enumerate(filler.used, 1):
        figures[f"regression_{number}"] = _scatter(filler, *pair)
    return Result(
        [
            Headline("Filled", counted(filled, "value"), f"{len(filler.sites)} indices, {years}"),
            Headline("Leave-one-out error", show(worst, Unit.PERCENT), "of the weakest line used"),
            Headline("Years with no index", str(len(empty))),
        ],
        [
            Quantity("filled", "Values filled", filled, Unit.WHOLE),
            Quantity("loo_error", "Largest leave-one-out error", worst, Unit.PERCENT),
        ],
        {"by_year": by_year, "regressions": lines, "indices": indices},
        figures,
        messages,
    )


def _regressions(filler: Filler) -> Table:
    rows = []
    for (site, donor), line in filler.lines.items():
        seen = line.y > 0
        rows.append(
            {
                "site": site,
                "donor": donor,
                "years": len(line.x),
                "intercept": line.intercept,
                "slope": line.slope,
                "r2": line.r_squared,
                "p_value": line.p_value,
                "loo_error": np.mean(np.abs(line.leave_one_out()[seen] / line.y[seen] - 1)) if seen.any() else None,
                "filled": len(filler.used.get((site, donor), ())),
            }
        )
    columns = [
        Column("site", "Index", Unit.TEXT),
        Column("donor", "Donor", Unit.TEXT),
        Column("years", "Years", Unit.WHOLE),
        Column("intercept", "Intercept", signed=True),
        Column("slope", "Slope", Unit.COEFFICIENT, signed=True),
        Column("r2", "R²", Unit.FACTOR),
        Column("p_value", "p-value", Unit.P_VALUE),
        Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        Column("filled", "Years filled", Unit.WHOLE),
    ]
    return Table.build(columns, rows, title="Regressions", caption="Regressions between indices")


def _scatter(filler: Filler, site: str, donor: str) -> Figure:
    line, years = filler.lines[site, donor], filler.used[site, donor]
    x = [filler.known[donor][year].value for year in years]
    reach = np.array([0, max(*line.x, *x)])
    return Figure(
        f"{site} from {donor}",
        f"{site} against {donor}, with the line that filled {counted(len(years), 'year')}",
        Axis(f"{donor} (fish)"),
        Axis(f"{site} (fish)"),
        [
            Line(reach, line.predict(reach), "Least squares"),
            Points(line.x, line.y, "Both counted", years=filler.shared(site, donor)),
            Points(x, line.predict(x), "Filled", hollow=True, years=years),
        ],
        group="Regressions",
    )


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    found, filler = chain.input(recipe, "counts"), fill_gaps(recipe.read["counts"], recipe.settings)
    rows, own = {(row["site"], row["year"]): row for row in table}, Factors()
    lines: dict[tuple[str, int], tuple[RedrawnLine, str]] = {}
    for (site, donor), used in filler.used.items():
        x, y = ([filler.given[name][year] for year in filler.shared(site, donor)] for name in (donor, site))
        line, years = RedrawnLine(chain, found, x, y, True), [year for year in used if rows[site, year]["count"]]
        own |= line.own_errors(site, [rows[site, y] for y in years], [rows[donor, y]["count"] for y in years])
        lines |= {(site, year): (line, donor) for year in years}

    @cache
    def fish(site: str, year: int) -> Array:
        """A donor may itself have been filled."""
        if (site, year) in lines:
            line, donor = lines[site, year]
            return line.predict(fish(donor, year)) * own[place(rows[site, year], "count")]
        return chain.fish(found, [filler.given[site][year]] if year in filler.given[site] else [])

    return {place(row, "count"): fish(*key) / row["count"] for key, row in rows.items() if row["count"]}


METHOD = Method(
    "group-infill",
    "Fill between groups",
    "Gaps in several indices, each filled by regression on the best of the others.",
    Stage.EXPANSION,
    fill,
    GroupInfillSettings,
    (Input("counts", "Indices", (COUNTS,), many=True),),
    {"indices": COUNTS},
    question="What would each index have been in the years that it lacks?",
    account="Gaps in each index were filled by least-squares regression on another index.",
    citations=(EGGERS_CLARK_2006,),
    error_rule=redraw,
)
