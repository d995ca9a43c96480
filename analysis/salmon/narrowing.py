"""The part of a table that is one stock's: some of its rows, under a name or kind that the next analysis can read."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from analysis.core.checks import require_sound
from analysis.core.origins import calculated
from analysis.core.subjects import of_stock, year_column
from analysis.core.table import Row, Table
from analysis.salmon.ages import ages_in
from analysis.salmon.broods import as_broods
from analysis.salmon.kinds import AGES, COUNTS, COVARIATES, HARVEST, KINDS, SPAWNERS_RECRUITS

NAMED_BY = {HARVEST: "fishery", AGES: "source", COVARIATES: "name"}


@dataclass(frozen=True)
class Narrowing:
    stock: str = ""
    """What the table calls the stock. In a table of counts, that is a site."""
    names: tuple[str, ...] = ()
    """The fisheries, age samples or predictors to keep; all if none is given."""
    called: str = ""
    """Another name for the site or fishery, to tell it from one in another table."""
    mixed: bool = False
    """Keeps only the catches that name no stock."""
    owner: str = ""
    """The stock to credit the rows to, where several are reconstructed or fitted together."""
    first: int | None = None
    last: int | None = None
    line: str = "all"
    """`odd` or `even` keeps the years of one line of pink salmon."""
    kind: str = ""
    """`counts` takes a table's escapement alone, `ages` takes its fish at age as proportions, and `spawner-recruit`
    adds its broods up."""
    share: float = 1
    """How much of each catch to take."""

    def __bool__(self) -> bool:
        return self != Narrowing()

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value != getattr(Narrowing, name)}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "Narrowing":
        texts = {name: str(saved[name]) for name in ("stock", "called", "owner", "line", "kind") if name in saved}
        first, last = (None if saved.get(name) is None else int(saved[name]) for name in ("first", "last"))
        if texts.get("kind", "") not in ("", COUNTS.name, AGES.name, SPAWNERS_RECRUITS.name):
            raise ValueError(saved)
        names = tuple(map(str, saved.get("names", ())))
        return cls(
            names=names,
            mixed=bool(saved.get("mixed")),
            first=first,
            last=last,
            share=float(saved.get("share", 1)),
            **texts,
        )

    def apply(self, whole: Table) -> Table:
        if not self:
            return whole
        table = self.rows_of(whole)
        # Other results keep the names of their sites.
        if whole.recipe is None or whole.kind in (HARVEST, AGES) or self.kind == SPAWNERS_RECRUITS.name:
            table = self._relabelled(table)
        if self.share != 1:
            table = _share_of(table, self.share)
        return replace(table, narrowing=self, whole=whole)

    def rows_of(self, whole: Table) -> Table:
        """Under their own names."""
        table = of_stock(whole, self.stock) if self.stock and whole.kind is not HARVEST else whole
        return table.take(row.index for row in table if self._keeps(row))

    def _keeps(self, row: Row) -> bool:
        table = row.table
        if self.names and (row[NAMED_BY[table.kind]] or "") not in self.names:
            return False
        if table.kind is HARVEST and (self.stock or self.mixed) and row["stock"] != (self.stock or None):
            return False
        year = row[name] if (name := year_column(table)) else None
        if not isinstance(year, int):
            return True  # for the checks to name
        return (self.first or year) <= year <= (self.last or year) and in_line(year, self.line)

    def _relabelled(self, table: Table) -> Table:
        if self.kind and KINDS[self.kind] is not table.kind:
            table = {COUNTS: _escapements, AGES: _as_ages, SPAWNERS_RECRUITS: _as_pairs}[KINDS[self.kind]](table)
        labels: dict[str, str | None] = {"stock": None} if "stock" in table.values and self.stock else {}
        if self.owner:
            labels["stock"] = self.owner
        if self.called:
            labels["fishery" if table.kind is HARVEST else "site"] = self.called
        for name, label in labels.items():
            table = table if name in table.values else table.with_column(table.kind[name])
            table = replace(table, values={**table.values, name: (label,) * len(table)})
        return table


def in_line(year: int, line: str) -> bool:
    return line == "all" or year % 2 == (line == "odd")


def escapement_column(table: Table) -> str:
    return next((name for name in ("escapement", "spawners", "count") if table.kind.declares(name)), "")


def _escapements(table: Table) -> Table:
    year, column, rows = year_column(table), escapement_column(table), list[dict[str, Any]]()
    for row in table:
        rows.append({"year": row.cell(year), "count": row.cell(column), "note": row.cell("note")})
        if table.has("escapement_cv") and all(isinstance(row[n], float) for n in (column, "escapement_cv")):
            cells = row.cell(column), row.cell("escapement_cv")
            rows[-1]["se"] = calculated(cells[0].value * cells[1].value, "The escapement × its CV.", cells)
    return Table.build(COUNTS.pick("year", "count", "se", "note"), rows, COUNTS, title=table.title)


def _share_of(harvest: Table, share: float) -> Table:
    rows: list[dict[str, Any]] = [row.cells() for row in harvest]
    for row, name in ((row, name) for row in rows for name in ("harvest", "se") if name in row):
        if isinstance((cell := row[name]).value, float):
            row[name] = calculated(share * cell.value, f"{share:.1%} of {cell.text}.", [cell], [cell])
    part = Table.build(harvest.columns, rows, HARVEST)
    return replace(harvest, values=part.values, origins=part.origins)


def _as_pairs(table: Table) -> Table:
    require_sound(table)
    broods, columns = as_broods(table, ""), SPAWNERS_RECRUITS.pick("brood_year", "spawners", "recruits")
    doubts = (own._replace(source=table.title) for own in broods.messages if own.level == "warning")
    rows = (row.cells() for row in broods.table)
    return Table.build(columns, rows, SPAWNERS_RECRUITS, title=table.title, cautions=(*table.cautions, *doubts))


def _as_ages(table: Table) -> Table:
    return Table.build(AGES.pick("year", *ages_in(table)), (row.cells() for row in table), AGES, title=table.title)
