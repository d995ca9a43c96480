"""Which radio-tagged fish entered the marked population (Schaberg et al. 2012, step 1)."""

from collections import Counter
from dataclasses import dataclass

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Bars, Figure, Tone
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result, warning
from analysis.core.settings import setting
from analysis.core.table import Row, Table
from analysis.core.units import Unit
from analysis.core.words import caption, counted, listed, period
from analysis.salmon.citations import SCHABERG_2012
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import TAG_RECORDS, TAGS

_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")


@dataclass(frozen=True)
class FateSettings:
    least_days: float = setting(
        7,
        "Must stay more than (days)",
        fields.Number(0, 365),
        "A fish logged upstream for no longer than this is not marked.",
    )
    least_length: float | None = setting(
        None, "Least length (mm)", fields.Number(0, 3000), "Shorter fish are left out of the study.", blank="any"
    )
    entry_wins: bool = setting(
        True,
        "Entry wins a conflict",
        fields.Flag(),
        "A fish that meets a rule for entry and one against counts as marked.",
    )


def assign(tables: Tables, settings: FateSettings, context: Context) -> Result:
    records = tables["records"]
    fates = [_fate(row, settings) for row in records]
    by_fish = Table.build(
        [
            *TAG_RECORDS.pick("year", "tag"),
            Column("fate", "Fate", Unit.TEXT),
            Column("marked", "Marked", Unit.TEXT),
            Column("conflict", "Conflict", Unit.TEXT),
        ],
        (
            {**row.cells(), "fate": fate, "marked": "yes" if marked else "no", "conflict": "yes" if conflict else None}
            for row, (fate, marked, conflict) in zip(records, fates, strict=True)
        ),
    )
    rows = []
    for year in records.years:
        own = [row for row in by_fish if row["year"] == year and row["fate"] != "Too short"]
        marked = [row.cell("tag") for row in own if row["marked"] == "yes"]
        rows.append(
            {
                "year": year,
                "deployed": len(own),
                "marked": calculated(len(marked), "Tags that entered the marked population.", marked),
            }
        )
    years = period(records.years)
    tags = Table.build(
        TAGS.pick("year", "deployed", "marked"),
        rows,
        TAGS,
        title="Marked fish",
        caption=caption("Tags deployed and fish marked", years),
    )
    tally = Counter(zip(by_fish["year"], by_fish["marked"], by_fish["fate"], strict=True))
    summary = Table.build(
        [YEAR, by_fish.column("fate"), by_fish.column("marked"), Column("fish", "Fish", Unit.WHOLE)],
        (
            {"year": year, "marked": marked, "fate": fate, "fish": n}
            for (year, marked, fate), n in sorted(tally.items())
        ),
        title="Fates",
        caption=caption("Fates of radio-tagged fish", years),
    )
    conflicts = [f"{row['tag']} ({row['year']})" for row in by_fish if row["conflict"]]
    verdict = "marked" if settings.entry_wins else "not marked"
    marked_fish, deployed = tags.numbers("marked"), tags.numbers("deployed")
    return Result(
        [
            Headline(f"Marked in {records.years[-1]}", f"{marked_fish[-1]:,.0f}", f"of {deployed[-1]:,.0f} tagged"),
            Headline("Conflicts", str(len(conflicts)), f"counted as {verdict}"),
        ],
        [
            Quantity("marked", "Fish marked", marked_fish.sum(), Unit.WHOLE),
            Quantity("conflicts", "Conflicts", len(conflicts), Unit.WHOLE),
        ],
        {"tags": tags, "fates": summary, "fish": by_fish},
        {"fates": _figure(summary)},
        [
            warning(
                f"The rules conflict for {counted(len(conflicts), 'tag')}, counted as {verdict}: {listed(conflicts)}."
            )
        ]
        * bool(conflicts),
    )


def _figure(summary: Table) -> Figure:
    tally = Counter[tuple[str, str]]()
    for row in summary:
        tally[row["marked"], row["fate"]] += row["fish"]
    fates = sorted(tally, reverse=True)
    layers = [
        Bars([fates.index(key) for key in own], [tally[key] for key in own], label, tone, width=0.6)
        for marked, label, tone in (("yes", "Marked", Tone.MAIN), ("no", "Not marked", Tone.ACCENT))
        if (own := [key for key in fates if key[0] == marked])
    ]
    axis = Axis("Fate", from_zero=False, names=[fate for _, fate in fates])
    return Figure("Fates", summary.caption, axis, Axis("Tagged fish", Unit.WHOLE), layers)


def _fate(row: Row, settings: FateSettings) -> tuple[str, bool, bool]:
    """The fate, whether the fish is marked, and whether the rules conflict."""
    if settings.least_length and row["length"] is not None and row["length"] < settings.least_length:
        return "Too short", False, False
    logged, flown = (_word(row, name, (*_YES, *_NO)) in _YES for name in ("upstream_station", "aerial_upstream"))
    caught = _word(row, "harvested", ("above", "below", *_NO))
    if logged and row["days_upstream"] is None and not (flown or caught == "above"):
        raise FishwheelError(
            f"{row.cell('upstream_station').place}: tag {row['tag']} was logged upstream but has no days upstream."
        )
    logged = logged or (row["upstream_station"] is None and bool(row["days_upstream"]))
    stayed = logged and (row["days_upstream"] or 0) > settings.least_days
    brief = logged and not stayed and row["days_upstream"] is not None
    entry = (
        "Stayed upstream"
        if stayed
        else "Seen from the air"
        if flown
        else "Caught upstream"
        if caught == "above"
        else ""
    )
    against = "Caught downstream" if caught == "below" else "Upstream only briefly" if brief else ""
    marked = bool(entry) and (settings.entry_wins or not against)
    return entry if marked else against or "Never found upstream", marked, bool(entry and against)


def _word(row: Row, name: str, allowed: tuple[str, ...]) -> str:
    word = (row[name] or "no").lower()
    if word not in allowed:
        cell = row.cell(name)
        raise FishwheelError(
            f"{cell.place}: {cell.label} is “{row[name]}”. Write {allowed[0]}, {'below, ' * ('below' in allowed)}or no."
        )
    return word


METHOD = Method(
    "tag-fates",
    "Telemetry fates",
    "Which radio-tagged fish entered the marked population, and why the others did not.",
    Stage.EXPANSION,
    assign,
    FateSettings,
    (Input("records", "Telemetry records", (TAG_RECORDS,), many=True),),
    {"tags": TAGS},
    question="Which radio-tagged fish count as marked?",
    account="Each radio-tagged fish was counted as marked or not, from its tracking and capture records.",
    citations=(SCHABERG_2012,),
)
