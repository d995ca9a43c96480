"""Filling between indices as an analysis."""

from dataclasses import dataclass
from functools import cache

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, require_known
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.words import listed, spans
from analysis.expansion.infill.groups.filler import Filler
from analysis.expansion.infill.groups.presentation import index_table, present
from analysis.expansion.infill.groups.telling import tell
from analysis.expansion.infill.regression.method import SAME_SCATTER, scatter_setting
from analysis.expansion.infill.regression.redrawn_line import RedrawnLine
from analysis.numerics.arrays import Array
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place

_SITE = fields.Name("counts", "site")
_FEW_TO_PICK_BY = 10


@dataclass(frozen=True)
class GroupInfillSettings:
    donors: tuple[tuple[str, str], ...] = setting(
        (),
        "Preferred predictors",
        fields.Rows({"Fill": _SITE, "From": _SITE}),
        "The index to fill from where it has a value. Otherwise, the available index with the highest R² is used.",
        blank="the highest R²",
    )
    overrides: tuple[tuple[str, str, tuple[int, ...]], ...] = setting(
        (),
        "Predictors for chosen years",
        fields.Rows({"Fill": _SITE, "From": _SITE, "Years": fields.Wholes()}, keys=3),
        "Applied first, in this order. Only these can use a value that an earlier row filled.",
        blank="none",
    )
    growing_scatter: bool = scatter_setting()


def fill_gaps(counts: Table, settings: GroupInfillSettings) -> Filler:
    if len(counts.distinct("site")) < 2 or None in counts["site"]:
        raise FishwheelError("Filling between indices needs at least two, each with a site name.")
    filler = Filler(counts, settings.growing_scatter)
    require_known(
        (str(name) for rule in (*settings.donors, *settings.overrides) for name in rule[:2]),
        filler.sites,
        "A choice of predictor",
    )
    for override in settings.overrides:
        filler.override(*override)
    for site in filler.sites:
        filler.by_default(site, dict(settings.donors).get(site))
    return filler


def fill(tables: Tables, settings: GroupInfillSettings, context: Context) -> Result:
    counts = tables["counts"]
    filler = fill_gaps(counts, settings)
    indices = index_table(filler)
    if not indices.has("count"):
        raise FishwheelError("No index has a value.")
    messages = filler.messages + _cautions(filler)
    if empty := [year for year in counts.years if not any(year in cells for cells in filler.known.values())]:
        messages.append(note(f"No index at all in {spans(empty)}."))
    return present(filler, indices, counts.years, empty, messages)


def _cautions(filler: Filler) -> list[Message]:
    messages, flattered, zeros = [], [], dict[str, None]()
    for (site, donor), years in filler.used.items():
        line = filler.lines[site, donor]
        if line.p_value > 0.05 or line.slope <= 0:
            text = f"{listed(sorted((site, donor)))} are not clearly related, so values of one that were estimated"
            messages.append(warning(f"{text} from the other are unreliable.", site=site, years=tuple(years)))
        if (site, donor) in filler.picked and len(line.x) < _FEW_TO_PICK_BY:
            flattered.append(f"{site} from {donor}")
        zeros |= {f"{site} {year}": None for year in filler.shared(site, donor) if not filler.given[site][year].value}
    if flattered:
        text = (
            f"The best of several predictors over fewer than {_FEW_TO_PICK_BY} years is best partly by chance, "
            f"so the 95% limits hold only about 90% of the time for {listed(flattered)}."
        )
        messages.append(warning(text, "Choose the predictors from what you know of the rivers.", local=True))
    if zeros:
        messages.append(note(f"Zeros are in the lines and the SEs, but not in the percent errors: {listed(zeros)}."))
    return messages


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    found, filler = chain.input(recipe, "counts"), fill_gaps(recipe.read["counts"], recipe.settings)
    rows, own = {(row["site"], row["year"]): row for row in table}, Factors()
    lines: dict[tuple[str, int], tuple[RedrawnLine, str]] = {}
    for (site, donor), used in filler.used.items():
        shared = filler.shared(site, donor)
        x = [filler.given[donor][year] for year in shared]
        y = [filler.given[site][year] for year in shared]
        line = RedrawnLine(chain, found, x, y, filler.errors[site, donor])
        years = [year for year in used if rows[site, year]["count"]]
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
    topic="Estimates for missing counts",
    tell=tell,
    error_rule=redraw,
    format_1_settings={"growing_scatter": False},
    unsound=(SAME_SCATTER,),
)
