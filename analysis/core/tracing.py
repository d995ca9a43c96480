"""The way back from a value to the workbook, one step at a time."""

from typing import NamedTuple

from analysis.core.table import Cell, Table
from analysis.core.words import counted


class Source(NamedTuple):
    """A value, or a whole table that an analysis read."""

    what: Cell | Table
    made_from: tuple[Table, ...] = ()
    """The inputs of the analysis being traced, for a working table that does not know them."""

    @property
    def texts(self) -> tuple[str, str, str]:
        """Its name, its value and how it came about."""
        if isinstance(self.what, Table):
            return (
                self.what.title or self.what.kind.title,
                "",
                f"An input of that analysis, with {counted(len(self.what), 'row')}.",
            )
        origin, recipe = self.what.origin, self.what.table.recipe
        method = f"the {recipe.method.title} analysis" if recipe else "an analysis"
        story = origin.describe() if origin else f"Worked out by {method} from these tables."
        return self.what.label, self.what.text, story

    def parents(self) -> list["Source"]:
        """A value with no arithmetic of its own, such as a fitted parameter, rests on all that its analysis read."""
        what = self.what
        if isinstance(what, Table):
            names = [c.name for c in what.columns if c.unit.numeric and c.name not in what.kind.key]
            cells = (row.cell(name) for row in what for name in names if row[name] is not None)
            return [Source(cell, what.made_from) for cell in cells]
        inputs = what.table.made_from or self.made_from
        return [Source(parent, inputs) for parent in (what.origin.parents if what.origin else inputs)]

    @property
    def has_parents(self) -> bool:
        what = self.what
        return isinstance(what, Table) or bool(
            what.origin.parents if what.origin else what.table.made_from or self.made_from
        )
