"""One small sheet for each habit of real workbooks, and for each other tool's input."""

from datetime import date

import pytest

from analysis import FishwheelError, read_tables
from analysis.core.checks import find_problems
from analysis.importing.template import HEADER_ROW, save_template, template_columns
from analysis.salmon.ages import ages_in
from analysis.salmon.kinds import KINDS
from tests.helpers import said


def only(readings, kind):
    (reading,) = readings
    (table,) = [table for table in reading.tables if table.kind.name == kind]
    return table


def test_title_stacked_header_footnotes_and_summary_rows(read):
    (reading,) = read("""
        Table 4.–Sockeye salmon of Bear Lake, 1950-1960

        Brood||Total
        year|Escapementb|return
        1990a|1,200|3,400 c
        1991|900|ND

        1992|800|b
        Average|967|3,400
        1990-1991|1,050|3,400
        a Weir washed out.
    """)
    table = reading.tables[0]
    assert (str(reading.area), reading.stock, table.kind.name) == ("A3:C8", "Bear Lake", "spawner-recruit")
    assert dict(table.values) == {
        "brood_year": (1990, 1991, 1992),
        "spawners": (1200, 900, 800),
        "recruits": (3400, None, None),
    }
    assert table.origins["brood_year"][0].note == "Footnote a Weir washed out."
    assert {str(skipped.area) for skipped in reading.skipped} == {"C6", "C8", "A9:C9", "A10:C10"}


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "ND", ".", "-", "--", "–", "no data", "b", "a,b", "*", "NS", "#N/A"])
def test_missing_marks_are_never_zero(read, mark):
    assert only(read(f"Year|Harvest\n2000|5\n2001|{mark}\n2002|0"), "harvest")["harvest"] == (5, None, 0)


@pytest.mark.parametrize("text", ["lots", "<50", "12k", "(300)", "1,23,4", "100-200", "TRUE"])
def test_other_text_is_kept_and_named(read, text):
    (problem,) = find_problems(only(read(f"Year|Harvest\n2000|5\n2001|{text}\n2002|0"), "harvest"))
    assert f"cell B3: Harvest, 2001 is “{text}”" in problem.text


def test_a_mistyped_year_is_kept_and_a_row_with_none_is_reported(read):
    (reading,) = read("Year|Harvest\n2000|5\n201|6\n2002|7\n|9\n2004|8")
    assert "cell A3" in find_problems(reading.tables[0])[0].text
    assert "no year or date, and could not be used: A5:B5" in said(reading, "warning")


def test_tables_side_by_side_and_stacked(read):
    left, right, lower = read("""
        Year|Escapement|Harvest||Year|Age 3|Age 4
        2000|500|50||1998|0.2|0.8
        2001|600|60||1999|0.3|0.7
        2002|700|70

        Sport fishery
        Year|Catch
        2001|5
        2002|6
    """)
    assert [(str(r.area), r.tables[0].kind.name) for r in (left, right, lower)] == [
        ("A1:C4", "runs"),
        ("E1:G3", "ages"),
        ("A7:B9", "harvest"),
    ]


def test_a_table_carries_on_under_a_repeated_header(read):
    table = only(read("Year|Harvest\n2000|5\n2001|6\n-continued-\n\nYear|Harvest\n2002|7\n2003|8"), "harvest")
    assert table["harvest"] == (5, 6, 7, 8)


def test_years_across_with_no_heading(read):
    (reading,) = read("""
        Aerial survey counts
        |2001|2002|2003|Mean
        Bear Creek|10|20||15
        Fox Creek|1|2|3|2
        Total|11|22|3|17
    """)
    table = reading.tables[0]
    assert (table["site"], table["count"]) == (("Bear Creek",) * 3 + ("Fox Creek",) * 3, (10, 20, None, 1, 2, 3))
    assert (table.origins["count"][4].cell, said(reading, "warning")) == ("C4", "")


def test_counts_near_2000_are_not_years(read):
    table = only(read("|Weir|Harvest\n1990|1990|1\n1991|2010|2\n1992|1875|3\n1993|2044|4"), "counts")
    assert (table["year"], table["count"]) == ((1990, 1991, 1992, 1993), (1990, 2010, 1875, 2044))


def test_one_table_of_several_kinds(read):
    (reading,) = read("""
        ||Harvest|||Scale samples|||
        Year|Weir|Sport|Nets|Total|1.2|1.3|SST|Widgets
        2000|500|1|2|3|10|30|7.5|1
        2001|600|4|5|9|20|20|-0.5|2
    """)
    assert [table.kind.name for table in reading.tables] == ["counts", "harvest", "ages", "covariates", "plain"]
    assert reading.tables[1]["harvest"] == (1, 4, 2, 5)


def test_stocks_side_by_side_or_under_labels(read):
    beside = read("|Bear||Fox|\nBrood year|Spawners|Recruits|Spawners|Recruits\n2000|1|2|3|4\n2001|5|6|7|8")
    under = read("Brood year|Spawners|Recruits\nBear\n2000|1|2\n2001|5|6\nFox\n2000|3|4\n2001|7|8")
    for readings in (beside, under):
        table = only(readings, "spawner-recruit")
        assert (table["stock"], table["recruits"]) == (("Bear", "Bear", "Fox", "Fox"), (2, 6, 4, 8))


def test_a_year_written_once_for_its_rows(read):
    table = only(read("Year|Stream|Count\n2000|Bear|1\n|Fox|2\n2001|Bear|3\n|Fox|4"), "counts")
    assert (table["year"], table["count"]) == ((2000, 2000, 2001, 2001), (1, 2, 3, 4))


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("3|4|5", "3 4 5"),
        ("age3|age.4|Age 5+", "3 4 5"),
        ("x3|x4|x5", "3 4 5"),
        ("3-year-olds|4-year-olds|5-year-olds", "3 4 5"),
        ("Age 3-4|Age 5|Age 6", "3-4 5 6"),
        ("1.2|2|1.3", "2.0 1.2 1.3"),
        ("age_3_4|age_5|age_6", "3-4 5 6"),
        ("02|12|13", "0.2 1.2 1.3"),
        ("3|12|13", "0.3 1.2 1.3"),
        ("age_03|age_12|age_22", "0.3 1.2 2.2"),
        ("R1_2|R1_3|R2_3", "1.2 1.3 2.3"),
        ("P12|P13|P22", "1.2 1.3 2.2"),
        ("1,2|1,3|2,2", "1.2 1.3 2.2"),
        ("4₂|5₂|5₃", "1.2 1.3 2.2"),
        ("31|42|53", "0.2 1.2 2.2"),
        ("Age 4_2|Age 5_2|Age 6_3", "1.2 1.3 2.3"),
    ],
)
def test_age_spellings(read, headings, columns):
    table = only(read(f"Year|{headings}\n2000|10|60|30\n2001|20|50|30"), "ages")
    assert ages_in(table) == [f"age_{age}" for age in columns.split()]


def test_ages_in_freshwater_and_ocean_columns(read):
    table = only(read("Brood year|FW age|Ocean age|Return\n2000|1|2|5\n2000|1|3|6\n2001|1|2|7"), "broods")
    assert (table["age_1.2"], table["age_1.3"]) == ((5, 7), (6, None))


@pytest.mark.parametrize(
    "days",
    [
        "2010-09-04|2010-09-29",
        "4-Sep-10|29-Sep-10",
        "9/4/2010|9/29/2010",
        "04/09/2010|29/09/2010",
        "4.9.2010|29.9.2010",
        "Sept. 4|September 29",
        "4-Sep|29-Sep",
        "1995-09-04|1995-09-29",
        "247|272",
        "40425|40450",
        "20100904|20100929",
    ],
)
def test_date_spellings(read, days):
    first, second = days.split("|")
    table = only(read(f"Year|Date|Live\n2010|{first}|5\n2010|{second}|6"), "surveys")
    assert table["date"] == (date(2010, 9, 4), date(2010, 9, 29))


def test_a_date_that_could_be_two_days_must_be_settled(read):
    text = "Date|Live\n7/8/2010|5\n7/9/2010|6"
    with pytest.raises(FishwheelError, match=r"Which day is “7/8/2010”\? Give --answer dates=month-first \(8 July\)"):
        read(text)[0].require_answered()
    assert only(read(text, answers={"dates": "day-first"}), "surveys")["date"][0] == date(2010, 8, 7)


def test_dates_with_no_year_take_the_titles_or_ask(read):
    text = "Day|Shift|Period 1|2|3\n23-Jun|1|4||0\n24-Jun|1|.|5|6\n25-Jun|1|||"
    assert only(read(text, "tower 2024.csv"), "period-counts").years == [2024]
    assert only(read(text, answers={"year": "2019"}), "period-counts").years == [2019]
    table = only(read(text), "period-counts")
    assert (table.years, table["count"][:6]) == ([], (4, None, 0, None, 5, 6))


def test_daily_counts_by_year_with_a_copy_beside_and_proportions_below(read):
    counts, copy, shares = read("""
        Weir counts
        |2001|2002|2003|||2001|2003
        Pre 1-Jun||7|||Pre 1-Jun||
        1-Jun|5||1||1-Jun|5|1
        2-Jun|6|3|2||2-Jun|6|2
        Total|11|10|3

        |2001|2002|2003
        31-May||0.7|
        1-Jun|0.45|0.7|0.33
        2-Jun|1|1|1
    """)
    table = counts.tables[0]
    assert list(zip(table["date"], table["count"], strict=True))[2:5] == [
        (date(2002, 5, 31), 7),
        (date(2002, 6, 1), None),
        (date(2002, 6, 2), 3),
    ]
    assert (said(counts, "warning"), copy.repeats, shares.tables[0].kind.name) == ("", True, "plain")


def test_running_totals_become_daily_counts(read):
    (reading,) = read("date|2001\n" + "\n".join(f"{day}-Jun|{day * day}" for day in range(1, 15)))
    assert reading.tables[0]["count"][:4] == (1, 3, 5, 7)
    assert "The counts never fall" in said(reading, "warning")


@pytest.mark.parametrize(
    "text",
    [
        "Escapements and harvests in 1000s.\nYear|Escapement|Harvest\n2000|7.1|16.891\n2001|41.2|0",
        "Year|Escapement (thousands)|Harvest (millions)\n2000|7.1|0.016891\n2001|41.2|0",
        "Year|Escapement|Harvest\n2000|7.1|16.891\n2001|41.2|0\nNote: numbers are in thousands of fish.",
    ],
)
def test_units(read, text):
    table = only(read(text), "runs")
    assert (table["escapement"], table["harvest"]) == ((7100, 41_200), (16_891, 0))


def test_a_table_of_no_known_kind_is_plain_columns(read):
    table = only(read("Boat|Length|Crew\nAlma|9.5|Jo\nBea|12|Al"), "plain")
    assert dict(table.values) == {"boat": ("Alma", "Bea"), "length": (9.5, 12), "crew": ("Jo", "Al")}


@pytest.mark.parametrize(
    ("text", "kind", "first_row"),
    [
        (
            "yr|Esc|Run|A3|a1.2|cv_N|cv_E|cv_H|efn\n2000|10|30|0.25|0.75|0.1|0.2|0.3|0\n2001|20|50||1|0.1|0.2|0.3|40",
            "runs",
            {
                "escapement": 10,
                "run": 30,
                "run_cv": 0.1,
                "escapement_cv": 0.2,
                "harvest_cv": 0.3,
                "effective_sample_size": 0,
                "age_1.2": 0.75,
            },
        ),
        (
            "Year|Up river|Whole|A3|A4\n2000|1000|3000|25|70\n2001|2000|5000|5|60",
            "runs",
            {"escapement": 1000, "run": 3000, "age_4": 70},
        ),
        (
            "Brood|Spawner|Recruit|cv_E\n2000|10|30|0.2\n2001|20|50|0.2",
            "spawner-recruit",
            {"recruits": 30, "escapement_cv": 0.2},
        ),
        ("Year|Count\n2000|10\n2001|20", "counts", {"count": 10}),
        ("date|2019|2020\n12-Jun|4|5\n13-Jun|6|7", "daily-counts", {"date": date(2019, 6, 12), "count": 4}),
        ("yr|S|N|A3|A4\n2000|10|30|0.4|0.6\n2001|20|50|0.1|0.9", "runs", {"escapement": 10, "run": 30, "age_3": 0.4}),
        ("yr|lb|ub\n1995|100|200\n2011|150|NA", "goals", {"year": 1995, "lower": 100, "upper": 200}),
        (
            "lnalpha|beta|phi|sigma\n1.5|1e-05|-0.2|0.4\n1.6|2e-05|0.1|0.5",
            "posterior-draws",
            {"ln_alpha": 1.5, "phi": -0.2},
        ),
        ("byr|S|age3|age4\n2000|10|5|6\n2001|20|7|NA", "broods", {"brood_year": 2000, "spawners": 10, "age_4": 6}),
        (
            "Stock_Name|Stock_Species|Stock_Abundance|Forecasting_Year|Run_Year|Brood_Year|Age_Class|Average_Escapement|Cov_SST\n"
            "Bear|coho|Escapement|2003|2001|1998|3|5|1.5\n||||2001|1997|4|6|1.5\n||||2001|-99|Total|11|\n"
            "||||2002|1999|3|7|2.5\n||||2002|1998|4|8|2.5",
            "runs-by-age",
            {"year": 2001, "stock": "Bear", "age_3": 5, "age_4": 6},
        ),
        (
            "5|1|20\n0|7|30\n100|200|0",
            "recapture-matrix",
            {"fate": "recaptured", "release": 1, "recovery": 1, "fish": 5},
        ),
        (
            "Strata|Early|Late|Marked\nUpper|5|1|90\nUnmarked|40|50|0",
            "recapture-matrix",
            {"recovery_name": "Early", "fish": 5},
        ),
        (
            "Year|Tags released|Examined|Recaptures\n2000|50|400|8\n2001|60|500|9",
            "tags",
            {"marked": 50, "recaptured": 8},
        ),
        ("Year|Catch|Boat days\n2000|50|4\n2001|60|5", "catch-effort", {"catch": 50, "effort": 4}),
        (
            "year|run|forecast|estimate\n2017|Early|65|74\n2017|Late|30|20",
            "past-forecasts",
            {"stock": "Early", "actual": 74},
        ),
    ],
)
def test_other_tools_inputs(read, text, kind, first_row):
    (reading,) = read(text)
    table = reading.tables[0]
    assert (table.kind.name, find_problems(table)) == (kind, [])
    assert {name: table[name][0] for name in first_row} == first_row


def test_the_kuskokwim_layout_does_not_count_a_part_of_a_fishery_twice(read):
    (reading,) = read("""
        Year|H.Com|H.Sub|H.Sub.l|In.river|In.river.sd|w.kwe|a.kis|rpw.3|chw.3|cew.3|cfw.3
        2003|1|20|15|900|30|100||0.4|1|8|3
        2004|2|30|25|||200|50|0.6|2|9|3
    """)
    tables = {table.kind.name: table for table in reading.tables}
    assert list(tables) == ["counts", "harvest", "run-estimates", "run-timing", "catch-effort"]
    assert sum(tables["harvest"]["harvest"]) == 53
    assert tables["counts"]["method"] == ("aerial", "weir", "weir")
    assert tables["catch-effort"].records()[1] == {"year": 2004, "week": 3, "gear": "3", "catch": 2, "effort": 9}


def test_a_kind_or_a_role_can_be_chosen(read):
    text = "Year|Alpha|Gamma\n2000|10|30\n2001|20|50"
    assert only(read(text), "plain")["gamma"] == (30, 50)
    assert only(read(text, kind="spawner-recruit"), "spawner-recruit")["recruits"] == (30, 50)
    assert only(read(text, roles={"alpha": "harvest", "gamma": "escapement"}), "runs")["escapement"] == (30, 50)
    with pytest.raises(FishwheelError, match="cannot be read as dated surveys, which needs Date and Survey count"):
        read(text, kind="surveys")


def test_the_blank_workbook_reads_back_once_filled(tmp_path):
    import openpyxl

    save_template(tmp_path / "blank.xlsx")
    with pytest.raises(FishwheelError, match="No table was found"):
        read_tables(tmp_path / "blank.xlsx")
    book, typed = openpyxl.load_workbook(tmp_path / "blank.xlsx"), {}
    for kind in (kind for kind in KINDS.values() if kind.columns and kind.name != "fish-records"):
        sheet, columns = book[kind.title], template_columns(kind)
        assert len(sheet.data_validations.dataValidation) == len(columns)
        for row in range(1, 4):
            examples = {
                "YEAR": 2000 + row,
                "DATE": date(2000, 7, row),
                "TEXT": f"Name{'xyz'[row - 1]}",
                "PERCENT": row / 10,
                "WHOLE": row,
            }
            for index, column in enumerate(columns, 1):
                value = examples.get(column.unit.name, 900 + 7 * row + index * index)
                typed.setdefault(kind.name, {}).setdefault(column.name, []).append(value)
                sheet.cell(HEADER_ROW + row, index, value)
    book.save(tmp_path / "filled.xlsx")
    with pytest.warns(UserWarning):
        tables = read_tables(tmp_path / "filled.xlsx")
    assert [table.kind.name for table in tables] == list(typed)
    for table in tables:
        assert {name: list(values) for name, values in table.values.items()} == typed[table.kind.name]


def test_a_row_of_units_a_spacer_among_ages_and_a_stray_percent_sign(read):
    table = only(read("Year|age3||age4|age5\n|(%)||(%)|(%)\n2000|10%||60|30\n2001|20||50|30"), "ages")
    assert table.records()[0] == {"year": 2000, "age_3": 10, "age_4": 60, "age_5": 30}


def test_a_closed_fishery_caught_nothing_but_a_closed_weir_is_not_a_count(tmp_path):
    rows = "".join(
        f"{year},{900 + year % 7},{'closed' if year == 2003 else 40 + year % 5}\n" for year in range(2000, 2010)
    )
    (path := tmp_path / "a.csv").write_text(f"Year,Escapement,Harvest\n{rows}")
    assert read_tables(path)[0]["harvest"][3] == 0
    path.write_text(f"Year,Harvest,Escapement\n{rows}")
    assert read_tables(path)[0]["escapement"][3] == "closed"
