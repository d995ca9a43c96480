"""The run's ages from separate samples of harvest and escapement, and ages joined into fewer classes."""

from collections import defaultdict
from typing import Any

from analysis.core.ages import in_age_order, total_age
from analysis.core.broods import whole_runs
from analysis.core.composition import age_composition, single_ages
from analysis.core.errors import FishwheelError
from analysis.core.kinds import AGES
from analysis.core.method import choose
from analysis.core.origins import calculated
from analysis.core.result import Message
from analysis.core.table import Table
from analysis.core.words import spans


def in_total_ages(samples: Table, youngest: int | None, oldest: int | None) -> Table:
    """European ages added into total ages, and those outside the limits into the nearest within them."""
    if youngest and oldest and youngest > oldest:
        raise FishwheelError("The youngest age is above the oldest.")
    members = defaultdict(list)
    for column in single_ages(samples):
        age = total_age(column) or 0
        members[f"age_{min(max(age, youngest or age), oldest or age)}"].append(column)
    rows = []
    for row in samples:
        entries: dict[str, Any] = row.cells()
        for name, columns in members.items():
            cells = [row.cell(column) for column in columns if row[column] is not None]
            working = " + ".join(cell.text for cell in cells)
            entries[name] = calculated(sum(cell.value for cell in cells), f"{working}.", cells) if cells else None
        rows.append(entries)
    kept = [column for column in samples.columns if column.name not in samples.age_columns]
    return Table.build([*kept, *samples.kind.pick(*in_age_order(members))], rows, samples.kind)


def weighted_by_part(
    runs: Table, samples: Table, sources: dict[str, str], *, fill: bool, least_sample: float
) -> tuple[Table, list[Message]]:
    """Each year's proportions as the mean of the two parts', weighted by their fish. `sources` names their samples."""
    years = [row for row in whole_runs(runs) if None not in (row["escapement"], row["harvest"])]
    shares, messages = {}, []
    for part, source in sources.items():
        own = choose(samples, "source", source, f"source of {part} ages")[1]
        found = age_composition(own, [row["year"] for row in years if row[part]], fill=fill, least_sample=least_sample)
        shares[part] = {row["year"]: row for row in found.table}
        messages += [message._replace(text=f"{source}: {message.text}") for message in found.messages]
    if lacking := set(runs.years) - {row["year"] for row in years}:
        messages.append(Message("note", f"Escapement and harvest are not both known in {spans(lacking)}."))
    ages, rows = [age for age in single_ages(samples) if samples.has(age)], []
    for row in years:
        parts = [part for part in sources if row[part]]
        if parts and all(row["year"] in shares[part] for part in parts):
            rows.append({"year": row["year"]})
            for age in ages:
                pairs = [
                    (row.cell(p), shares[p][row["year"]].cell(age))
                    for p in parts
                    if age in shares[p][row["year"]].table.values
                ]
                share = sum(a.value * b.value for a, b in pairs) / sum(row[part] for part in parts)
                working = " + ".join(f"{a.name} {a.text} × {b.text}" for a, b in pairs)
                cells = [cell for pair in pairs for cell in pair]
                rows[-1][age] = calculated(share, f"({working or 0}) over the run.", cells, cells[1::2])
    return Table.build(AGES.pick("year", *ages), rows, AGES), messages
