"""Each year's harvest over all fisheries."""

from collections import defaultdict

from analysis.core.messages import Message, warning
from analysis.core.table import Cell, Table
from analysis.core.words import in_a_sentence, spans


def harvest_by_year(harvest: Table) -> tuple[dict[int, list[Cell]], list[Message]]:
    """The catches of each year that has any, and a warning that names the fisheries missing from them."""
    by_year, reported = defaultdict(list), defaultdict[str, set[int]](set)
    for row in harvest:
        own = reported[row["fishery"] or "harvest"]
        if row["harvest"] is not None:
            by_year[row["year"]].append(row.cell("harvest"))
            own.add(row["year"])
    missing = {in_a_sentence(name): by_year.keys() - years for name, years in reported.items()}
    gaps = [f"{name} in {spans(years)}" for name, years in missing.items() if years]
    more = f"; and {len(gaps) - 3} more" * (len(gaps) > 3)
    text = f"Unknown catches ({'; '.join(gaps[:3])}{more}) were omitted from the harvest and the run."
    return dict(sorted(by_year.items())), [warning(text, "Enter 0 or fill the gaps.")] * bool(gaps)
