"""Ages joined into fewer classes."""

from collections import defaultdict
from typing import Any

from analysis.core.errors import FishwheelError
from analysis.core.origins import calculated
from analysis.core.table import Table
from analysis.salmon.ages import ages_in, in_age_order, total_age
from analysis.salmon.composition import single_ages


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
    kept = [column for column in samples.columns if column.name not in ages_in(samples)]
    return Table.build([*kept, *samples.kind.pick(*in_age_order(members))], rows, samples.kind)
