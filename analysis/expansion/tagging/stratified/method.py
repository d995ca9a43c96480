"""Mark-recapture stratified by time or area: the three consistency tests, Darroch's estimator and the pooled one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Bars, ErrorBars, Figure, Points, Rule
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.origins import calculated
from analysis.core.result import Headline, Message, Quantity, Result, note, quantity_table, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, fish, fish_range
from analysis.core.words import listed
from analysis.expansion.estimates import estimates_table
from analysis.expansion.tagging.estimators import chapman, chapman_variance, petersen, petersen_variance
from analysis.expansion.tagging.pooled.method import ALPHA
from analysis.expansion.tagging.stratified.model import DarrochFit, fit_darroch
from analysis.numerics.arrays import Array
from analysis.numerics.contingency import chi_square
from analysis.numerics.intervals import lognormal_limits
from analysis.salmon.citations import DARROCH_1961
from analysis.salmon.kinds import COUNTS, RECAPTURES
from analysis.uncertainty.chain import as_separate_studies

_MOST_STRATA = 30


@dataclass(frozen=True)
class StratifiedSettings:
    pool_rows: str = setting(
        "", "Pool release strata", fields.Text(), "Strata to join, as in 1+2,3,4,5+6.", blank="none"
    )
    pool_columns: str = setting(
        "", "Pool recovery strata", fields.Text(), "Strata to join, as in 1,2,3,4,5+6.", blank="none"
    )
    year: int | None = setting(
        None, "Year", fields.YEAR, "Needed only for later analyses to use the estimate.", blank="not given"
    )
    passed_on: str = setting(
        "by-tests",
        "Estimate to pass on",
        fields.Choice({"by-tests": "As the tests advise", "darroch": "Darroch", "chapman": "Pooled Chapman"}),
        "The tests advise pooling unless all three are rejected.",
        advanced=True,
    )
    name: str = setting(
        "Mark-recapture", "Name of the estimate", fields.Text(), "What later analyses call it.", advanced=True
    )
    alpha: float = setting(0.05, "Significance level", ALPHA, "For the consistency tests.", advanced=True)


@dataclass(frozen=True)
class _Matrix:
    recaptures: Array
    never_seen: Array
    unmarked: Array
    rows: list[str]
    columns: list[str]


def estimate(tables: Tables, settings: StratifiedSettings, context: Context) -> Result:
    matrix = _pooled(_matrix(tables["matrix"]), settings)
    m = matrix.recaptures
    counts = m.sum() + matrix.never_seen.sum(), m.sum() + matrix.unmarked.sum(), m.sum()
    if not m.any():
        raise FishwheelError("There are no recaptures, so there is no estimate.")
    pooled, pooled_se = float(chapman(*counts)), math.sqrt(chapman_variance(*counts))
    tests = _consistency(matrix, settings.alpha)
    stratify = len(tests) == 3 and all(test["rejected"] == "yes" for test in tests)
    fit, names, messages = _darroch(matrix)
    abundance, se = (fit.abundance, fit.se) if fit else (math.nan, math.nan)
    if stratify:
        messages.append(note("All three consistency tests are rejected, so use Darroch's estimate."))
    else:
        messages.append(note("At least one condition for pooling is not rejected, so the pooled estimate may be used."))
    if any(test["small_cells"] for test in tests):
        messages.append(note("Some expected counts are under 5, so the tests' p-values are approximate."))

    quantities = [
        Quantity("abundance", "Darroch estimate", abundance),
        Quantity("abundance_se", "SE", se),
        Quantity("chapman", "Pooled Chapman estimate", pooled),
        Quantity("chapman_se", "SE of Chapman", pooled_se),
        Quantity("petersen", "Pooled Petersen estimate", petersen(*counts)),
        Quantity("petersen_se", "SE of Petersen", math.sqrt(petersen_variance(*counts))),
        *(
            Quantity(name, name.title(), n)
            for name, n in zip(("marked", "examined", "recaptured"), counts, strict=True)
        ),
    ]
    use_darroch = settings.passed_on == "darroch" or (settings.passed_on == "by-tests" and stratify)
    chosen, chosen_se = (abundance, se) if use_darroch else (pooled, pooled_se)
    entry = calculated(
        chosen,
        f"The {'Darroch' if use_darroch else 'pooled Chapman'} estimate.",
        (row.cell("fish") for row in tables["matrix"]),
    )
    limits = lognormal_limits(chosen, chosen_se) if math.isfinite(chosen) else {}
    passed = [{"site": settings.name, "year": settings.year, "count": entry, "se": chosen_se, **limits}]
    result_tables = {
        "summary": quantity_table(quantities, "Estimates", "Stratified and pooled estimates of abundance"),
        "tests": Table.build(
            [
                Column("condition", "Condition", Unit.TEXT),
                Column("chi2", "χ²", Unit.RATIO),
                Column("df", "df", Unit.WHOLE),
                Column("p_value", "p-value", Unit.P_VALUE),
                Column("rejected", "Rejected", Unit.TEXT),
            ],
            tests,
            title="Consistency tests",
            caption="Tests of the three conditions, any one of which allows pooling",
        ),
        "matrix": _matrix_table(matrix),
        "estimates": estimates_table(passed if settings.year else [], "Abundance", "", title=""),
    }
    found = {"Pooled Chapman": (pooled, pooled_se), **({"Darroch": (abundance, se)} if fit else {})}
    figures = {"estimates": _comparison(found)}
    if fit:
        result_tables["strata"] = _strata_table(matrix, fit)
        layers = [
            Bars(range(len(names)), fit.probabilities, "By stratum", width=0.6),
            Rule("y", float(np.average(fit.probabilities, weights=fit.by_stratum)), "Overall"),
        ]
        axes = Axis("Stratum", from_zero=False, names=names), Axis("Capture probability", Unit.PERCENT)
        figures = {"strata": Figure("Strata", "Capture probability by stratum", *axes, layers), **figures}  # type: ignore[arg-type]
    headlines = [
        Headline(name, fish(value), f"95% interval {fish_range(*lognormal_limits(value, error).values())}")
        for name, (value, error) in reversed(found.items())
    ]
    advice = Headline(
        "The tests advise",
        "Darroch" if stratify else "Pooling",
        f"{sum(t['rejected'] == 'yes' for t in tests)} of {len(tests)} rejected",
    )
    return Result([*headlines, advice], quantities, result_tables, figures, messages)


def _matrix(table: Table) -> _Matrix:
    s, t = (max(table.distinct(name), default=0) for name in ("release", "recovery"))
    if not (1 <= s <= _MOST_STRATA and 1 <= t <= _MOST_STRATA):
        raise FishwheelError(f"The matrix needs from 1 to {_MOST_STRATA} release strata, and as many recovery strata.")
    cells = np.full((s + 1, t + 1), np.nan)
    totals, rows, columns = [], [str(n + 1) for n in range(s)], [str(n + 1) for n in range(t)]
    for row in table:
        fate, release, recovery = row["fate"].lower(), row["release"], row["recovery"]
        places = {
            "recaptured": (release, recovery),
            "never seen": (release, t + 1),
            "marked": (release, t + 1),
            "unmarked": (s + 1, recovery),
        }
        if fate not in places or not all(places[fate]):
            raise FishwheelError(
                f"{row.cell('fate').place}: the fate must be {listed(places, 'or')}, with its strata numbered from 1."
            )
        cells[places[fate][0] - 1, places[fate][1] - 1] = np.nan if row["fish"] is None else row["fish"]
        if fate == "marked":
            totals.append(release - 1)
        if release and row["release_name"]:
            rows[release - 1] = row["release_name"]
        if recovery and row["recovery_name"]:
            columns[recovery - 1] = row["recovery_name"]
    cells[s, t] = 0
    for i, j in np.argwhere(np.isnan(cells))[:1]:
        where = f"release stratum {i + 1}" if i < s else "the unmarked catch"
        where += f", recovery stratum {j + 1}" if j < t else ", marks not recovered"
        raise FishwheelError(f"The matrix has no number for {where}. Enter 0 if there were none.")
    for i in totals:
        if cells[i, :t].sum() > cells[i, t]:
            raise FishwheelError(
                f"Release stratum {rows[i]} has {fish(cells[i, :t].sum())} recaptures "
                f"of {fish(cells[i, t])} marked fish. Check both."
            )
        cells[i, t] -= cells[i, :t].sum()
    return _Matrix(cells[:s, :t], cells[:s, t], cells[s, :t], rows, columns)


def _pooled(matrix: _Matrix, settings: StratifiedSettings) -> _Matrix:
    rows, row_names = _joins(settings.pool_rows, matrix.rows, "release")
    columns, column_names = _joins(settings.pool_columns, matrix.columns, "recovery")
    return _Matrix(
        rows @ matrix.recaptures @ columns.T,
        rows @ matrix.never_seen,
        columns @ matrix.unmarked,
        row_names,
        column_names,
    )


def _joins(text: str, names: list[str], role: str) -> tuple[Array, list[str]]:
    """A matrix that adds up the strata to be joined. One that is not mentioned stays on its own."""
    parts = [[word.strip() for word in part.split("+")] for part in text.split(",") if part.strip()]
    words = [word for part in parts for word in part]
    if not all(word.isdecimal() and 1 <= int(word) <= len(names) for word in words) or len(set(map(int, words))) < len(
        words
    ):
        raise FishwheelError(
            f"Cannot pool “{text}”. Name each {role} stratum, from 1 to {len(names)}, at most once, as in 1+2,3."
        )
    groups = [sorted(int(word) - 1 for word in part) for part in parts]
    groups = sorted(groups + [[n] for n in range(len(names)) if n + 1 not in map(int, words)])
    return np.array([np.isin(np.arange(len(names)), group) for group in groups], dtype=float), [
        "+".join(names[n] for n in group) for group in groups
    ]


def _consistency(matrix: _Matrix, alpha: float) -> list[dict[str, Any]]:
    m = matrix.recaptures
    conditions = {
        "Marked fish mix completely": np.column_stack([m, matrix.never_seen]),
        "Equal capture in the first event": [m.sum(axis=0), matrix.unmarked],
        "Equal capture in the second event": [m.sum(axis=1), matrix.never_seen],
    }
    return [
        {
            "condition": name,
            "chi2": test.statistic,
            **test._asdict(),
            "rejected": "yes" if test.p_value < alpha else "no",
        }
        for name, counts in conditions.items()
        if (test := chi_square(counts))  # type: ignore[arg-type]
    ]


def _darroch(matrix: _Matrix) -> tuple[DarrochFit | None, list[str], list[Message]]:
    m, role, names, margins = matrix.recaptures, "release", matrix.rows, (matrix.never_seen, matrix.unmarked)
    messages, other, others = [], "recovery", matrix.columns
    if m.shape[0] > m.shape[1]:  # the model is the same with the two events exchanged
        other, others = "release", matrix.rows
        m, role, names, margins = m.T, "recovery", matrix.columns, margins[::-1]
        messages.append(
            note("With more release than recovery strata, the capture probabilities are the second event's.")
        )
    if np.linalg.matrix_rank(m) < len(m) or (margins[1][m.sum(axis=0) == 0] > 0).any():
        return None, names, [warning(f"There is no Darroch estimate: {_why_singular(matrix, m, role, names)}")]
    fit = fit_darroch(m, *margins)
    if not fit.converged or not math.isfinite(fit.se):
        return (
            None,
            names,
            [warning("There is no Darroch estimate: the fit did not settle.", "Pool the strata with few recaptures.")],
        )
    if certain := [name for name, p in zip(names, fit.probabilities, strict=True) if p > 0.999]:
        text = f"The capture probability of {role} stratum {listed(certain)} is held at 100%, so the model does not fit"
        messages.append(warning(f"{text} and the SE is too small.", "Pool it with a neighbour."))
    elif certain := [name for name, p in zip(others, fit.other_probabilities, strict=True) if p > 0.999]:
        text = f"The data imply a capture probability of 100% or more in {other} stratum {listed(certain)}"
        messages.append(warning(f"{text}, so Darroch's estimate cannot be trusted.", "Pool it with a neighbour."))
    elif (df := m.shape[1] - m.shape[0]) and chdtrc(df, fit.deviance) < 0.05:
        messages.append(
            warning(f"The model fits poorly (deviance {fit.deviance:.1f} on {df} df).", "Try another pooling.")
        )
    if fit.se > 0.5 * fit.abundance:
        messages.append(
            warning("The strata are nearly alike, so Darroch's estimate is unstable.", "Pool more of them.")
        )
    return fit, names, messages


def _why_singular(matrix: _Matrix, m: Array, role: str, names: list[str]) -> str:
    for kind, labels, totals in (
        ("release", matrix.rows, matrix.recaptures.sum(axis=1)),
        ("recovery", matrix.columns, matrix.recaptures.sum(axis=0)),
    ):
        if empty := [label for label, total in zip(labels, totals, strict=True) if not total]:
            return f"{kind} stratum {listed(empty)} has no recaptures. Pool it with a neighbour."
    weights = np.abs(np.linalg.svd(m)[0][:, -1])
    alike = [name for name, weight in zip(names, weights, strict=True) if weight > 1e-8]
    return (
        f"the matrix is singular, because {role} strata {listed(alike)} have the same pattern of recaptures. Pool them."
    )


def _strata_table(matrix: _Matrix, fit: DarrochFit) -> Table:
    events = [("Release", matrix.rows), ("Recovery", matrix.columns)]
    (event, names), (other, other_names) = events[::-1] if len(matrix.rows) > len(matrix.columns) else events
    rows = [(event, *row) for row in zip(names, fit.probabilities, fit.by_stratum, strict=True)]
    rows += [(other, name, p, None) for name, p in zip(other_names, fit.other_probabilities, strict=True) if p > 0]
    columns = [
        Column("event", "Event", Unit.TEXT),
        Column("stratum", "Stratum", Unit.TEXT),
        Column("probability", "Capture probability", Unit.PERCENT),
        Column("abundance", "Abundance"),
    ]
    text = "Capture probability and abundance by stratum"
    return Table.from_columns(columns, list(zip(*rows, strict=True)), title="Strata", caption=text)


def _matrix_table(matrix: _Matrix) -> Table:
    columns = [Column(f"recovery_{number}", name, Unit.AMOUNT) for number, name in enumerate(matrix.columns, 1)]
    return Table.from_columns(
        [Column("release", "Release stratum", Unit.TEXT), *columns, Column("never_seen", "Never seen", Unit.AMOUNT)],
        [[*matrix.rows, "Unmarked"], *np.vstack([matrix.recaptures, matrix.unmarked]).T, [*matrix.never_seen, None]],
        title="Matrix",
        caption="Recaptures by release and recovery stratum, as pooled",
    )


def _comparison(found: dict[str, tuple[float, float]]) -> Figure:
    limits = [lognormal_limits(*pair) for pair in found.values()]
    x = range(len(found))
    return Figure(
        "Estimates",
        "Abundance with 95% intervals, by estimator",
        Axis("", from_zero=False, names=list(found)),
        Axis("Abundance (fish)"),
        [
            ErrorBars(x, [pair["lower"] for pair in limits], [pair["upper"] for pair in limits]),
            Points(x, [value for value, _ in found.values()]),
        ],
    )


METHOD = Method(
    "stratified-petersen",
    "Stratified mark-recapture",
    "Darroch's estimate from a recapture matrix, with the tests of whether pooling would do.",
    Stage.EXPANSION,
    estimate,
    StratifiedSettings,
    (Input("matrix", "Recapture matrix", (RECAPTURES,)),),
    {"estimates": COUNTS},
    subject="name",
    question="How many fish were there, if the chance of capture changed with time or place?",
    account="Abundance was estimated from the matrix of recaptures by maximum likelihood, and by the pooled Chapman "
    "estimator. Three χ² tests checked the conditions for pooling.",
    citations=(DARROCH_1961,),
    error_rule=as_separate_studies,
)
