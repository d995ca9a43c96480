"""An imported table as analyses should see it. The table that the biologist edits is left as it was written.

A zero that the rest of its row contradicts stands for a value that is not known, and a count that its note calls
incomplete is a minimum. Each comes with a caution.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from analysis.core.messages import Message, warning
from analysis.core.subjects import stock_column, year_column
from analysis.core.table import Cell, Row, Table
from analysis.core.words import spans
from analysis.salmon.ages import ages_in
from analysis.salmon.kinds import BROODS, COUNTS, HARVEST, RUNS, RUNS_BY_AGE, SPAWNERS_RECRUITS, SURVEYS
from analysis.salmon.minima import as_minimum
from analysis.salmon.remarks import says_harvest_incomplete, says_minimum, says_unknown

# The column that a row's note is taken to be about: the first of these that it has a number in.
_COUNTED_IN = {
    SURVEYS: ("count",),
    COUNTS: ("count",),
    RUNS: ("escapement", "run"),
    RUNS_BY_AGE: ("escapement",),
    BROODS: ("spawners",),
    SPAWNERS_RECRUITS: ("spawners",),
    HARVEST: (),
}
# Harvest and escapement may be rounded apart from their run.
_ROUNDING = 0.02
_ZeroRule = tuple[str, Callable[[Row], bool], str]


def vetted(table: Table) -> Table:
    if table.kind not in _COUNTED_IN:
        return table
    cautions: list[Message] = []
    for name, contradicted, why in (*_noted_zeros(table), *_contradicted_zeros(table)):
        zeros = [Row(table, at) for at, value in enumerate(table[name]) if value == 0]
        if rows := [row for row in zeros if contradicted(row)]:
            cautions += _about(rows, f"{table.kind[name].label} is 0 in {{}}, though {why}, so it was read as unknown.")
            table = table.with_values({(row.index, name): None for row in rows})
    if cells := [cell for row in table if (cell := _count_in(row)) and any(map(says_minimum, _notes(cell)))]:
        origins = {name: list(column) for name, column in table.origins.items()}
        for cell in cells:
            origins[cell.name][cell.row] = as_minimum(cell).origin
        table = replace(table, origins=origins)
        cautions += _about([Row(table, cell.row) for cell in cells], "The count is a minimum in {}, as its note says.")
    if table.has("harvest"):
        short = [
            row
            for row in table
            if row["harvest"] and any(_short_harvest(row.cell(name)) for name in ("harvest", "note"))
        ]
        cautions += _about(short, "The harvest is incomplete in {}, as its note says, so the run is too low.")
    return replace(table, cautions=(*table.cautions, *cautions)) if cautions else table


def _count_in(row: Row) -> Cell | None:
    return next((row.cell(name) for name in _COUNTED_IN[row.table.kind] if row[name] is not None), None)


def _notes(cell: Cell) -> tuple[object, object]:
    """Its own footnote or reason, and its row's note."""
    return cell.origin and cell.origin.note, Row(cell.table, cell.row)["note"]


def _short_harvest(cell: Cell) -> bool:
    """The harvest's own footnote need not name it, and nor need a note in a table of nothing else."""
    if cell.name == "note":
        return says_harvest_incomplete(cell.value) or (cell.table.kind is HARVEST and says_minimum(cell.value))
    footnote = cell.name == "harvest" and _notes(cell)[0]
    return says_minimum(footnote) or says_harvest_incomplete(footnote)


def _noted_zeros(table: Table) -> Iterator[_ZeroRule]:
    def noted(name: str) -> Callable[[Row], bool]:
        of_harvest = name == "harvest" if table.kind is RUNS else None
        return lambda row: any(says_unknown(note, of_harvest) for note in _notes(row.cell(name)))

    for name in (*_COUNTED_IN[table.kind], "harvest"):
        if name in table.values:
            yield name, noted(name), "its note says that it is not known"


def _contradicted_zeros(table: Table) -> list[_ZeroRule]:
    def fish(row: Row, *names: str) -> float:
        return sum(value for name in names if isinstance(value := row[name], float))

    def leaves_fish(part: str) -> Callable[[Row], bool]:
        return lambda row: row[part] is not None and fish(row, part) < (1 - _ROUNDING) * fish(row, "run")

    if table.kind is RUNS:
        return [
            ("run", lambda row: fish(row, "escapement", "harvest") > 0, "fish were counted or caught"),
            ("escapement", leaves_fish("harvest"), "the run is more than the harvest"),
            ("harvest", leaves_fish("escapement"), "the run is more than the escapement"),
        ]
    if table.kind in (BROODS, SPAWNERS_RECRUITS):
        return [("spawners", lambda row: fish(row, "recruits", *ages_in(table)) > 0, "those broods had offspring")]
    if table.kind is COUNTS:
        return [("count", lambda row: fish(row, "partial") > 0, "a partial count saw fish")]
    return []


def _about(rows: list[Row], sentence: str) -> Iterator[Message]:
    """One caution for each stock or site, with its years in the sentence."""
    years = defaultdict(list)
    for row in rows:
        year = row[name] if (name := year_column(row.table)) else getattr(row.cells().get("date"), "value", None)
        if isinstance(year := getattr(year, "year", year), int):
            years[row[stock_column(row.table)] or ""].append(year)
    for site, own in years.items():
        table = rows[0].table
        at_a_site = stock_column(table) == "site"
        text = sentence.format(f"{spans(own)} at {site}" if site and at_a_site else spans(own))
        text = f"{site}: {text}" if site and not at_a_site else text
        yield warning(text, site=site, years=tuple(own), source=table.title or table.kind.title)
