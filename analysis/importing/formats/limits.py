"""How large a file may be. Each limit is far above real use, and is checked before the slow work starts."""

from analysis.core.errors import FishwheelError

MOST_BYTES = 50_000_000
MOST_UNPACKED = 400_000_000
MOST_CELLS = 1_000_000


def require_few_cells(count: int, file: str) -> None:
    if count > MOST_CELLS:
        raise FishwheelError(
            f"{file} has more than {MOST_CELLS:,} filled cells. Copy the tables you need to a smaller file."
        )
