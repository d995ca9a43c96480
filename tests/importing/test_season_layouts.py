"""The tables of a field season, as laboratories and projects lay them out."""

import pytest

from analysis import read_tables
from tests.helpers import write_workbook

STOCKS = ["Chilkat", "Chilkoot", "Other"]
SHARES = {"27-28": (0.15, 0.35, 0.5), "29-31": (0.4, 0.2, 0.4), "32": (0.3, 0.1, 0.6)}


def read(tmp_path, rows, **options):
    return read_tables(write_workbook(tmp_path / "a.xlsx", Sheet1=rows), **options)


@pytest.mark.parametrize(("lower", "upper", "level"), [("Lower 90%", "Upper 90%", 0.9), (0.025, 0.975, 0.95)])
def test_stocks_across_with_a_row_for_each_statistic(tmp_path, lower, upper, level):
    rows = [["Table 3. Stock composition of the Hawk Inlet seine harvest, 2013"], [], ["Stat week", "n", None, *STOCKS]]
    for week, shares in {**SHARES, "Season total": (0.3, 0.2, 0.5)}.items():
        rows += [[week, 300, "Estimate", *shares], [None, None, "SD", 0.02, 0.021, 0.03]]
        rows += [[None, None, end, *(own + off for own in shares)] for end, off in ((lower, -0.03), (upper, 0.04))]
    (table,) = read(tmp_path, rows)
    assert (table.kind.name, len(table)) == ("stock-shares", 9)
    wanted = {"year": 2013, "stratum": "29-31", "stock": "Chilkoot", "proportion": 0.2, "sd": 0.021, "level": level}
    assert table.records()[4] == pytest.approx(wanted | {"lower": 0.17, "upper": 0.24})
    assert table.origins["sd"][4].cell == "E9"


def test_percents_beside_the_catch_give_both_tables(tmp_path):
    rows = [["Hawk Inlet 2013"], ["Period", "Harvest", "n", *STOCKS], [26, 515]]
    rows += [[week, 700, 264, *(100 * own for own in shares)] for week, shares in SHARES.items()]
    shares, catches = read(tmp_path, [*rows, ["Total", 2615, 792]])
    assert (len(shares), shares["proportion"][0]) == (9, 15)
    assert (catches["stratum"], catches["sample_size"]) == (("26", *SHARES), (None, 264, 264, 264))


def test_weekly_numbers_that_add_to_no_whole_are_not_shares(tmp_path):
    rows = [["Week", *STOCKS], *([week, 10 + week, 30, 7 * week] for week in range(25, 31))]
    assert [table.kind.name for table in read(tmp_path, rows)] == ["plain"]


def test_a_traps_weeks_take_their_year_from_the_title(tmp_path):
    rows = [["Trap 2019"], ["Week", "Marks released", "Recaptures", "Unmarked catch"]]
    (table,) = read(tmp_path, [*rows, *([week, 100 + week, 5, 300] for week in range(10, 20))])
    assert table.records()[0] == {"year": 2019, "stratum": 10, "released": 110, "unmarked": 300, "recaptured_0": 5}


@pytest.mark.parametrize(("answer", "aged"), [("codes", 18), ("total", 20), ("european", 20)])
def test_a_lone_digit_among_european_ages_is_asked_about(tmp_path, answer, aged):
    fish = [
        [f"2023-06-{10 + at % 5}", "MF"[at % 2], 500 + at, age] for at, age in enumerate(["1.2", "1.3"] * 9 + [4, 5])
    ]
    tally, records = read(tmp_path, [["Date", "Sex", "Length", "Age"], *fish], answers={"lone-digits": answer})
    assert (tally["sample_size"], len(records)) == ((aged,), 20)
    assert records["age"][-1] == {"codes": None, "total": "5", "european": "5.0"}[answer]


def test_standard_deviations_that_look_like_ages_do_not_split_a_table_and_its_catch_is_found(tmp_path):
    lab, catch = [["Year", "Period", "n", "Statistic", *STOCKS]], [["Year", "Period", "Sockeye catch"]]
    for year, period in ((year, period) for year in (2002, 2003) for period in (1, 2, 3)):
        lab += [[year, period, 200, "Estimate", 70, 20, 10], [None, None, None, "SD", 3.2, 2.2, 2.1]]
        catch.append([year, period, 900 * period])
    found = read_tables(write_workbook(tmp_path / "a.xlsx", Catch=catch, Genetics=lab))
    assert [(table.kind.name, len(table)) for table in found] == [("catch-strata", 6), ("stock-shares", 18)]


@pytest.mark.parametrize(
    ("heading", "length", "mm"), [("MEF (mm)", 600, 600), ("Length (cm)", 60, 600), ("FL in", 20, 508)]
)
def test_lengths_are_found_and_kept_in_millimeters(tmp_path, heading, length, mm):
    fish = [[f"2023-06-{10 + at % 5}", "MF"[at % 2], length, "1.3"] for at in range(20)]
    assert read(tmp_path, [["Date", "Sex", heading, "Age"], *fish])[1]["length"][0] == mm


def test_a_traps_dates_are_its_strata(tmp_path):
    rows = [[None, None, "Recaptured, days after release"], ["Date", "Tagged", 0, 1, "Untagged catch"]]
    (table,) = read(tmp_path, [*rows, *([f"1987-05-{day:02}", 50, 3, 2, 400 + day] for day in range(1, 9))])
    assert (table["year"][0], table["stratum"][0], table["released"][0], table["unmarked"][0]) == (1987, 121, 50, 401)


@pytest.mark.parametrize("gap", [2, 3])
def test_a_blank_row_does_not_end_a_table_with_no_years(tmp_path, gap):
    rows = [["Stream", "Marked", "Examined", "Recaptured"], ["Alder", 400, 500, 40], ["Birch", 300, 200, 20]]
    rows += [["Cedar", 200, 300, 25], [], ["Total", 900, 1000, 85]]
    rows.insert(gap, [])
    (table,) = read(tmp_path, rows)
    assert dict(zip(table["site"], table["marked"], strict=True)) == {"Alder": 400, "Birch": 300, "Cedar": 200}


@pytest.mark.parametrize("second", [[], [None, "-", "-", "-"]])
def test_a_blank_or_ruled_row_loses_no_stock_with_few_values(tmp_path, second):
    rows = [
        ["Stock", "Smax", "CV", "Current spawners"],
        second,
        ["Alder", 4000, 0.3, 500],
        [],
        ["Birch", None, None, 90],
    ]
    (table,) = read(tmp_path, [*rows, ["Cedar"], ["Dogwood", 900, 0.5, 70]])
    assert table["stock"] == ("Alder", "Birch", "Cedar", "Dogwood")
