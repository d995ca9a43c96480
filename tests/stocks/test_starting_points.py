"""Every common starting point reaches its result through `fishwheel run`, and says what it lacks for the rest."""

import numpy as np
import pytest
from pytest import approx

from main import main
from tests.helpers import write_workbook
from tests.stocks.rivers import River, asked, drainage, results_of_run, ricker_s_msy, working_workbook

ALDER = River()


def only_stock(folder, *arguments, **sheets):
    results = results_of_run(folder, write_workbook(folder / "data.xlsx", **sheets), *arguments)
    (stock,) = results["stocks"].values()
    return stock, results


@pytest.mark.parametrize("layout", ["spawner_recruit", "brood_table", "runs_by_age"])
def test_a_clean_table_gives_its_curve_and_asks_nothing(tmp_path, layout):
    stock, results = only_stock(tmp_path, Alder=getattr(ALDER, layout)())
    assert stock["s_msy"] == approx(ALDER.s_msy())
    assert (results["questions"], results["unused"], stock["goal"]["adopted"]) == ([], [], False)
    assert {"alder-ricker", "alder-goal-status"} <= set(results["steps"])
    assert results["steps"]["alder-ricker"]["data"] == "Alder"
    if layout == "spawner_recruit":
        assert (stock["forecast"], len(stock["needs"])) == (None, 1)
    else:
        assert (stock["forecast"]["year"], stock["needs"]) == (2021, [])
        assert results["steps"]["alder-forecast"]["values"]["surplus"] is None


def test_counts_fisheries_and_ages_in_separate_files(tmp_path):
    commercial = {year: n // 2 for year, n in ALDER.harvest.items()}
    catches = ([year, commercial[year], n - commercial[year]] for year, n in ALDER.harvest.items())
    files = [
        write_workbook(tmp_path / "weir.xlsx", Sheet1=ALDER.column("Weir count", ALDER.escapement)),
        write_workbook(tmp_path / "harvest.xlsx", Sheet1=[["Year", "Commercial", "Sport"], *catches]),
        write_workbook(tmp_path / "ages.xlsx", Sheet1=ALDER.age_shares()),
    ]
    results = results_of_run(tmp_path, *files)
    (stock,) = results["stocks"].values()
    assert (stock["s_msy"], stock["forecast"]["year"], asked(results)) == (approx(ALDER.s_msy()), 2021, [])


def test_a_river_is_credited_with_only_its_own_areas_and_filled_only_when_asked(tmp_path):
    files = drainage(tmp_path, ALDER)
    results = results_of_run(tmp_path, *files)
    assert list(results["stocks"]) == ["Alder"]
    assert results["stocks"]["Alder"]["s_msy"] == approx(ALDER.s_msy(range(1997, 2021)))
    assert asked(results) == ["stock", "harvest", "fill"]
    assert any("Birch, Cedar and Dunnet" in entry["why"] for entry in results["unused"])

    filled = results_of_run(tmp_path, *files, "--answer", "fill=yes", "--answer", "harvest=these")
    assert filled["stocks"]["Alder"]["s_msy"] == approx(ALDER.s_msy())
    assert asked(filled) == ["stock"]


def test_a_share_of_a_mixed_fishery_can_be_given(tmp_path):
    fourfold = {year: 4 * n for year, n in ALDER.harvest.items()}
    files = [
        write_workbook(
            tmp_path / "alder-river.xlsx", Weir=ALDER.column("Weir", ALDER.escapement), Ages=ALDER.age_shares()
        ),
        write_workbook(tmp_path / "kestrel-bay-harvest.xlsx", Sheet1=ALDER.column("Outer District", fourfold)),
    ]
    results = results_of_run(tmp_path, *files)
    (stock,) = results["stocks"].values()
    assert (stock["s_msy"], asked(results)) == (None, ["harvest"])
    assert "harvest" in stock["needs"][0]
    (stock,) = results_of_run(tmp_path, *files, "--answer", "harvest=Outer District=25%")["stocks"].values()
    assert stock["s_msy"] == approx(ALDER.s_msy())


def test_a_fishery_that_starts_late_costs_no_years_and_is_queried(tmp_path):
    late = {year: n // 5 for year, n in ALDER.harvest.items() if year >= 2000}
    sheets = {
        "Weir": ALDER.column("Weir", ALDER.escapement),
        "Commercial": ALDER.column("Commercial", {year: n - late.get(year, 0) for year, n in ALDER.harvest.items()}),
        "Sport": [["Year", "Sport"], *map(list, late.items())],
        "Ages": ALDER.age_shares(),
    }
    _, results = only_stock(tmp_path, **sheets)
    runs = results["steps"]["catch-allocation"]["tables"]["runs"]
    assert ([row["run"] for row in runs], asked(results)) == ([ALDER.run(year) for year in ALDER.years], ["closed"])
    _, results = only_stock(tmp_path, "--answer", "closed=unknown", **sheets)
    runs = results["steps"]["catch-allocation"]["tables"]["runs"]
    assert [row["year"] for row in runs if row["run"]] == list(late)


def test_escapements_alone_give_a_percentile_goal_and_status(tmp_path):
    stock, results = only_stock(tmp_path, Alder=ALDER.column("Weir count", ALDER.escapement))
    counts = list(ALDER.escapement.values())
    percentiles = [5, 65] if max(counts) / min(counts) <= 8 else [15, 65]
    assert [stock["goal"]["lower"], stock["goal"]["upper"]] == approx(np.percentile(counts, percentiles), rel=0.05)
    assert stock["status"] in ("below", "within", "above")
    assert (stock["s_msy"], stock["forecast"], len(stock["needs"]), asked(results)) == (None, None, 3, [])


def test_runs_alone_give_a_forecast(tmp_path):
    stock, _ = only_stock(tmp_path, Alder=ALDER.column("Total run", {year: ALDER.run(year) for year in ALDER.years}))
    assert (stock["forecast"]["year"], stock["goal"]) == (2021, None)
    assert "escapements" in stock["needs"][0]


def test_an_index_is_never_added_to_a_harvest(tmp_path):
    rows = ([year, ALDER.escapement[year] // 4, ALDER.harvest[year]] for year in ALDER.years)
    stock, results = only_stock(
        tmp_path, Alder=[["Year", "Aerial count", "Commercial"], *rows], Ages=ALDER.age_shares()
    )
    assert "catch-allocation" not in results["steps"]
    assert stock["s_msy"] is None
    assert "an index sees only some" in stock["needs"][0]


def test_pink_salmon_in_two_lines_are_two_stocks(tmp_path):
    pink = River("Kestrel", ages=(2,))
    results = results_of_run(tmp_path, write_workbook(tmp_path / "kestrel-pink.xlsx", Sheet1=pink.runs()))
    even, odd = (results["stocks"][f"Kestrel {line}-year"] for line in ("even", "odd"))
    assert (even["s_msy"], even["forecast"]["year"]) == (approx(pink.s_msy(range(1986, 2021, 2))), 2022)
    assert (odd["s_msy"], odd["forecast"]["year"]) == (approx(pink.s_msy(range(1985, 2021, 2))), 2021)
    assert asked(results) == []


def test_pink_salmon_in_one_line_and_of_unstated_species(tmp_path):
    pink = River("Kestrel", ages=(2,))
    heading, *rows = pink.runs()
    stock, _ = only_stock(tmp_path, Kestrel=[heading, *rows[::2]])
    assert stock["s_msy"] is None
    assert "one age of return" in stock["needs"][0]
    stock, _ = only_stock(tmp_path, "--answer", "species=pink", Kestrel=[heading, *rows[::2]])
    assert (stock["s_msy"], stock["forecast"]["year"]) == (approx(pink.s_msy(range(1985, 2021, 2))), 2021)


def test_pink_recruits_of_both_lines_are_queried_and_can_be_parted(tmp_path):
    pink = River("Kestrel", ages=(2,))
    book = write_workbook(tmp_path / "a.xlsx", **{"Kestrel pink": pink.spawner_recruit()})
    assert asked(results_of_run(tmp_path, book)) == ["lines"]
    stocks = results_of_run(tmp_path, book, "--answer", "lines=apart")["stocks"]
    assert [own["s_msy"] for own in stocks.values()] == approx([pink.s_msy(range(y, 2021, 2)) for y in (1986, 1985)])


def test_two_species_on_one_river(tmp_path):
    coho = River("Other", scale=0.2)
    sheets = {
        species: [["Stock", *table[0]], *(["Alder River", *row] for row in table[1:])]
        for species, table in (("Chum", ALDER.spawner_recruit()), ("Coho", coho.spawner_recruit()))
    }
    stocks = results_of_run(tmp_path, write_workbook(tmp_path / "a.xlsx", **sheets))["stocks"]
    assert {name: own["s_msy"] for name, own in stocks.items()} == approx(
        {"Alder River chum": ALDER.s_msy(), "Alder River coho": coho.s_msy()}
    )


def test_a_working_workbook_is_one_stock_with_its_versions_as_a_choice(tmp_path):
    book = working_workbook(tmp_path, ALDER)
    results = results_of_run(tmp_path, book)
    stock, (question,) = results["stocks"]["Alder Lake"], results["questions"]
    assert (len(results["stocks"]), stock["species"], stock["s_msy"]) == (1, "sockeye", approx(ALDER.s_msy()))
    assert stock["goal"] == {"lower": 7000, "upper": 15_000, "adopted": True, "basis": "The workbook"}
    assert (question["answers"], question["assumed"]) == (["reconstruction-1", "reconstruction-2"], "reconstruction-1")
    assert "spawners differ in 1999" in question["labels"]["reconstruction-2"]
    assert question["text"] in stock["cautions"][0]
    assert {entry["sheet"] for entry in results["unused"]} == {"Old NOT USED", "Reconstruction 1", "Reconstruction 2"}

    broods = [year for year in ALDER.years if ALDER.recruits(year)]
    second = ricker_s_msy(
        [ALDER.escapement[y] * (2 if y == 1999 else 1) for y in broods], [*map(ALDER.recruits, broods)]
    )
    for pointing in (["--answer", "version=reconstruction-2"], ["--sheet", "Reconstruction 2"]):
        again = results_of_run(tmp_path, book, *pointing)
        assert (again["stocks"]["Alder Lake"]["s_msy"], asked(again)) == (approx(second), [])


def test_the_users_own_recruits_come_before_rebuilt_ones_and_the_difference_is_given(tmp_path):
    heading, *rows = ALDER.spawner_recruit()
    own = [[year, spawners, recruits and 1.25 * recruits] for year, spawners, recruits in rows]
    stock, results = only_stock(tmp_path, Recruits=[heading, *own], Runs=ALDER.runs(), Ages=ALDER.age_shares())
    assert stock["s_msy"] == approx(ricker_s_msy(*zip(*(row[1:] for row in own if row[2]), strict=True)))
    assert any("differ by 20.0% on average" in text for text in stock["cautions"])
    assert results["steps"]["forecast"]["data"].startswith("Brood table")


def test_fish_at_age_that_are_a_small_part_of_the_run_are_a_sample(tmp_path):
    stock, results = only_stock(tmp_path, Runs=ALDER.runs(), Sheet2=ALDER.runs_by_age(0.2, escapement=False))
    labelled, _ = only_stock(tmp_path, Runs=ALDER.runs(), Sheet2=ALDER.age_shares())
    assert (stock["s_msy"], asked(results)) == (approx(labelled["s_msy"]), [])


def test_fish_at_age_that_fall_short_of_the_run_are_scaled_and_queried(tmp_path):
    sheets = {"Runs": ALDER.runs(), "Sheet2": ALDER.runs_by_age(0.8, escapement=False)}
    stock, results = only_stock(tmp_path, **sheets)
    assert (stock["s_msy"], asked(results)) == (approx(ALDER.s_msy()), ["scale"])
    stock, _ = only_stock(tmp_path, "--answer", "scale=no", **sheets)
    broods = [year for year in ALDER.years if ALDER.recruits(year)]
    assert stock["s_msy"] == approx(
        ricker_s_msy([*map(ALDER.escapement.get, broods)], [0.8 * ALDER.recruits(y) for y in broods])
    )
    assert any("add to 80% of the run" in text for text in stock["cautions"])


def test_a_brood_table_that_lacks_ages_is_doubted_and_not_forecast_from(tmp_path):
    stock, results = only_stock(tmp_path, Broods=[row[:4] for row in ALDER.brood_table()], Runs=ALDER.runs())
    assert results["steps"]["forecast"]["data"].startswith("Runs")
    assert any("of the run" in text for text in stock["cautions"])


def test_a_column_or_a_row_can_be_pointed_at(tmp_path):
    rows = [[*row, kind] for row in ALDER.spawner_recruit()[1:] for kind in ("final", "draft")]
    flags = ["--column", "Parents=spawners", "--column", "C=recruits", "--where", "Status=final"]
    stock, _ = only_stock(tmp_path, *flags, Alder=[["Year", "Parents", "Progeny", "Status"], *rows])
    assert stock["s_msy"] == approx(ALDER.s_msy())


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--answer", "version=third"], "Choose reconstruction-1 or reconstruction-2"),
        (["--sheet", "Fourth"], "no sheet “Fourth”"),
        (["--column", "Tonnes=harvest"], "No column is headed “Tonnes”"),
        (["--column", "Spawners=parents"], "cannot be “parents”"),
    ],
)
def test_a_wrong_instruction_is_refused_with_the_choices(tmp_path, capsys, flags, said):
    assert main(["run", str(working_workbook(tmp_path, ALDER)), "--out", str(tmp_path / "out"), *flags]) == 1
    assert said in capsys.readouterr().err


def test_sheets_named_by_a_numbered_area_are_stocks(tmp_path):
    other = River("Other")
    book = write_workbook(tmp_path / "a.xlsx", **{"Area 23": ALDER.brood_table(), "Area 24": other.brood_table()})
    stocks = results_of_run(tmp_path, book)["stocks"]
    assert {name: own["s_msy"] for name, own in stocks.items()} == approx(
        {"Area 23": ALDER.s_msy(), "Area 24": other.s_msy()}
    )
