"""Two-event mark-recapture by year, with recoveries pooled over sites (Schaberg et al. 2012, steps 2 and 4)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Stage, Tables, require_known
from analysis.core.origins import calculated
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Row, Table
from analysis.core.units import Unit, fish, show
from analysis.core.words import caption, listed, period, spans
from analysis.expansion.estimates import estimates_table, latest_headline, site_figures
from analysis.expansion.tagging import estimators
from analysis.numerics.contingency import chi_square, simulated_p_value
from analysis.numerics.intervals import normal_limits
from analysis.numerics.resampling import percentile_limits
from analysis.salmon.citations import SCHABERG_2012
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import COUNTS, TAGS
from analysis.uncertainty.chain import as_separate_studies

_ESTIMATORS = {
    "chapman": (estimators.chapman, estimators.chapman_variance, "({M} + 1)({C} + 1) ÷ ({R} + 1) − 1"),
    "petersen": (estimators.petersen, estimators.petersen_variance, "{M} × {C} ÷ {R}"),
    "minus-one": (estimators.minus_one, estimators.petersen_variance, "({M} − 1)({C} − 1) ÷ ({R} − 1)"),
}
_FEW_RECAPTURES = 7
_SITES = fields.Rows({"Site": fields.Name("tags", "site")})
ALPHA = fields.Number(0.001, 0.5)


@dataclass(frozen=True)
class MarkRecaptureSettings:
    estimator: str = setting(
        "chapman",
        "Estimator",
        fields.Choice({"chapman": "Chapman", "petersen": "Petersen", "minus-one": "Petersen, each term less one"}),
        "Chapman's is nearly unbiased. The others run high when recaptures are few.",
    )
    interval: str = setting(
        "bootstrap",
        "Interval",
        fields.Choice({"bootstrap": "Parametric bootstrap", "analytic": "Estimate ± 1.96 SE"}),
        "The bootstrap follows the estimate's skew.",
    )
    leave_out: tuple[int, ...] = setting(
        (), "Leave out years", fields.Wholes(), "They are tested but get no estimate.", blank="none"
    )
    name: str = setting("Mark-recapture", "Name of the estimate", fields.Text(), "What later analyses call it.")
    removed_at: tuple[str, ...] = setting(
        (),
        "Tags removed at",
        _SITES,
        "Fisheries before the second event. Their tags come off the number marked.",
        blank="none",
        advanced=True,
    )
    unused_sites: tuple[str, ...] = setting(
        (), "Samples not used", _SITES, "Sites to leave out of C and R.", blank="none", advanced=True
    )
    include_outages: bool = setting(
        True,
        "Include weir outages",
        fields.Flag(),
        "Keep the fish and tags estimated for times when a weir was out.",
        advanced=True,
    )
    too_small: float = setting(
        0, "Share too small to tag", fields.Number(0, 0.99, percent=True), "Taken off the fish examined.", advanced=True
    )
    stratify: bool = setting(
        True, "Stratify", fields.Flag(), "Estimate each sex or size stratum apart, and add them.", advanced=True
    )
    alpha: float = setting(0.05, "Significance level", ALPHA, "For the test of equal marked fractions.", advanced=True)
    draws: int = setting(
        10_000, "Bootstrap draws", fields.Number(100, 200_000, whole=True), "More steady the interval.", advanced=True
    )


@dataclass(frozen=True)
class _Experiment:
    marked: float
    deployed: float | None
    sites: dict[str | None, tuple[float, float]]
    """Examined and recaptured."""
    cells: list[Cell]
    classified: tuple[float, float] = (0, 0)

    @property
    def counts(self) -> tuple[float, float, float]:
        return self.marked, sum(c for c, _ in self.sites.values()), sum(r for _, r in self.sites.values())


def estimate(tables: Tables, settings: MarkRecaptureSettings, context: Context) -> Result:
    tags = tables["tags"]
    require_known((*settings.removed_at, *settings.unused_sites), tags.distinct("site"), "A list of sites")
    rows: list[dict[str, Any]] = []
    tests, strata, messages = [], [], list[Message]()
    for index, year in enumerate(tags.years):
        context.progress.update(index / len(tags.years), str(year))
        own = tags.where("year", year)
        rows.append({"site": settings.name, "year": year})
        try:
            parts = {name: _experiment(own.where("stratum", name), settings) for name in dict.fromkeys(own["stratum"])}
            if len(parts) > 1 and None in parts:
                raise FishwheelError("some rows have a stratum and some do not.")
            whole = _pooled(list(parts.values()))
            tests += _equal_marking(whole, year, context)
            rows[-1] |= dict(zip(("marked", "examined", "recaptured"), whole.counts, strict=True))
            if year not in settings.leave_out:
                found = {
                    name: _abundance(part, settings, context)
                    for name, part in (parts if settings.stratify else {None: whole}).items()
                }
                rows[-1] |= _total(list(found.values()), whole, settings)
                strata += _composition(year, parts, found) if len(found) > 1 else []
        except FishwheelError as error:
            messages.append(warning(f"No estimate for {year}: {error}"))
    done = [row for row in rows if "count" in row]
    if not done:
        raise FishwheelError(messages[0].text if messages else "Every year is left out.")

    text = caption(settings.name, period(tags.years))
    estimates = estimates_table(
        rows, "Abundance", caption("Abundance by mark-recapture", text), *TAGS.pick("marked", "examined", "recaptured")
    )
    result_tables = {
        "estimates": estimates,
        "equal_marking": Table.build(
            [
                YEAR,
                Column("chi2", "χ²", Unit.RATIO),
                Column("df", "df", Unit.WHOLE),
                Column("p_value", "p-value", Unit.P_VALUE),
                Column("small_cells", "Expected counts under 5", Unit.WHOLE),
                Column("p_simulated", "Simulated p-value", Unit.P_VALUE),
            ],
            tests,
            title="Equal marking",
            caption=caption("Test that the marked fraction is the same at every site", text),
        ),
        "bootstrap": Table.build(
            [
                YEAR,
                Column("mean", "Mean"),
                Column("sd", "SD"),
                Column("cv", "CV", Unit.PERCENT),
                Column("bias", "Relative bias", Unit.PERCENT, signed=True),
                Column("boot_lower", "Lower 95% limit"),
                Column("boot_upper", "Upper 95% limit"),
            ],
            done,
            title="Bootstrap",
            caption=caption("Parametric bootstrap of abundance", text),
        ),
        "strata": Table.build(
            [
                YEAR,
                TAGS["stratum"],
                Column("abundance", "Abundance"),
                COUNTS["se"],
                Column("share", "Share", Unit.PERCENT),
                Column("share_se", "SE of share", Unit.PERCENT),
            ],
            strata,
            title="Strata",
            caption=caption("Abundance and composition by stratum", text),
        ),
    }
    last = done[-1]
    return Result(
        [
            latest_headline(estimates),
            Headline(
                "CV", show(last["se"] / last["count"].value, Unit.PERCENT), f"{fish(last['recaptured'])} recaptures"
            ),
            Headline("Years", f"{len(done)} of {len(rows)}", period(tags.years)),
        ],
        [
            Quantity("abundance", f"Abundance in {last['year']}", last["count"].value),
            Quantity("abundance_se", "SE", last["se"]),
        ],
        result_tables,
        site_figures(estimates),
        [*messages, *_cautions(done, tests, settings)],
    )


def _experiment(rows: Table, settings: MarkRecaptureSettings) -> _Experiment:
    def one(name: str) -> float | None:
        if len(values := rows.distinct(name)) > 1:
            raise FishwheelError(
                f"its rows give {listed(map(fish, values))} as {rows.column(name).label.lower()}. Give one number."
            )
        return values[0] if values else None

    marked, deployed = one("marked"), one("deployed")
    if not marked:
        raise FishwheelError("the number of fish marked is missing or zero.")
    if deployed is not None and deployed < marked:
        raise FishwheelError(f"{fish(marked)} fish are marked but only {fish(deployed)} tags were deployed.")
    sampled = [
        row
        for row in rows
        if row["site"] not in settings.unused_sites
        and (row["site"] in settings.removed_at or (row["examined"], row["recaptured"]) != (None, None))
    ]
    sites = {}
    for row in sampled:
        if row["recaptured"] is None or (row["examined"] is None and row["site"] not in settings.removed_at):
            raise FishwheelError(
                f"{row.cell('examined').place} needs both the fish examined and the recaptures. Enter 0 for none."
            )
        if row["site"] in settings.removed_at:
            marked -= row["recaptured"]
        else:
            sites[row["site"]] = _sample(row, settings)
    cells = [row.cell(name) for row in rows for name in ("marked", "examined", "recaptured") if row[name] is not None]
    classified = [row for row in rows if row["classified"] and row["in_class"] is not None]
    return _Experiment(
        marked,
        deployed,
        sites,
        cells,
        (sum(r["in_class"] for r in classified), sum(r["classified"] for r in classified)),
    )


def _sample(row: Row, settings: MarkRecaptureSettings) -> tuple[float, float]:
    examined, recaptured = (
        row[n] - (0 if settings.include_outages else row[f"{n}_missed"] or 0) for n in ("examined", "recaptured")
    )
    examined *= 1 - settings.too_small
    if not 0 <= recaptured <= examined:
        raise FishwheelError(
            f"{row.cell('recaptured').place} has {fish(recaptured)} recaptures "
            f"among {fish(examined)} fish examined. Check both."
        )
    return examined, recaptured


def _pooled(parts: list[_Experiment]) -> _Experiment:
    sites: dict[str | None, tuple[float, float]] = {}
    for site, (examined, recaptured) in (item for part in parts for item in part.sites.items()):
        so_far = sites.get(site, (0, 0))
        sites[site] = so_far[0] + examined, so_far[1] + recaptured
    deployed = sum(part.deployed or 0 for part in parts) if all(part.deployed for part in parts) else None
    return _Experiment(
        sum(part.marked for part in parts), deployed, sites, [cell for part in parts for cell in part.cells]
    )


def _abundance(part: _Experiment, settings: MarkRecaptureSettings, context: Context) -> dict[str, Any]:
    marked, examined, recaptured = part.counts
    if recaptured > marked:
        raise FishwheelError(
            f"it has {fish(recaptured)} recaptures of {fish(marked)} marked fish. Check for fish counted twice."
        )
    if recaptured < (2 if settings.estimator == "minus-one" else 1):
        raise FishwheelError("it has too few recaptures. Add a sample, or pool the strata.")
    estimator, variance, working = _ESTIMATORS[settings.estimator]
    return {
        "abundance": float(estimator(*part.counts)),
        "variance": variance(*part.counts),
        "draws": estimators.bootstrap(estimator, *part.counts, part.deployed, settings.draws, context.rng),
        "working": working.format(M=fish(marked), C=fish(examined), R=fish(recaptured)),
        "recaptured": recaptured,
    }


def _total(parts: list[dict[str, Any]], whole: _Experiment, settings: MarkRecaptureSettings) -> dict[str, Any]:
    abundance, variance, draws = (
        np.sum([part[name] for part in parts], axis=0) for name in ("abundance", "variance", "draws")
    )
    lower, upper = (limit if math.isfinite(limit) else None for limit in percentile_limits(draws, 0.95))
    mean, sd = (draws.mean(), draws.std(ddof=1)) if np.isfinite(draws).all() else (np.nan, np.nan)
    marked, examined, recaptured = whole.counts
    limits: dict[str, Any] = normal_limits(abundance, math.sqrt(variance), least=marked + examined - recaptured)
    return {
        "count": calculated(abundance, " + ".join(part["working"] for part in parts) + ".", whole.cells),
        "se": math.sqrt(variance),
        **(
            {"lower": max(lower or 0, marked + examined - recaptured), "upper": upper}
            if settings.interval == "bootstrap" and upper
            else limits
        ),
        "mean": mean,
        "sd": sd,
        "cv": sd / abundance,
        "bias": abundance / mean - 1,
        "boot_lower": lower,
        "boot_upper": upper,
        "fewest": min(part["recaptured"] for part in parts),
    }


def _composition(
    year: int, parts: dict[str | None, _Experiment], found: dict[Any, dict[str, Any]]
) -> list[dict[str, Any]]:
    abundance, variance = ([stratum[name] for stratum in found.values()] for name in ("abundance", "variance"))
    shares = {name: ([float(name == other) for other in found], [0.0] * len(found)) for name in found}
    if all(part.classified[1] > 1 and part.classified[0] <= part.classified[1] for part in parts.values()):
        sampled = [(k / n, n) for k, n in (part.classified for part in parts.values())]
        shares["In the class, all strata"] = [p for p, _ in sampled], [p * (1 - p) / (n - 1) for p, n in sampled]
    rows = []
    for name, within in shares.items():
        share, share_variance = estimators.stratified_proportion(abundance, variance, *within)
        own = {"se": math.sqrt(found[name]["variance"])} if name in found else {}
        rows.append(
            {
                "year": year,
                "stratum": name,
                "abundance": share * sum(abundance),
                "share": share,
                "share_se": math.sqrt(share_variance),
                **own,
            }
        )
    return rows


def _equal_marking(whole: _Experiment, year: int, context: Context) -> list[dict[str, Any]]:
    counts = [[r for _, r in whole.sites.values()], [c - r for c, r in whole.sites.values()]]
    test = chi_square(counts) if whole.sites else None
    if test is None:
        return []
    simulated = simulated_p_value(counts, context.rng) if test.small_cells and np.sum(counts) < 1e9 else None
    return [{"year": year, "chi2": test.statistic, **test._asdict(), "p_simulated": simulated}]


def _cautions(
    done: list[dict[str, Any]], tests: list[dict[str, Any]], settings: MarkRecaptureSettings
) -> list[Message]:
    messages, years = [], {row["year"] for row in done}
    rejected = {test["year"] for test in tests if (test["p_simulated"] or test["p_value"]) < settings.alpha}
    if rejected & years:
        text = (
            f"The marked fraction differs between sites in {spans(rejected & years)}, so pooling may bias the estimate."
        )
        messages.append(warning(text, "Test the other two conditions with a recapture matrix, or leave the year out."))
    if settings.leave_out:
        why = f" The marked fraction differs between sites in {spans(rejected - years)}." * bool(rejected - years)
        messages.append(note(f"Left out: {spans(settings.leave_out)}.{why}"))
    if few := [row["year"] for row in done if row["fewest"] < _FEW_RECAPTURES]:
        messages.append(
            warning(f"Fewer than {_FEW_RECAPTURES} recaptures in {spans(few)}: the estimate may be badly biased.")
        )
    if small := [test["year"] for test in tests if test["p_simulated"]]:
        messages.append(
            note(f"Some expected counts are under 5 in {spans(small)}, so the test goes by its simulated p-value.")
        )
    return messages


METHOD = Method(
    "mark-recapture",
    "Mark-recapture",
    "Abundance by Chapman's or Petersen's estimator, pooled or stratified by sex or size.",
    Stage.EXPANSION,
    estimate,
    MarkRecaptureSettings,
    (Input("tags", "Tag data", (TAGS,), many=True),),
    {"estimates": COUNTS},
    subject="name",
    random=True,
    question="How many fish were there, from the share that carried marks?",
    account="Abundance was estimated from the numbers of fish marked, examined and recaptured, taking the population "
    "as closed. A χ² test checked that the marked fraction was the same at every recovery site.",
    citations=(SCHABERG_2012,),
    error_rule=as_separate_studies,
)
