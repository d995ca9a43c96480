"""Columns whose heading is an abbreviation or only a name, as in the files that analysts keep for their scripts."""

import math

import pytest
from pytest import approx

from analysis.salmon.ages import ages_in
from tests.importing.test_exports import YEARS, lines, totals
from tests.importing.test_misreadings import JUNE

FISH = {year: 900 + year % 7 * 800 for year in YEARS}
WARMTH = {year: 8.25 + year % 5 / 4 for year in YEARS}


def of_kind(reading, name):
    return next(table for table in reading.tables if table.kind.name == name)


def keys(reading):
    return [question.key for question in reading.questions]


@pytest.mark.parametrize("heading", ["SD", "sd", "SE"])
def test_a_lone_error_belongs_to_the_escapement_before_it(read, heading):
    rows = ([year, fish, fish / 10, fish - year % 9 - 1, year % 9 + 1] for year, fish in FISH.items())
    (reading,) = read(lines(["year", "alder_escapement", heading, "female_escapement", "male_escapement"], *rows))
    assert list(of_kind(reading, "runs")["escapement_cv"]) == approx([0.1] * len(YEARS))


def test_every_column_of_a_file_of_covariates_is_one(read):
    rows = ([year, WARMTH[year], FISH[year], year % 4 / 9] for year in YEARS)
    (reading,) = read(lines(["year", "SST", "pinks", "prop_flood"], *rows), "alder_covars.csv")
    assert [set(table["name"]) for table in reading.tables] == [{"SST", "pinks", "prop_flood"}]


def test_a_temperature_beside_a_catch_is_no_fishery(read):
    rows = ([year, FISH[year], WARMTH[year]] for year in YEARS)
    (reading,) = read(lines(["Year", "TrollCatch", "ISTI"], *rows))
    assert totals(of_kind(reading, "harvest"), "fishery", "harvest") == {"TrollCatch": sum(FISH.values())}
    assert "“ISTI”" in reading.messages[-1].text


def test_a_column_that_completes_the_total_catch_is_a_fishery(read):
    rows = (
        [year, fish, 70 + year % 9, 500 + year % 3, fish + 570 + year % 9 + year % 3, 4000]
        for year, fish in FISH.items()
    )
    (reading,) = read(lines(["Year", "Troll", "Sport", "Inriver", "Catch", "Escapement"], *rows))
    assert set(of_kind(reading, "harvest")["fishery"]) == {"Troll", "Sport", "Inriver"}


def test_a_table_of_nothing_but_names_is_asked_about(read):
    text = lines(["Year", "Bresle", "Oir"], *([year, fish, fish + 50] for year, fish in FISH.items()))
    (reading,) = read(text)
    assert (keys(reading), reading.tables[0].kind.name) == (["numbers"], "plain")
    for reading in (*read(text, answers={"numbers": "run"}), *read(text, "total returns.csv")):
        assert totals(reading.tables[0], "stock", "run")["Oir"] == sum(FISH.values()) + 50 * len(YEARS)


def test_what_describes_each_streams_estimate_is_not_another_stream(read):
    names = ["Population", "Stat Area", "Year", "Database Estimate", "Recommended Estimate", "Reliability"]
    rows = ([name, 6, year, fish, fish + 9, year % 4] for name in ("Alder", "Birch") for year, fish in FISH.items())
    (reading,) = read(lines(names, *rows), "coho escapement.csv")
    assert keys(reading) == ["escapement"]
    assert set(totals(reading.tables[0], "site", "count").values()) == {sum(FISH.values()) + 9 * len(YEARS)}


def test_the_symbols_of_a_model_input_are_read(read):
    rows = ([year, fish, 3 * fish, 1.7 * fish, 0.3 * fish] for year, fish in FISH.items())
    (reading,) = read(lines(["year", "S_obs", "N_tot_obs", "H_com_obs", "H_sub_obs"], *rows))
    assert list(of_kind(reading, "runs")["run"]) == [3 * fish for fish in FISH.values()]
    assert set(of_kind(reading, "harvest")["fishery"]) == {"H_com_obs", "H_sub_obs"}


def test_the_logarithm_of_the_spawners_is_not_fish(read):
    rows = ([year, fish, round(math.log(fish), 4)] for year, fish in FISH.items())
    (reading,) = read(lines(["Year", "SPAWNERS", "Spawners"], *rows))
    assert [list(table["count"]) for table in reading.tables] == [list(FISH.values())]


def test_the_ages_of_females_and_males_are_one_sample(read):
    (reading,) = read(lines(["year", "f4", "f5", "m4", "m5"], *([year, 0.1, 0.3, 0.4, 0.2] for year in YEARS)))
    assert [reading.tables[0][age][0] for age in ("age_4", "age_5")] == approx([0.5, 0.5])


def test_a_cv_after_each_age_does_not_part_the_ages(read):
    rows = ([year, fish, 0.2, 4 * fish, 0.1] for year, fish in FISH.items())
    (reading,) = read(lines(["ReturnYear", "Age1.2", "Age1.2CV", "Age1.3", "Age1.3CV"], *rows))
    assert ages_in(reading.tables[0]) == ["age_1.2", "age_1.3"]


def test_a_catch_at_age_is_a_harvest_and_no_sample_size(read):
    rows = ([year, area, "Gillnet", fish, 2 * fish, 3 * fish] for year, fish in FISH.items() for area in (1, 2))
    (reading,) = read(lines(["Year", "District", "Fishery", "Age1.2", "Age1.3", "Total"], *rows), "harvest by age.csv")
    assert sum(of_kind(reading, "harvest")["harvest"]) == 6 * sum(FISH.values())
    assert not of_kind(reading, "ages").has("sample_size")


def test_a_season_in_words_tells_the_rows_apart(read):
    rows = ([year, fish, season] for season in ("spring", "summer") for year, fish in FISH.items())
    (reading,) = read(lines(["Year", "Escapement", "Season"], *rows))
    assert reading.tables[0].distinct("site") == ["spring", "summer"]


def test_what_was_predicted_beside_the_actual_run_is_a_forecast(read):
    (reading,) = read(lines(["YEAR", "Actual", "Predicted"], *([year, fish, fish + 7] for year, fish in FISH.items())))
    assert list(of_kind(reading, "past-forecasts")["forecast"]) == [fish + 7 for fish in FISH.values()]


def test_fish_that_were_let_go_are_not_harvest(read):
    rows = ([day, "Gillnet", 20, 3] for day in JUNE)
    (reading,) = read(lines(["Date", "Gear", "Coho (Kept)", "Coho (Released)"], *rows), "catch.csv")
    assert list(reading.tables[0]["harvest"]) == [20 * len(JUNE)]


def test_daily_counts_and_the_catches_beside_them_are_both_read(read):
    (reading,) = read(lines(["Date", "Sport", "Trap"], *([day, 2, 40 + day.day % 5] for day in JUNE)))
    assert list(of_kind(reading, "harvest")["harvest"]) == [2 * len(JUNE)]
    assert list(of_kind(reading, "daily-counts")["count"]) == [40 + day.day % 5 for day in JUNE]


def test_a_species_seldom_seen_at_a_dam_is_still_counted_daily(read):
    rows = ([day, 1 if day.day % 9 == 0 else "", 30 + day.day % 4, 9] for day in JUNE)
    (reading,) = read(lines(["Date", "Chin", "Stlhd", "WStlhd"], *rows))
    assert (of_kind(reading, "daily-counts").distinct("site"), keys(reading)) == (["Chin", "Stlhd"], ["other-counts"])


def test_several_columns_of_one_species_can_be_added(read):
    text = lines(["date", "sock_passed", "sock_sampled", "coho"], *([day, 50 - day.day, 4, 1] for day in JUNE))
    assert keys(read(text)[0]) == ["parts-sockeye"]
    counts = totals(read(text, answers={"parts-sockeye": "add"})[0].tables[0], "site", "count")
    assert counts == {"coho": len(JUNE), "sockeye": sum(54 - day.day for day in JUNE)}


def test_a_weir_and_a_sonar_on_the_same_days_are_two_series(read):
    rows = ([way, day, fish - day.day] for way, fish in (("weir", 90), ("sonar", 70)) for day in JUNE)
    (reading,) = read(lines(["method", "date", "count"], *rows))
    assert set(reading.tables[0]["site"]) == {"weir", "sonar"}


def test_two_reaches_surveyed_on_one_day_are_added(read):
    rows = (["Alder Creek", day, mile, 5 + mile] for day in JUNE[::7] for mile in (1, 3))
    (reading,) = read(lines(["stream", "date", "rm_lower", "redds"], *rows))
    assert (list(reading.tables[0]["count"]), keys(reading)) == ([14] * 4, ["repeats"])


def test_days_down_and_years_across_with_the_month_and_day_repeated(read):
    rows = ([day, day.month, day.day, *(year % 9 + 40 - day.day for year in YEARS)] for day in JUNE)
    (reading,) = read(lines(["Date", "Month", "Day", *YEARS], *rows))
    assert (reading.tables[0].kind.name, len(reading.tables[0])) == ("daily-counts", len(JUNE) * len(YEARS))


def test_numbers_under_a_title_of_forecasts_do_not_pass_for_counts(read):
    text = lines(["Stock", *YEARS], ["Bonneville Dam", *FISH.values()], ["Okanagan", *FISH.values()])
    (reading,) = read(text, "forecast totals.csv")
    assert keys(reading) == ["forecasts"]
    assert set(of_kind(reading, "past-forecasts")["stock"]) == {"Bonneville Dam", "Okanagan"}
    assert set(read(text)[0].tables[0]["site"]) == {"Bonneville Dam", "Okanagan"}


def test_digits_run_together_are_pooled_ages(read):
    (reading,) = read(lines(["year", "p.34", "p.5", "p.678"], *([year, 0.3, 0.45, 0.25] for year in YEARS)))
    assert ages_in(reading.tables[0]) == ["age_3-4", "age_5", "age_6-8"]


def test_shares_at_age_that_fall_short_are_doubted(read):
    (reading,) = read(lines(["year", "age4", "age5", "rest"], *([year, 0.3, 0.45, 0.25] for year in YEARS)))
    assert any("only 75%" in own.text for own in reading.messages if own.level == "warning")


def test_a_run_is_kept_beside_ages_that_are_only_part_of_it(read):
    rows = ([year, fish, fish / 5, fish / 4] for year, fish in FISH.items())
    (reading,) = read(lines(["Year", "Total run", "Age 4 run", "Age 5 run"], *rows))
    assert list(of_kind(reading, "runs")["run"]) == list(FISH.values())


def test_each_month_of_a_predictor_is_its_own(read):
    (reading,) = read(
        lines(["year", "month", "pdo"], *([year, month, month - 1.5] for year in YEARS for month in (1, 2)))
    )
    assert totals(reading.tables[0], "name", "value") == {"pdo, Jan": -len(YEARS) / 2, "pdo, Feb": len(YEARS) / 2}


def test_a_month_numbered_past_twelve_keeps_its_number(read):
    (reading,) = read(lines(["year", "month", "pdo"], *([year, month, 0.5] for year in YEARS for month in (12, 13))))
    assert totals(reading.tables[0], "name", "value") == {"pdo, Dec": len(YEARS) / 2, "pdo, 13": len(YEARS) / 2}


def test_a_slip_of_the_shift_key_makes_no_second_stream(read):
    rows = (["Alder CreeK" if year == YEARS[2] else "Alder Creek", year, fish] for year, fish in FISH.items())
    (reading,) = read(lines(["streamname", "year", "Value"], *rows))
    assert reading.tables[0].distinct("site") == ["Alder Creek"]


def test_a_return_in_millions_is_asked_about(read):
    text = lines(["year", "total_return"], *([year, fish / 900.5] for year, fish in FISH.items()))
    assert read(text, answers={"unit": "millions"})[0].tables[0]["run"][0] == approx(FISH[YEARS[0]] / 900.5 * 1e6)


@pytest.mark.parametrize(("heading", "column"), [("Abundance", "run"), ("Harvested", "harvest")])
def test_a_word_that_a_rarer_kind_of_table_also_uses_keeps_its_usual_meaning(read, heading, column):
    (reading,) = read(lines(["Year", "Escapement", heading], *([year, fish, 2 * fish] for year, fish in FISH.items())))
    assert list(of_kind(reading, "runs")[column]) == [2 * fish for fish in FISH.values()]


def test_a_weeks_subtotal_is_not_another_day(read):
    rows = [row for at in (0, 7) for row in (*([day, 3, 900] for day in JUNE[at : at + 7]), ["Statweek 06/1", 21, ""])]
    (reading,) = read(lines(["Date", "Catch", "Effort"], *rows))
    assert list(reading.tables[0]["harvest"]) == [42]


def test_the_limits_beside_a_mean_are_not_streams(read):
    rows = ([year, fish, 0.1, 0.8 * fish, 1.2 * fish] for year, fish in FISH.items())
    (reading,) = read(lines(["year", "mean", "cv", "lwr", "upr"], *rows), "border passage.csv")
    assert [list(table["se"]) for table in reading.tables] == [approx([fish / 10 for fish in FISH.values()])]


def test_an_index_by_month_marks_the_months_to_come(read):
    rows = ([year, -0.5, year % 3 / 2, 99.99 if year == YEARS[-1] else 1.25] for year in YEARS)
    (reading,) = read(lines(["Year", "Jan", "Feb", "Mar"], *rows), "monthly pdo.csv")
    assert set(of_kind(reading, "covariates").where("name", "pdo, Mar")["value"]) == {1.25, None}


def test_a_few_fish_counted_at_each_age_may_be_a_sample(read):
    rows = ([year, age, 20 * age + year % 7] for year in YEARS for age in (3, 4, 5))
    (reading,) = read(lines(["Return Yr", "Age", "Count"], *rows), "spawner data.csv")
    assert ([table.kind.name for table in reading.tables], keys(reading)) == (["ages"], ["ages"])


def test_a_measure_of_a_redd_is_not_a_count_and_a_redd_is_not_a_fish(read):
    (reading,) = read(lines(["date", "number_redds", "redd_width_m"], *([day, 9, 2.5] for day in JUNE[::7])))
    assert list(reading.tables[0]["count"]) == [9] * 4
    (reading,) = read(
        lines(
            ["date", "survey_week", "redd_id", "age", "pot_length"],
            *([day, day.day // 7, f"R{day.day}", 2, 93] for day in JUNE),
        )
    )
    assert [table.kind.name for table in reading.tables] == ["plain"]


def test_fish_and_forecasts_with_no_years_take_the_titles(read):
    fish = lines(["sex", "length", "age"], *(["MF"[at % 2], 500 + at, "1.3"] for at in range(12)))
    assert keys(read(fish)[0]) == ["year"]
    assert of_kind(read(fish, "asl 2019.csv")[0], "ages").years == [2019]
    forecasts = lines(["Stock", "Forecast"], ["Alder", 4000], ["Birch", 900], ["Cedar", 70])
    assert list(read(forecasts, "2025 agency.csv")[0].tables[0]["year"]) == [2025] * 3


def test_the_export_of_alaskas_fish_counts(read):
    rows = ([day.year, f"{day:%B, %d %Y} 00:00:00", 90 - day.day] for day in JUNE)
    (reading,) = read(lines(["YEAR", "COUNTDATE", "FISHCOUNT"], *rows))
    assert list(of_kind(reading, "daily-counts")["date"]) == JUNE


def test_each_error_goes_with_the_column_that_shares_its_name(read):
    rows = ([year, fish, fish + 70, 11, 22] for year, fish in FISH.items())
    (reading,) = read(lines(["year", "hor_spwn", "nor_spwn", "hor_se", "nor_se"], *rows))
    assert totals(reading.tables[0], "site", "se") == {"hor_spwn": 11 * len(YEARS), "nor_spwn": 22 * len(YEARS)}


def test_a_count_of_permits_is_not_of_fish(read):
    rows = ([year, fish, 200 + year % 9] for year, fish in FISH.items())
    (reading,) = read(lines(["Year", "Number Of Fish (estimated)", "Permit Count"], *rows), "landings.csv")
    assert [table.kind.name for table in reading.tables] == ["harvest", "plain"]


@pytest.mark.parametrize(
    ("heading", "name", "kind"),
    [
        ("Sockeye", "D111harvest.csv", "harvest"),
        ("est", "Kusko RunSize.csv", "runs"),
        ("Abundance Quantity", "escapement data.csv", "counts"),
        ("Ice retreat index", "ecosystem indicators.csv", "covariates"),
        ("Alder Creek", "indicator streams.csv", "counts"),
        ("predicted_return", "data.csv", "past-forecasts"),
    ],
)
def test_what_a_lone_column_holds(read, heading, name, kind):
    assert read(lines(["year", heading], *FISH.items()), name)[0].tables[0].kind.name == kind


def test_a_first_record_with_no_year_is_not_a_second_row_of_headings(read):
    rows = (["Birch", year, fish, 8] for year, fish in FISH.items())
    (reading,) = read(lines(["Population", "Year", "Spawners", "Stock code"], ["Alder", "NA", "NA", 7], *rows))
    assert [column.heading for column in reading.columns] == ["Population", "Year", "Spawners", "Stock code"]
    assert list(reading.tables[0]["year"]) == list(YEARS)
