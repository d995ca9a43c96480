"""How large a file may be. Each limit is checked before the slow work starts."""

from analysis.core.errors import FishwheelError

MOST_BYTES = 150_000_000
MOST_UNPACKED = 600_000_000
MOST_CELLS = 7_000_000
_MOST_ROOM = 40_000_000


def require_few_cells(count: int, file: str) -> None:
    if count > MOST_CELLS:
        raise FishwheelError(
            f"{file} has more than {MOST_CELLS:,} filled cells. Copy the tables you need to a smaller file."
        )


def require_room(cells: int, file: str, sheet: str, place: str) -> None:
    """`cells` counts the blank ones above each value too, since they take memory."""
    if cells > _MOST_ROOM:
        where = f"{file}, sheet {sheet}" if sheet else file
        raise FishwheelError(f"{where} has values as far out as {place}. Copy the tables you need to a smaller file.")
