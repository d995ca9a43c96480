"""Long tables as databases export them, and lists with a row for each fish."""

import random
from collections import Counter

import pytest
from openpyxl import load_workbook

from analysis import read_tables
from analysis.core.errors import Cancelled
from analysis.core.progress import Progress
from analysis.importing.formats.delimited import sheet_from_text
from analysis.importing.template import HEADER_ROW, save_template
from analysis.importing.workbook import read_all
from analysis.salmon.ages import ages_in
from tests.helpers import said

YEARS = range(2010, 2020)


def lines(*rows):
    return "\n".join("|".join(map(str, row)) for row in rows)


def totals(table, by, column):
    return {name: sum(filter(None, table.where(by, name)[column])) for name in table.distinct(by)}


def test_the_key_of_an_export_is_found_among_its_codes(read):
    series = [(41, "Alder Creek", "Coho", 100), (42, "Alder Creek", "Chum", 2000), (57, "Birch River", "Coho", 300)]
    (reading,) = read(
        lines(
            ["POP_ID", "WATERBODY", "SPECIES", "ANALYSIS_YR", "LATITUDE", "NATURAL_ADULT_SPAWNERS", "MAX_ESTIMATE"],
            *(
                [pop, stream, species, year, 49.5, fish + year if year % 3 == 0 else "", fish + year]
                for pop, stream, species, fish in series
                for year in YEARS
            ),
        )
    )
    assert totals(reading.tables[0], "site", "count") == {
        f"{stream}, {species}": 10 * fish + sum(YEARS) for _, stream, species, fish in series
    }
    assert not reading.questions


def test_rows_of_parts_and_of_their_total_are_not_added(read):
    parts = {"Wild": 300, "Hatchery": 700, "Total": 1000}
    text = lines(
        ["Year", "Run", "Stock", "Origin", "Escapement"],
        *(
            [year, "Summer" if stock != "NA" else "Winter", stock, part, fish + year]
            for stock in ("A-run", "B-run", "NA")
            for year in YEARS
            for part, fish in parts.items()
        ),
    )
    for answer, fish in ((None, 1000), ("wild", 300)):
        (reading,) = read(text, answers={"rows-origin": answer} if answer else {})
        expected = dict.fromkeys(["Summer, A-run", "Summer, B-run", "Winter"], 10 * fish + sum(YEARS))
        assert totals(reading.tables[0], "site", "count") == expected
        assert [question.key for question in reading.questions] == ["rows-origin"]


@pytest.mark.parametrize(("answer", "expected"), [("add", 30), ("peak", 20), ("mean", 15)])
def test_repeated_rows_are_brought_together_as_the_user_says(read, answer, expected):
    text = lines(["Year", "Stream", "Count"], *([year, "Alder Creek", n] for year in YEARS for n in (10, 20)))
    (reading,) = read(text, answers={"repeats": answer})
    assert reading.tables[0]["count"] == (expected,) * 10


def test_catch_reports_are_added_by_year_and_a_filter_keeps_some_rows(read):
    reports = [["State" if n % 3 else "Federal", f"2022-06-{1 + n // 4:02}", n, 1] for n in range(60)]
    text = lines(["FISHERY", "HARVDATE", "RED", "KING"], *reports)
    assert totals(read(text)[0].tables[0], "stock", "harvest") == {"RED": sum(range(60)), "KING": 60}
    assert totals(read(text, where={"fishery": "federal"})[0].tables[0], "stock", "harvest")["KING"] == 20


def test_a_plain_count_is_read_and_not_what_was_worked_out_from_it(read):
    (reading,) = read(
        lines(
            ["Date", "Stream", "Survey type", "COUNT", "EscInd", "SumEscape"],
            *(
                [f"2020-07-{day}", "Alder Creek", "Aerial", day * 10, day / 0.7 + 0.1, day * 9.13]
                for day in (13, 20, 27)
            ),
        )
    )
    assert reading.tables[0]["count"] == (130, 200, 270)


@pytest.mark.parametrize("code", [-99, -999, -989898])
def test_a_negative_code_is_unknown(read, code):
    (reading,) = read(lines(["Year", "Spawners", "Recruits"], [2000, code, 50], [2001, 40, 60], [2002, 45, code]))
    assert (reading.tables[0]["spawners"], reading.tables[0]["recruits"]) == ((None, 40, 45), (50, 60, None))
    assert "read as unknown, in 2 cells" in said(reading, "warning")


@pytest.mark.parametrize(
    ("headings", "written"),
    [
        (["Age"], lambda fresh, ocean: [f"{fresh}.{ocean}"]),
        (["Age European"], lambda fresh, ocean: [f"{fresh}{ocean}"]),
        (["GR Age"], lambda fresh, ocean: [f"{fresh + ocean + 1}{fresh + 1}"]),
        (["FW Age", "SW Age"], lambda fresh, ocean: [fresh, ocean]),
    ],
)
def test_a_row_for_each_fish_is_tallied(read, headings, written):
    rng = random.Random(3)
    fish = [(rng.choice([2021, 2022]), *rng.choice([(1, 2), (1, 3), (2, 2)])) for _ in range(80)]
    rows = [[f"{year}-07-15", rng.choice("MF"), rng.randint(450, 650), *written(*age)] for year, *age in fish]
    unaged = [["2021-07-16", "F", 500, *["E3"] * len(headings)]] * 4
    (reading,) = read(lines(["Sample date", "Sex", "Length", *headings], *rows, *unaged))
    tally = reading.tables[0]
    found = {(row["year"], int(age[4]), int(age[6])): row[age] for row in tally for age in ages_in(tally)}
    assert (found, sum(tally["sample_size"]), reading.questions) == (Counter(fish), 80, [])


def test_fish_typed_into_the_blank_workbook_are_kept_and_tallied(tmp_path):
    save_template(tmp_path / "fish.xlsx")
    book = load_workbook(tmp_path / "fish.xlsx")
    for row, (length, age) in enumerate([(520, "1.2"), (590, "1.3"), (585, "1.3"), (560, None)], HEADER_ROW + 1):
        for column, value in enumerate([2024, None, None, "F", length, age], 1):
            book["Fish records"].cell(row, column, value)
    book.save(tmp_path / "fish.xlsx")
    records, tally = read_tables(tmp_path / "fish.xlsx")
    assert records["length"] == (520, 590, 585, 560)
    assert tally.records() == [{"year": 2024, "sample_size": 3, "age_1.2": 1, "age_1.3": 2}]


def test_one_sheet_reports_its_progress_and_can_be_stopped():
    text = "Year,Stream,Count\n" + "".join(f"{1950 + n % 50},Creek {n // 50},{n}\n" for n in range(500))
    sheet, seen = sheet_from_text(text, "long.csv"), []
    read_all([sheet], progress=Progress(lambda done, *_: seen.append(done)))
    assert len({done for done in seen if 0 < done < 1}) >= 3 and seen == sorted(seen)

    def stop(done, *_):
        if done > 0.2:
            stopping.cancel()

    stopping = Progress(stop)
    with pytest.raises(Cancelled):
        read_all([sheet], progress=stopping)


def test_hatchery_spawners_are_not_a_harvest(read):
    rows = ([name, year, 900 + year % 7, 50, 950 + year % 7] for name in ("alder", "birch") for year in YEARS)
    (reading,) = read(lines(["population", "year", "w_spawn", "h_spawn", "tot_spawn"], *rows))
    assert totals(reading.tables[0], "site", "count")["birch"] == sum(950 + year % 7 for year in YEARS)


def test_rows_that_are_added_up_leave_no_other_column_with_one_rows_number(read):
    rows = ([f"2024-07-{day}", start, 10 * day + start, 2] for day in range(13, 20) for start in (900, 1500))
    text = lines(["date", "time_start", "passed", "coho"], *rows)
    (reading,) = read(text)
    assert reading.questions[0].key == "other-counts" and not any(own.has("passed") for own in reading.tables)
    (reading,) = read(text, answers={"other-counts": "apart"})
    assert reading.tables[0].where("site", "passed")["count"][0] == 2 * 130 + 900 + 1500


def test_a_surveys_other_counts_can_be_added_and_an_uncounted_zero_is_unknown(read):
    text = lines(
        ["Date", "Stream", "Mouth Count", "Live Count", "Fish Presence"],
        ["2020-07-13", "Alder Creek", 300, 20, "Not recorded"],
        ["2020-07-20", "Alder Creek", 0, 0, "Fish present but not counted"],
    )
    assert read(text, answers={"other-counts": "add"})[0].tables[0]["count"] == (320, None)


def test_a_stream_between_other_streams_is_one_whatever_it_is_called(read):
    rows = ([year, 500 + year % 7, 90 + year % 3, 40 + year % 4] for year in YEARS)
    (reading,) = read(lines(["Year", "Alder River", "Sinitsin Cove Head", "Birch Creek"], *rows))
    assert "Sinitsin Cove Head" in reading.tables[0].distinct("site")


def test_a_column_with_its_own_cv_is_asked_about(read):
    rows = ([year, 5000 + year % 7 * 90, 0.1, 4000 + year % 5 * 70, 0.05] for year in YEARS)
    (reading,) = read(lines(["year", "DS", "DS.cv", "weir", "weir.cv"], *rows))
    assert [question.key for question in reading.questions] == ["column-ds"]


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        (["esc_est", "harv_est", "harv_creel", "return"], lambda s, h: [s, h, h // 2, s + h]),
        (["Escapement", "hbelow_wild", "hbelow"], lambda s, h: [s, h // 2, h]),
        (["Escapement", "Caught_A", "Caught_B"], lambda s, h: [s, h, h + 9]),
    ],
)
def test_other_estimates_and_parts_of_one_harvest_are_not_added_to_it(read, headings, row):
    caught = [400 + year % 3 * 57 for year in YEARS]
    rows = ([year, *row(900 + year % 7 * 31, fish)] for year, fish in zip(YEARS, caught, strict=True))
    (reading,) = read(lines(["year", *headings], *rows))
    assert [list(table["harvest"]) for table in reading.tables if table.has("harvest")] == [caught]


def test_a_stream_counted_in_two_ways_has_two_series(read):
    rows = ([year, fish + year, "Alder", way] for way, fish in (("aerial", 0), ("sonar", 5000)) for year in YEARS)
    (reading,) = read(lines(["year", "estimate", "system", "type"], *rows))
    assert reading.tables[0].distinct("site") == ["Alder aerial", "Alder sonar"]


def test_counts_that_are_named_by_hand_are_the_only_ones(read):
    text = lines(["year", "group_1", "tot"], *([year, 3, 900 + year % 7] for year in YEARS))
    assert len(read(text, kind="counts", roles={"tot": "count"})[0].tables[0]) == len(YEARS)


def test_a_column_of_years_is_never_the_fish(read):
    rows = ([year, year + 2 + ocean, 1, ocean, 900 * ocean + year % 7] for ocean in (2, 3) for year in YEARS)
    (reading,) = read(lines(["broodYr", "back", "fwAge", "oAge", "n_returning"], *rows))
    assert sum(filter(None, reading.tables[0]["age_1.2"])) == sum(1800 + year % 7 for year in YEARS)


def test_a_models_mean_is_its_estimate_and_its_limits_are_not_streams(read):
    rows = ([year, fish, 90, fish - 3, fish - 200, fish + 200] for year in YEARS for fish in [4000 + year % 7 * 90])
    (reading,) = read(lines(["year", "mean", "sd", "median", "lwr95CI", "upr95CI"], *rows))
    assert list(reading.tables[0]["count"]) == [4000 + year % 7 * 90 for year in YEARS]
    assert [question.key for question in reading.questions] == ["estimate"]


def test_recruits_by_age_go_to_their_brood_though_each_row_has_its_year_of_return(read):
    rows = (["Alder", year, year + age, age, 900 + year % 7, 100 * age + year % 3] for year in YEARS for age in (4, 5))
    headings = ["production_stock_name", "broodyr", "returnyr", "age", "total_spawners", "num_recruits"]
    first = read(lines(headings, *rows))[0].tables[0].records()[0]
    assert first == {"brood_year": 2010, "stock": "Alder", "spawners": 901, "age_4": 400, "age_5": 500}


def test_the_whole_escapement_is_kept_beside_its_parts_and_the_weir_count(read):
    rows = ([year, wild + 350, wild + 300, wild, 300 + year % 2] for year in YEARS for wild in [900 + year % 7 * 31])
    headings = ["Year", "WeirCount", "Escapement_total", "Escapement_natural", "Escapement_hatchery"]
    counts = read(lines(headings, *rows))[0].tables[0]
    assert counts.where("site", "Escapement_total")["count"][0] == 900 + 2010 % 7 * 31 + 300


def test_words_that_are_run_together_or_cut_short(read):
    (reading,) = read(lines(["year", "commharv_inlet", "PUHarvest"], *([y, 900 + y % 7, 40 + y % 3] for y in YEARS)))
    assert reading.tables[0].distinct("fishery") == ["PUHarvest", "commharv_inlet"]
    runs = read(lines(["year", "N.tot", "S.tot"], *([y, 900 + y % 7, 400 + y % 3] for y in YEARS)))[0].tables[0]
    assert (runs["run"][0], runs["escapement"][0]) == (901, 400)


def test_the_returns_of_something_else_are_not_taken_for_recruits(read):
    rows = ([year, 900 + year % 7, 40 + year % 3 if year > 2015 else "NA"] for year in YEARS)
    (reading,) = read(lines(["year", "total_spawners", "bigQ_returns"], *rows))
    assert (reading.tables[0].kind.name, reading.questions[0].key) == ("counts", "return")


def test_a_repeated_column_is_no_second_site_and_dates_need_no_heading(read):
    others = [f"check{letter}" for letter in "abcdefghij"]
    rows = ([f"2024-07-{day}", day % 4 + 30, day % 4 + 30, *["ok"] * 10] for day in range(13, 25))
    (reading,) = read("\t".join(['""', "Fish Count", "Fish Count", *others]) + "\n" + lines(*rows))
    assert (reading.tables[0].kind.name, len(reading.tables[0])) == ("daily-counts", 12)


def test_a_remark_of_several_lines_is_one_cell():
    remark = '"Counted by Ann, Bo, Cy and Di, in rain,\n\nwind, and fog, late\nin the day"'
    (reading,) = read_all([sheet_from_text(f"Year,Escapement,Comments\n2000,50,{remark}\n2001,60,\n", "a.csv")])
    assert reading.tables[0]["count"] == (50, 60)


def test_the_answer_about_units_holds_for_the_ages_too(read):
    rows = ([year, 0.0081 + year % 7 / 1000, 0.0259, 0.0046] for year in YEARS)
    (reading,) = read(lines(["Brood year", "Spawners", "Age 4", "Age 5"], *rows), answers={"unit": "millions"})
    assert reading.tables[0].records()[0] == {"brood_year": 2010, "spawners": 9100, "age_4": 25_900, "age_5": 4600}


def test_only_the_column_that_is_said_to_be_fish_is_counted(read):
    rows = ([name, 1965, year, 900 + year % 7 * 31, 40 + year % 5] for name in ("Alder", "Birch") for year in YEARS)
    (reading,) = read(
        lines(["pop", "A", "year", "S_obs", "n_W_obs"], *rows), "spawner data.csv", answers={"value": "s-obs"}
    )
    assert reading.tables[0].distinct("site") == ["Alder", "Birch"]


def test_a_running_total_is_no_second_site(read):
    counts = [30, 12, 55, 41, 8, 19]
    rows = ([f"2022-07-{13 + day}", fish, sum(counts[: day + 1])] for day, fish in enumerate(counts))
    (reading,) = read(lines(["Date", "Ke_count", "acumKe_count"], *rows))
    assert (list(reading.tables[0]["count"]), reading.questions) == (counts, [])


def test_a_column_with_no_heading_may_be_part_of_the_run(read):
    rows = [[year, 900 + year % 7 * 31, 40 + year % 3] for year in YEARS]
    (reading,) = read(lines(["Year", "Escapement", "", "Total run"], *([y, s, h, s + h] for y, s, h in rows)))
    assert list(reading.tables[0]["run"]) == [s + h for _, s, h in rows]


def test_a_heading_that_gives_two_words_for_a_stock_names_the_stocks(read):
    rows = ([name, year, 900 + year, 4000 + year] for name in ("Alder", "Birch") for year in YEARS)
    (reading,) = read(lines(["Stock/CU", "Brood Year", "Spawners", "Recruits"], *rows))
    assert not reading.questions and set(reading.tables[0]["stock"]) == {"Alder", "Birch"}
