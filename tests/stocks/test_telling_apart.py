"""Workbooks in which it would be easy to join what is separate, count fish twice, or pass over the goal."""

import pytest
from pytest import approx

from tests.helpers import write_workbook
from tests.stocks.rivers import River, asked, results_of_run

ALDER, BIRCH = River(), River("Birch", scale=3)
YEARS = ALDER.years


def run(tmp_path, **sheets):
    return results_of_run(tmp_path, write_workbook(tmp_path / "Alder River.xlsx", **sheets))


def only(results):
    (stock,) = results["stocks"].values()
    return stock


def columns(**by_heading):
    return [["Year", *by_heading], *([year, *(own.get(year) for own in by_heading.values())] for year in YEARS)]


def share(numbers, part):
    return {year: round(number * part) for year, number in numbers.items()}


def less(numbers, *others):
    return {year: number - sum(other[year] for other in others) for year, number in numbers.items()}


def test_each_species_takes_only_its_own_harvest(tmp_path):
    results = run(
        tmp_path,
        Escapement=columns(Sockeye=ALDER.escapement, Chum=BIRCH.escapement),
        Harvest=columns(Sockeye=ALDER.harvest, Chum=BIRCH.harvest),
        **{"Sockeye ages": ALDER.age_shares(), "Chum ages": BIRCH.age_shares()},
    )
    found = {stock["species"]: stock["s_msy"] for stock in results["stocks"].values()}
    assert found == approx({"sockeye": ALDER.s_msy(), "chum": BIRCH.s_msy()}, rel=0.02)


def test_an_early_and_a_late_run_are_two_stocks(tmp_path):
    stocks = run(tmp_path, **{"Early Run": ALDER.brood_table(), "Late Run": BIRCH.brood_table()[:-1]})["stocks"]
    assert list(stocks) == ["Alder River early run", "Alder River late run"]
    assert stocks["Alder River early run"]["s_msy"] == approx(ALDER.s_msy())


def test_status_is_judged_on_the_spawners_and_not_on_the_females_beside_them(tmp_path):
    heading, *rows = ALDER.spawner_recruit()
    stock = only(run(tmp_path, Data=[[*heading, "Female spawners"], *([*row, row[1] // 2] for row in rows)]))
    assert stock["escapement"]["fish"] == ALDER.escapement[YEARS[-1]]


SPORT = share(ALDER.harvest, 0.3)
NETS = less(ALDER.harvest, SPORT)
HARVESTS = {
    "a total of other sheets": {
        "Commercial": columns(Harvest=NETS),
        "Sport": columns(Harvest=SPORT),
        "All harvest": columns(**{"Total harvest": ALDER.harvest}),
    },
    "one fishery again by gear": {
        "Harvest": columns(Commercial=NETS, Sport=SPORT),
        "By gear": columns(Gillnet=share(NETS, 0.4), Seine=less(NETS, share(NETS, 0.4))),
    },
    "two fisheries of one size": {
        "Commercial": columns(Harvest=less(ALDER.harvest, SPORT, SPORT)),
        "Sport": columns(Harvest=SPORT),
        "Subsistence": columns(Harvest=SPORT),
    },
    "anglers' effort and released fish": {
        "Commercial": columns(Harvest=NETS),
        "Sport": columns(**{"Angler days": share(SPORT, 2.3), "Catch": share(SPORT, 1.6), "Harvest": SPORT}),
    },
    "a fishery named in one word": {"Harvest": columns(**{"Commercial harvest": NETS, "Tribal": SPORT})},
}


@pytest.mark.parametrize("sheets", HARVESTS.values(), ids=HARVESTS)
def test_each_fish_is_caught_once(tmp_path, sheets):
    counts = {"Escapement": columns(Escapement=ALDER.escapement), "Ages": ALDER.age_shares()}
    expected = only(run(tmp_path, **counts, Harvest=columns(Harvest=ALDER.harvest)))["s_msy"]
    assert only(run(tmp_path, **counts, **sheets))["s_msy"] == approx(expected)


BROODS = ALDER.brood_table()
GOALS = {
    "a row for each stock": {"Goals": [["Stock", "Lower goal", "Upper goal"], ["Alder River", 7000, 15_000]]},
    "first and last years": {
        "Goals": [["First year", "Last year", "Lower", "Upper"], [1985, 2001, 5000, 9000], [2002, 2020, 7000, 15_000]]
    },
    "periods and ranges": {
        "Goals": [["Years", "Goal"], ["1985-2001", "5,000-9,000"], ["2002-present", "7,000-15,000"]]
    },
    "labelled cells": {
        "Broods": [[*BROODS[0], None, "BEG lower", 7000], [*BROODS[1], None, "BEG upper", 15_000], *BROODS[2:]]
    },
    "a title": {"Broods": [["Current BEG: 7,000-15,000"], [], *BROODS]},
}


@pytest.mark.parametrize("sheets", GOALS.values(), ids=GOALS)
def test_the_goal_in_the_workbook_is_found(tmp_path, sheets):
    goal = only(run(tmp_path, **{"Broods": BROODS, **sheets}))["goal"]
    assert (goal["lower"], goal["upper"], goal["adopted"]) == (7000, 15_000, True)


def test_a_summary_with_each_stocks_goal_and_then_its_years(tmp_path):
    rows = [
        [f"{river.name} River", low, 2 * low, "SEG", *map(river.escapement.get, YEARS[-12:])]
        for river, low in ((ALDER, 7000), (BIRCH, 20_000))
    ]
    stocks = run(tmp_path, Summary=[["System", "Goal lower", "Goal upper", "Type", *YEARS[-12:]], *rows])["stocks"]
    assert {name: own["goal"]["lower"] for name, own in stocks.items()} == {"Alder River": 7000, "Birch River": 20_000}


def test_a_goal_stays_with_the_stock_in_its_own_file(tmp_path):
    first = write_workbook(tmp_path / "Birch River.xlsx", Data=BIRCH.brood_table())
    second = write_workbook(tmp_path / "Alder River.xlsx", Data=BROODS, **GOALS["first and last years"])
    stocks = results_of_run(tmp_path, first, second)["stocks"]
    assert {name: own["goal"]["adopted"] for name, own in stocks.items()} == {"Birch River": False, "Alder River": True}


def test_the_forks_of_one_river_are_added(tmp_path):
    north = share(ALDER.escapement, 0.3)
    counts = columns(**{"Mainstem": less(ALDER.escapement, north), "North Fork": north})
    stock = only(run(tmp_path, Escapement=counts))
    assert stock["escapement"]["fish"] == ALDER.escapement[YEARS[-1]]


def test_a_forecast_in_the_last_row_is_not_data(tmp_path):
    results = run(tmp_path, Runs=[*ALDER.runs(), [2021, 15_000, 9000, "preseason forecast"]])
    assert (only(results)["forecast"]["year"], asked(results)) == (2021, ["projected"])


def test_raw_aerial_counts_among_weir_counts_are_queried(tmp_path):
    rows = ([y, n // 4, "Aerial"] if y < 1995 else [y, n, "Weir"] for y, n in ALDER.escapement.items())
    results = run(tmp_path, Data=[["Year", "Escapement", "Method"], *rows])
    assert [(own["id"], own["assumed"]) for own in results["questions"]] == [("expanded", "no")]


def test_broodstock_taken_at_the_weir_did_not_spawn(tmp_path):
    taken = share(ALDER.escapement, 0.2)
    weir = {year: fish + taken[year] for year, fish in ALDER.escapement.items()}
    results = run(tmp_path, Data=columns(**{"Weir count": weir, "Broodstock removed": taken, "Commercial": NETS}))
    assert (only(results)["escapement"]["fish"], asked(results)) == (ALDER.escapement[YEARS[-1]], ["above"])


def test_a_harvest_rate_gives_the_run(tmp_path):
    rates = {year: ALDER.harvest[year] / ALDER.run(year) for year in YEARS}
    with_rate = only(run(tmp_path, Runs=columns(Spawners=ALDER.escapement, ER=rates), Ages=ALDER.age_shares()))
    assert with_rate["s_msy"] == approx(only(run(tmp_path, Runs=ALDER.runs(), Ages=ALDER.age_shares()))["s_msy"])


def test_a_fishery_that_is_blank_at_first_is_queried(tmp_path):
    late = {year: fish for year, fish in SPORT.items() if year > 1990}
    counts = columns(Escapement=ALDER.escapement)
    assert asked(run(tmp_path, Escapement=counts, Harvest=columns(Commercial=NETS, Sport=late))) == ["closed"]
