"""Whether either event of a mark-recapture study selected fish by sex or length."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Bars, Figure, Layer, Line, Tone, year_axis
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.core.words import caption, listed, period, spans
from analysis.expansion.tagging.pooled.method import ALPHA
from analysis.expansion.tagging.selectivity import model as tests
from analysis.numerics.arrays import Array
from analysis.salmon.citations import SCHABERG_2012
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import FISH_SAMPLES, TAGS

_EVENTS = {
    "marked": "M",
    "m": "M",
    "tagged": "M",
    "examined": "C",
    "captured": "C",
    "c": "C",
    "recaptured": "R",
    "r": "R",
}
_SEXES = {"male": 0, "m": 0, "female": 1, "f": 1}
_STYLES: dict[str, Any] = {
    "M": ("Marked", Tone.MAIN, "solid"),
    "C": ("Examined", Tone.ACCENT, "dashed"),
    "R": ("Recaptured", Tone.INK, "dotted"),
}
_MOST_FISH = 100_000


@dataclass(frozen=True)
class SelectivitySettings:
    weighted: bool = setting(
        True,
        "Weight sites by passage",
        fields.Flag(),
        "Resample examined fish in proportion to each site's passage, from the tag data.",
    )
    shown_year: int | None = setting(None, "Year to explain", fields.YEAR, "It changes no test.", blank="the latest")
    alpha: float = setting(0.05, "Significance level", ALPHA, "A larger one finds selectivity more readily.")
    draws: int = setting(
        10_000, "Bootstrap draws", fields.Number(100, 1_000_000, whole=True), "For the weighting.", advanced=True
    )


@dataclass(frozen=True)
class _Samples:
    year: int
    trait: str
    classes: Array
    marked: Array
    recaptured: Array
    examined: dict[str | None, Array]


def examine(tables: Tables, settings: SelectivitySettings, context: Context) -> Result:
    fish = tables["samples"]
    tags = tables.get("tags")
    samples = list(
        filter(None, (_samples(fish.where("year", y), y, trait) for y in fish.years for trait in ("sex", "length")))
    )
    rows, messages, mixes = [], list[Message](), {}
    for index, sample in enumerate(samples):
        if not (sample.marked.any() and sample.recaptured.any() and sample.examined):
            messages.append(
                warning(f"No test of {sample.trait} in {sample.year}: it needs marked, examined and recaptured fish.")
            )
            continue
        passage = _passage(tags, sample) if settings.weighted and len(sample.examined) > 1 else None
        if settings.weighted and len(sample.examined) > 1 and not passage:
            messages.append(
                warning(
                    f"The {sample.trait} samples of {sample.year} were pooled unweighted: "
                    "the tag data lack a site's passage."
                )
            )
        part = context.progress.part(index / len(samples), (index + 1) / len(samples))
        row, mixes[sample.year, sample.trait] = _test(sample, passage, settings, Context("", context.rng, part))
        rows.append(row)
    if not rows:
        raise FishwheelError(messages[0].text if messages else "No fish has a sex or a length.")

    year = max((row["year"] for row in rows), key=lambda year: (year == settings.shown_year, year))
    shown = [row for row in rows if row["year"] == year]
    messages += [note(f"{year}, {row['trait']}: {row['advice']}") for row in shown]
    for case, text in (
        ("IV", "Both events selected, so stratify the estimate"),
        ("undecided", "The tests are undecided"),
    ):
        found = [
            f"{trait} in {spans(years)}"
            for trait in ("sex", "length")
            if (years := [r["year"] for r in rows if (r["case"], r["trait"]) == (case, trait)])
        ]
        messages += [warning(f"{text}: {listed(found)}.")] * bool(found)
    keys = [YEAR, Column("trait", "Trait", Unit.TEXT)]
    pairs = {"mr": "M–R", "cr": "C–R", "mc": "M–C"}
    table = Table.build(
        [
            *keys,
            *(Column(f"n_{event.lower()}", event) for event in "MCR"),
            *(
                c
                for key, label in pairs.items()
                for c in (
                    Column(f"statistic_{key}", label, Unit.FACTOR),
                    Column(f"p_{key}", f"p, {label}", Unit.P_VALUE),
                )
            ),
        ],
        rows,
        title="Tests",
        caption=caption(
            "Tests of selectivity among marked (M), examined (C) and recaptured (R) fish", period(fish.years)
        ),
        notes=(
            (
                "The statistic is χ² for sex and Kolmogorov-Smirnov's D for length. "
                "A weighted test gives the p-value of the mean statistic."
            ),
        ),
    )
    cases = Table.build(
        [
            *keys,
            Column("case", "Case", Unit.TEXT),
            Column("route", "By rule", Unit.TEXT),
            Column("advice", "What it means", Unit.TEXT),
        ],
        rows,
        title="Cases",
        caption=caption("What the selectivity tests call for", period(fish.years)),
        notes=("Cases I to IV and rules A to D are those of Schaberg et al. (2012). “Table” means the cases alone.",),
    )
    by_key = {(sample.year, sample.trait): sample for sample in samples}
    figures = (
        {"length": _length_figure(by_key[year, "length"], mixes[year, "length"])} if (year, "length") in mixes else {}
    )
    if sexes := [(by_key[key], mix) for key, mix in mixes.items() if key[1] == "sex"]:
        figures["sex"] = _sex_figure(sexes)
    verdicts = {"IV": "stratify", "undecided": "your decision"}
    return Result(
        [
            Headline(
                f"{row['trait'].title()}, {year}",
                "Undecided" if row["case"] == "undecided" else f"Case {row['case']}",
                verdicts.get(row["case"], "pool for abundance"),
            )
            for row in shown
        ],
        [
            Quantity(
                "to_stratify", "Tests that call for stratifying", sum(row["case"] == "IV" for row in rows), Unit.WHOLE
            )
        ],
        {"cases": cases, "tests": table},
        figures,
        messages,
    )


def _samples(fish: Table, year: int, trait: str) -> _Samples | None:
    counts = fish["fish"] if "fish" in fish.values else (1,) * len(fish)
    if None in counts:
        place = next(row for row in fish if row["fish"] is None).cell("fish").place
        raise FishwheelError(f"{place}: the number of fish is blank. Enter 0 if there were none.")
    rows = [(row, count) for row, count in zip(fish, counts, strict=True) if row[trait] is not None and count]
    if not rows:
        return None
    if sum(count for _, count in rows) > _MOST_FISH:
        raise FishwheelError(f"{year} has over {_MOST_FISH:,} fish. Give the fish sampled, and not the passage.")
    classes = np.array([0, 1] if trait == "sex" else sorted({row["length"] for row, _ in rows}), dtype=float)
    groups: dict[tuple[str, str | None], Array] = {}
    for row, count in rows:
        event, sex = _EVENTS.get(row["event"].lower() if row["event"] else ""), _SEXES.get(str(row["sex"]).lower())
        if event is None:
            raise FishwheelError(f"{row.cell('event').place}: the event must be marked, examined or recaptured.")
        if trait == "sex" and sex is None:
            raise FishwheelError(f"{row.cell('sex').place}: the sex must be male, female or blank.")
        at = sex if trait == "sex" else np.searchsorted(classes, row["length"])
        groups.setdefault((event, row["site"] if event == "C" else None), np.zeros(len(classes)))[at] += count
    empty = np.zeros(len(classes))
    examined = {site: found for (event, site), found in groups.items() if event == "C"}
    return _Samples(year, trait, classes, groups.get(("M", None), empty), groups.get(("R", None), empty), examined)


def _passage(tags: Table | None, sample: _Samples) -> list[float] | None:
    rows = [row for row in tags or () if row["year"] == sample.year]
    passage = [sum(row["examined"] or 0 for row in rows if row["site"] == site) for site in sample.examined]
    return passage if all(passage) and all(found.sum() >= 1 for found in sample.examined.values()) else None


def _test(
    sample: _Samples, passage: list[float] | None, settings: SelectivitySettings, context: Context
) -> tuple[dict[str, Any], Array]:
    """The three tests and their case, and the examined fish as they were weighted."""
    trait, sites, others = sample.trait, list(sample.examined.values()), {"cr": sample.recaptured, "mc": sample.marked}
    mix = np.sum(sites, axis=0)
    values = {key: float(tests.statistic(trait, mix, other)) for key, other in others.items()}
    if passage:
        sizes = tests.draw_sizes(sites, passage)
        mix = np.sum([site * size / site.sum() for site, size in zip(sites, sizes, strict=True)], axis=0)
        values, done = dict.fromkeys(others, 0.0), 0
        for drawn in tests.weighted_draws(sites, sizes, settings.draws, context.rng):
            values = {
                key: values[key] + tests.statistic(trait, drawn, other).sum() / settings.draws
                for key, other in others.items()
            }
            done += len(drawn)
            context.progress.update(done / settings.draws, f"{sample.year} {trait}")
    values["mr"] = float(tests.statistic(trait, sample.marked, sample.recaptured))
    n = {"m": sample.marked.sum(), "c": mix.sum(), "r": sample.recaptured.sum()}
    p = {key: tests.p_value(trait, value, n[key[0]], n[key[1]]) for key, value in values.items()}
    decision = tests.decide(p["mr"], p["cr"], p["mc"], n["m"], n["c"], n["r"], settings.alpha)
    row = {"year": sample.year, "trait": trait, **decision._asdict(), "advice": tests.explain(decision, trait)}
    return row | {
        f"{name}_{key}": value
        for name, found in (("n", n), ("statistic", values), ("p", p))
        for key, value in found.items()
    }, mix


def _length_figure(sample: _Samples, examined: Array) -> Figure:
    groups = {"M": sample.marked, "C": examined, "R": sample.recaptured}
    steps = np.repeat(sample.classes, 2)
    layers = [
        Line(steps, np.append(0, np.repeat(fish.cumsum() / fish.sum(), 2)[:-1]), *_STYLES[event])
        for event, fish in groups.items()
    ]
    text = f"Cumulative length distributions of marked, examined and recaptured fish, {sample.year}"
    return Figure(
        "Length", text, Axis("Length (mm)", Unit.WHOLE, from_zero=False), Axis("Cumulative share", Unit.PERCENT), layers
    )


def _sex_figure(samples: list[tuple[_Samples, Array]]) -> Figure:
    years = np.array([sample.year for sample, _ in samples])
    groups = {
        "M": [s.marked for s, _ in samples],
        "C": [mix for _, mix in samples],
        "R": [s.recaptured for s, _ in samples],
    }
    layers: list[Layer] = [
        Bars(years + 0.27 * offset, [fish[1] / fish.sum() for fish in found], _STYLES[event][0], tone, width=0.25)
        for (event, found), offset, tone in zip(
            groups.items(), (-1, 0, 1), (Tone.MAIN, Tone.ACCENT, Tone.THIRD), strict=True
        )
    ]
    text = caption("Share of females among marked, examined and recaptured fish", period(years))
    return Figure("Sex", text, year_axis(), Axis("Female", Unit.PERCENT), layers)


METHOD = Method(
    "selectivity",
    "Selectivity tests",
    "Whether marking or recapture favoured a sex or size, and whether the estimate must be stratified.",
    Stage.EXPANSION,
    examine,
    SelectivitySettings,
    (
        Input("samples", "Samples", (FISH_SAMPLES,), many=True),
        Input("tags", "Passage", (TAGS,), optional=True, many=True),
    ),
    random=True,
    question="Did the gear catch some sizes or one sex more than others?",
    account="Marked, examined and recaptured fish were compared by the Kolmogorov-Smirnov test for length and the χ² "
    "test for sex, to decide whether either sampling event was selective.",
    citations=(SCHABERG_2012,),
)
