"""Known tables, laid out and saved in random ways, must read back the same."""

import csv
import io
import random
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.core.errors import FishwheelError
from analysis.importing.formats.delimited import sheet_from_text
from analysis.importing.workbook import read_all, read_file
from tests.helpers import write_workbook


def broods(rng):
    years = range(start := rng.randint(1950, 1995), start + rng.randint(8, 25))
    spell = rng.choice(["age{}", "Age {}", "age.{}", "A{}", "{}"])
    headings = {
        "brood_year": rng.choice(["Brood Year", "byr", "brood_year"]),
        "spawners": rng.choice(["Spawners", "Escapement", "S"]),
    }
    truth = {"brood_year": list(years), "spawners": [rng.randint(3000, 900_000) for _ in years]}
    for age in (3, 4, 5):
        headings[f"age_{age}"] = spell.format(age)
        truth[f"age_{age}"] = [rng.randint(3000, 900_000) if year + age <= years[-1] else None for year in years]
    return "broods", headings, truth


def runs(rng):
    years = range(start := rng.randint(1950, 2000), start + rng.randint(5, 20))
    headings = {
        "year": rng.choice(["Year", "Return year", ""]),
        "escapement": "Escapement",
        "harvest": rng.choice(["Harvest", "Catch"]),
    }
    numbers = {
        name: [rng.choice([None, *[rng.randint(100, 90_000) + rng.choice([0, 0, 0.5])] * 9]) for _ in years]
        for name in ("escapement", "harvest")
    }
    return "runs", headings, {"year": list(years), **{name: [700, *values[1:]] for name, values in numbers.items()}}


def surveys(rng):
    days = [date(rng.randint(1980, 2020), 7, 13) + timedelta(5 * n) for n in range(1)]
    days += [days[0] + timedelta(6 * n) for n in range(1, rng.randint(4, 12))]
    truth = {"site": ["Río Oso"] * len(days), "date": days, "count": [rng.randint(0, 20_000) for _ in days]}
    return "surveys", {"site": "Stream", "date": "Survey date", "count": "Live count"}, truth


def laid_out(rng, headings, truth, as_text):
    case, missing = rng.choice([str, str.upper, str.lower]), rng.choice(["", "NA", "ND", ".", "-"])
    pattern = rng.choice(["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d-%b-%y", "%B %d, %Y", "%d.%m.%Y"])
    thousands, decimal = rng.choice([("", "."), (",", "."), (" ", ","), ("", ",")])

    def cell(name, value):
        if value is None:
            return missing or None
        if isinstance(value, date):
            return value.strftime(pattern) if as_text else value
        if "year" in name:
            return f"{value}a" if rng.random() < 0.1 else value
        return f"{value:,}".translate({44: thousands, 46: decimal}) if as_text and not isinstance(value, str) else value

    rows = [[case(text) or None for text in headings.values()]]
    rows += [[cell(name, truth[name][row]) for name in headings] for row in range(len(truth[next(iter(headings))]))]
    if "date" not in truth and rng.random() < 0.4:
        rows.append(["Average", *[1234] * (len(headings) - 1)])
    if "date" not in truth and rng.random() < 0.25:
        rows = [list(column) for column in zip(*rows, strict=True)]
    elif rng.random() < 0.3:
        at = rng.randint(1, 2)
        rows = [[*row[:at], None, *row[at:]] for row in rows]
    if rng.random() < 0.4:
        rows.insert(rng.randint(1, len(rows) - 1), [])
    above = [["Salmon of the study area, as revised in 2019"]] * rng.randint(0, 1) + [[]] * rng.randint(0, 2)
    below = [[]] * rng.randint(0, 1) + [["a Counted late in the season."]] * rng.randint(0, 1)
    margin = [None] * rng.randint(0, 2)
    return [[*margin, *row] for row in (*above, *rows, *below)], "," in thousands + decimal


@settings(max_examples=300)
@given(st.integers(0, 10**9), st.sampled_from([broods, runs, surveys]), st.sampled_from(["csv", "csv", "csv", "xlsx"]))
def test_a_known_table_reads_back(tmp_path_factory, seed, make, ending):
    rng = random.Random(seed)
    kind, headings, truth = make(rng)
    rows, _ = laid_out(rng, headings, truth, ending == "csv")
    path = tmp_path_factory.getbasetemp() / f"layout.{ending}"
    if ending == "xlsx":
        write_workbook(path, Data=rows)
    else:
        text = io.StringIO()
        csv.writer(text, delimiter=rng.choice(",;\t"), lineterminator=rng.choice(["\n", "\r\n"])).writerows(rows)
        path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    (reading,) = read_file(path)
    if [question.key for question in reading.unanswered] == ["decimal"]:
        assert reading.sheet.semicolons  # where 1,234 really could be either
    else:
        assert (reading.tables[0].kind.name, reading.unanswered) == (kind, [])
        assert {name: list(values) for name, values in reading.tables[0].values.items()} == truth


CELLS = [
    "",
    "",
    "",
    "Year",
    "Brood year",
    "Date",
    "Escapement",
    "Harvest",
    "Total",
    "Age 4",
    "1.3",
    "1.2",
    "Site",
    "Age",
    "Recruits",
    "cv",
    "Return",
]
CELLS += [
    "Weir",
    "Marked",
    "Lower",
    "NA",
    "x",
    "0",
    "5",
    "12.5",
    "-3",
    "1990",
    "1991",
    "1992",
    "1993",
    "1-Jun",
    "2-Jun",
    "3/4/2001",
    "#REF!",
    "Month",
    "Day",
]


@pytest.mark.parametrize("seed", range(6))
def test_no_jumble_of_cells_causes_a_traceback(seed):
    rng, read = random.Random(seed), 0
    for _ in range(250):
        width, start = rng.randint(1, 7), rng.randint(0, 3)
        rows = [[rng.choice(CELLS) for _ in range(width)] for _ in range(start)]
        rows += [
            [str(1990 + n), *(rng.choice([*CELLS[-20:], *"123456789" * 9]) for _ in range(width - 1))]
            for n in range(rng.randint(0, 12))
        ]
        rows += [[rng.choice(CELLS) for _ in range(width)] for _ in range(rng.randint(0, 3))]
        try:
            read += len(read_all([sheet_from_text("\n".join(map("\t".join, rows)), "jumble.tsv")]))
        except FishwheelError:
            continue
    assert read > 100
