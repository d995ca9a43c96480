"""One table's place on its sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from analysis.importing.layout.anchors import Anchor
from analysis.importing.sheet import Area, Grid


@dataclass(frozen=True)
class Block:
    """A table, in the coordinates of its grid."""

    grid: Grid
    columns: range
    header: tuple[int, ...]
    body: range
    anchor: Anchor | None = None
    below: tuple[int, ...] = ()
    """Rows of numbers under the body, such as totals."""
    paired: Mapping[int, int] = field(default_factory=dict)
    """Columns that give the year of return of the age beside them, each with its lag after the table's own year."""
    aside: tuple[int, ...] = ()
    """For years across: the lines that describe each stream and are not read."""

    @property
    def extent(self) -> Area:
        return Area(min([*self.header, self.body[0]]), self.columns[0], self.body[-1], self.columns[-1])

    @property
    def area(self) -> Area:
        """Header and body, as they lie on the sheet."""
        return self.grid.on_sheet(self.extent)

    @property
    def claimed(self) -> Area:
        return self.grid.on_sheet(self.extent._replace(bottom=max([self.body[-1], *self.below])))
