"""How long files take to inspect or refuse, and how that grows: python -m benchmarks.importing [FOLDER]

FOLDER holds real workbooks to time. The peer is pandas with calamine, which reads the cells and looks for no tables.
"""

import io
import random
import subprocess
import sys
import tempfile
import zipfile
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pandas as pd

from analysis import FishwheelError
from analysis.importing.workbook import read_file
from benchmarks.measure import report, seconds

YEARS, SPECIES = range(1960, 2020), ("Chinook", "Chum", "Coho", "Pink", "Sockeye")


def with_pandas(path: Path) -> object:
    return pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path, None, header=None, engine="calamine")


def daily_counts(path: Path, days: int) -> Path:
    rows = [["Stream", "Date", "Weir count"]]
    rows += [[f"Creek {n // 5000}", date(1990, 1, 1) + timedelta(n % 5000), n * 37 % 2500] for n in range(days)]
    return written(path, rows)


def written(path: Path, rows: list[list[object]]) -> Path:
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
        return path
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)
    return path


def streams_across(path: Path, streams: int) -> Path:
    rng = random.Random(streams)
    rows = [["Year", *(f"{name_of(n)} Creek" for n in range(streams))]]
    rows += [[year, *("" if rng.random() < 0.15 else rng.randint(5, 9000) for _ in range(streams))] for year in YEARS]
    return written(path, rows)


def export(path: Path, rows: int) -> Path:
    """A database's list of escapements in 30 columns, most of them codes and remarks."""
    rng = random.Random(rows)
    header = ["POP_ID", "STREAM_NAME", "SPECIES", "ANALYSIS_YR", "MAX_ESTIMATE"]
    header += [f"{word}_{name_of(n).upper()}" for n, word in enumerate(["CODE", "STATUS", "FLAG", "REVIEW", "ID"] * 5)]
    body = (
        [n // 50, f"{name_of(n // 250)} Creek", SPECIES[n // 50 % 5], 1970 + n % 50, rng.randint(0, 90_000)]
        + [cell for _ in range(5) for cell in (rng.randint(1, 40), "Final", "N", f"note {n % 997}", n)]
        for n in range(rows)
    )
    return written(path, [header, *body])


def name_of(number: int) -> str:
    return "Tar" + "".join("bdglmnprvk"[int(digit)] + "a" for digit in str(number))


def megabytes_to_import(path: Path) -> float:
    """The peak of a whole process that imports the file."""
    work = "import sys, analysis, benchmarks.measure as m; analysis.read_tables(sys.argv[1]); print(m.peak_megabytes())"
    return float(subprocess.run([sys.executable, "-c", work, str(path)], check=True, capture_output=True).stdout)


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
    for path in (
        daily_counts(scratch / "daily.csv", 100_000),
        daily_counts(scratch / "daily.xlsx", 50_000),
        export(scratch / "export.csv", 100_000),
    ):
        peer = seconds(lambda path=path: with_pandas(path), 3)
        report(path.name, seconds(lambda path=path: read_file(path), 3), ("pandas", peer))
    narrow, wide = (streams_across(scratch / f"{streams}.csv", streams) for streams in (75, 750))
    report("750 streams across", seconds(lambda: read_file(wide), 3), ("75", seconds(lambda: read_file(narrow), 3)))
    print(f"200,000 rows of 30 columns: {megabytes_to_import(export(scratch / 'large.csv', 200_000)):.0f} MB at most")
    formatted = with_rows(
        scratch / "a.xlsx", b'<row r="#"><c r="A#" s="1"/><c r="B#" s="1"/><c r="C#" s="1"/></row>', 1_048_475
    )
    report("Formatted to row 1,048,576", seconds(lambda: read_file(formatted), 3))
    crowded = with_rows(scratch / "b.xlsx", b'<row r="#">' + b"<c><v>1</v></c>" * 10 + b"</row>", 800_000)
    report("Refusing 8 million cells of xlsx", seconds(lambda: refused(crowded), 3))
    (scratch / "c.csv").write_bytes(b"1,2,3,4\n" * 6_000_000)
    report("Refusing 24 million cells of csv", seconds(lambda: refused(scratch / "c.csv"), 3))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
