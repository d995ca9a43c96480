"""How long files take to inspect or refuse, and how that grows: python -m benchmarks.importing [FOLDER]

FOLDER holds real workbooks to time. The peer is pandas with calamine, which reads the cells and looks for no tables.
"""

import io
import sys
import tempfile
import tracemalloc
import zipfile
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pandas as pd

from analysis import FishwheelError
from analysis.importing.workbook import read_file
from benchmarks.measure import report, seconds


def with_pandas(path: Path) -> object:
    return (
        pd.read_csv(path, header=None)
        if path.suffix == ".csv"
        else pd.read_excel(path, None, header=None, engine="calamine")
    )


def daily_counts(path: Path, days: int) -> Path:
    rows = [["Stream", "Date", "Weir count"]]
    rows += [[f"Creek {n // 5000}", date(1990, 1, 1) + timedelta(n % 5000), n * 37 % 2500] for n in range(days)]
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
        return path
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)
    return path


def with_rows(path: Path, row: bytes, count: int) -> Path:
    """A small table with `count` more rows of this XML under it."""
    source = zipfile.ZipFile(io.BytesIO(daily_counts(path, 100).read_bytes()))
    extra = b"".join(row.replace(b"#", b"%d" % number) for number in range(102, 102 + count))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</sheetData>", extra + b"</sheetData>"))
    return path


def refused(path: Path) -> None:
    with suppress(FishwheelError):
        read_file(path)
        raise AssertionError(f"{path.name} was not refused")


def main(scratch: Path) -> None:
    for folder in map(Path, sys.argv[1:]):
        for path in sorted([*folder.glob("*.xls*"), *folder.glob("*.csv")]):
            peer = seconds(lambda path=path: with_pandas(path), 3)
            report(path.name, seconds(lambda path=path: read_file(path), 3), ("pandas", peer))
    for ending in ("csv", "xlsx"):
        for days in (5000, 50_000):
            path = daily_counts(scratch / f"daily.{ending}", days)
            tracemalloc.start()
            read_file(path)
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            peer = seconds(lambda path=path: with_pandas(path), 1)
            report(
                f"{days:,} rows of {ending}, {peak:.0f} MB",
                seconds(lambda path=path: read_file(path), 3),
                ("pandas", peer),
            )
    formatted = with_rows(
        scratch / "a.xlsx", b'<row r="#"><c r="A#" s="1"/><c r="B#" s="1"/><c r="C#" s="1"/></row>', 1_048_475
    )
    report("Formatted to row 1,048,576", seconds(lambda: read_file(formatted), 3))
    crowded = with_rows(scratch / "b.xlsx", b'<row r="#"><c r="A#"><v>1</v></c><c r="B#"><v>1</v></c></row>', 600_000)
    report("Refusing 1.2 million cells of xlsx", seconds(lambda: refused(crowded), 3))
    (scratch / "c.csv").write_bytes(b"1,2,3,4\n" * 6_000_000)
    report("Refusing 24 million cells of csv", seconds(lambda: refused(scratch / "c.csv"), 3))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
