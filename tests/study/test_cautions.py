"""Cautions travel with the numbers, can be accepted, and come back when their cause changes."""

from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from analysis import FishwheelError, load_study, run_method, run_study, save_study
from analysis.catalogue import examples
from analysis.core.origins import MINIMUM
from analysis.salmon.exploitation import mean_harvest_rate
from analysis.study import runner
from analysis.study.cautions import Cautions, accepted, reopened
from analysis.study.registry import METHODS
from analysis.study.standing import Standing
from analysis.study.stock import Role
from analysis.study.stock_edits import renamed
from tests.helpers import announced, by, example, said, simulated_broods, table, texts_of, write_workbook
from tests.stocks.rivers import River

ALDER = River()
FEW_AGED = "Too few fish were aged for a reliable age composition in 2020 (3 fish)."


@pytest.fixture
def study(tmp_path):
    """Its last run has three fish aged."""
    ages = [*ALDER.age_shares()[:-1], [2020, 3, 1 / 3, 2 / 3, 0]]
    return load_study(write_workbook(tmp_path / "Alder.xlsx", Runs=ALDER.runs(), Ages=ages))


def step(study, role):
    return next(iter(study.stocks.values())).chain[role]


def caution(study, role, words):
    found = Cautions(study, runner.run_study(study)).of_step(step(study, role))
    return [own for own in found if words in own.message.finding]


def test_a_small_age_sample_is_told_once_beside_each_answer_with_its_source_and_remedy(study):
    for role in (Role.FIT, Role.GOAL, Role.FORECAST):
        (own,) = caution(study, role, FEW_AGED)
        assert (own.message.text, own.source) == (f"Brood table: {FEW_AGED}", step(study, Role.BROODS))
    mended = study.with_settings(own.source, dict(own.message.remedy.settings))
    assert not caution(mended, Role.FORECAST, FEW_AGED)
    assert FEW_AGED in announced(study, runner.run_study(study))


def test_counts_of_fish_at_age_are_their_own_sample_size():
    runs = table("runs", year=range(2000, 2012), escapement=900, harvest=500)
    ages = table("ages", year=range(2000, 2012), age_3=[90] * 11 + [2], age_4=[130] * 11 + [1])
    assert "in 2011 (3 fish)" in said(run_method("brood-table", [runs, ages]), "warning")


def test_an_acceptance_holds_everywhere_is_saved_and_reported_and_lapses_with_its_cause(study, tmp_path):
    (own,) = caution(study, Role.FORECAST, FEW_AGED)
    with pytest.raises(FishwheelError, match="with a reason"):
        accepted(study, own.key, "  ")
    study = renamed(accepted(study, own.key, "The weir's lengths agree"), next(iter(study.stocks)), "Alder Creek")
    save_study(study, tmp_path / "saved.fishwheel")
    study = load_study(tmp_path / "saved.fishwheel")
    for role in (Role.BROODS, Role.FIT, Role.FORECAST):
        assert caution(study, role, FEW_AGED)[0].message.accepted == "The weir's lengths agree"
    assert FEW_AGED not in str(Standing(study, runner.run_study(study), "Alder Creek").doubts)
    run_study(study, tmp_path / "report")
    assert f"{FEW_AGED} The weir’s lengths agree." in texts_of(tmp_path / "report/report.docx")

    key, ages = next((key, data.table) for key, data in study.datasets.items() if data.table.kind.name == "ages")
    worse = study.with_table(key, ages.with_values({(len(ages) - 2, "sample_size"): 4}))
    assert caution(worse, Role.FORECAST, "Too few fish")[0].message.is_open
    assert caution(reopened(study, *study.accepted), Role.FORECAST, FEW_AGED)[0].message.is_open


def test_a_doubtful_curve_is_told_beside_the_chance_until_a_goal_from_elsewhere_is_adopted(tmp_path):
    rng, years = np.random.default_rng(4), range(2000, 2018)
    rows = ([year, round(rng.uniform(2500, 4500)), round(rng.lognormal(8.3, 0.5)), 0.5, 0.5] for year in years)
    header = ["Year", "Escapement", "Harvest", "Age 3", "Age 4"]
    study = load_study(write_workbook(tmp_path / "Elm.xlsx", Runs=[header, *rows]))
    goal = step(study, Role.GOAL)
    suggested = run_study(study)[goal].values
    assert caution(study, Role.FORECAST, "Contrast in escapement")
    assert caution(study.with_settings(goal, {"lower": suggested["lower"]}), Role.FORECAST, "Contrast in escapement")
    assert not caution(study.with_settings(goal, {"lower": 3 * suggested["lower"]}), Role.FORECAST, "Contrast")


def season(site, year, days):
    passage = np.round(13_000 * np.exp(-0.5 * ((np.arange(days) - 20) / 5) ** 2) / (5 * np.sqrt(2 * np.pi)))
    dates = [date(year, 6, 20) + timedelta(day) for day in range(days)]
    return table("daily-counts", site=site, date=dates, count=passage)


def test_a_weir_pulled_at_the_peak_gives_a_minimum_with_no_status_below_the_goal():
    daily = [season("Weir", 2023, 41), season("Weir", 2024, 20), season("Tower", 2024, 41)]
    counts = run_method("season-passage", daily).tables["estimates"]
    judged = run_method("goal-status", [counts], {"lower": 10_000}, stock="Weir")
    assert judged.tables["status"]["status"] == ("within", "unknown")
    assert (judged.values["below"], judged.tables["summary"]["unknown"]) == (0, (1,))
    assert by(judged.tables["status"])[2024].cell("escapement").marks == (MINIMUM,)
    assert "is a minimum: Weir 2024" in said(judged, "warning")
    assert "No status, minimum" in [layer.label for layer in judged.figures["status"].drawn]
    assert run_method("goal-status", [counts], {"lower": 5000}, stock="Weir").tables["status"]["status"][1] == "within"
    assert not said(run_method("goal-status", [counts], {"lower": 5000}, stock="Tower"), "warning")


def test_a_minimum_stays_one_through_the_run_and_the_brood_table():
    counts = table("counts", year=range(2000, 2010), count=4000, note=[None] * 9 + ["Weir washed out; minimum"])
    runs = run_method("catch-allocation", [counts, table("harvest", year=range(2000, 2010), harvest=900)]).tables[
        "runs"
    ]
    broods = run_method("brood-table", [runs], {"age_at_return": 2}).tables["broods"]
    for made in (runs, broods):
        assert run_method("goal-status", [made], {"lower": 5000}).tables["status"]["status"][-2:] == (
            "below",
            "unknown",
        )


@pytest.mark.parametrize(
    ("note", "status"),
    [
        ("minimum", "unknown"),
        ("Incomplete count", "unknown"),
        ("High water. Count is considered a minimum.", "unknown"),
        ("Partial survey, lower river only", "unknown"),
        ("Incomplete due to high water", "unknown"),
        ("Minimum - weir pulled early", "unknown"),
        ("Counts are minimums", "unknown"),
        ("Incomplete count, not expanded", "unknown"),
        ("Minimum count (no ages collected)", "unknown"),
        ("Minimum escapement goal not met", "below"),
        ("Count is not considered a minimum", "below"),
        ("Weir count complete with minimal downtime", "below"),
        ("Weir scale sample incomplete", "below"),
        ("Harvest estimate is incomplete", "below"),
        ("Incomplete count, expanded by run timing", "below"),
        ("Count is not a minimum", "below"),
        ("Below the minimum goal", "below"),
    ],
)
def test_a_note_that_calls_a_count_incomplete_makes_it_a_minimum(note, status):
    runs = table("runs", year=[2020, 2021], escapement=300, harvest=100, note=[None, note])
    assert run_method("goal-status", [runs], {"lower": 500}).tables["status"]["status"] == ("below", status)


@pytest.mark.parametrize(
    ("method", "settings", "site"),
    [
        ("regression-infill", {"site": "Weir", "reference": "Air"}, "Weir"),
        ("index-calibration", {"site": "Weir", "index": "Air"}, "Weir"),
        ("share-infill", {}, ""),
        ("iterative-infill", {}, ""),
    ],
)
def test_a_fill_from_a_minimum_is_a_minimum(method, settings, site):
    years, weir = range(2000, 2012), [9000 + 700 * (at % 5) for at in range(11)]
    air = [*(fish // 4 + 20 * (at % 3) for at, fish in enumerate(weir)), 450]
    notes = [None] * 23 + ["Incomplete survey"]
    counts = table(
        "counts", year=[*years] * 2, site=["Weir"] * 12 + ["Air"] * 12, count=[*weir, None, *air], note=notes
    )
    result = run_method(method, [counts], settings)
    filled = result.tables[next(iter(METHODS[method].outputs))]
    assert run_method("goal-status", [filled], {"lower": 8000}, stock=site).tables["status"]["status"][-1] == "unknown"


def test_a_minimum_run_or_survey_has_no_status_either():
    runs = table("runs", year=[2020, 2021], run=400, harvest=100, note=[None, "Minimum count"])
    days = [date(2020, 8, 1), date(2021, 8, 1)]
    surveys = table("surveys", date=days, count=300, note=[None, "Incomplete survey"])
    for counts in (runs, run_method("peak-count", [surveys]).tables["estimates"]):
        assert run_method("goal-status", [counts], {"lower": 500}).tables["status"]["status"] == ("below", "unknown")


def test_a_note_can_say_that_a_harvest_is_unknown_or_incomplete():
    notes = ["Fishery closed", "Harvest not yet available", "Harvest incomplete"]
    runs = table("runs", year=[2019, 2020, 2021], escapement=300, harvest=[0, 0, 40], note=notes)
    text = said(run_method("goal-status", [runs], {"lower": 500}), "warning")
    assert "Harvest is 0 in 2020, though" in text and "harvest is incomplete in 2021" in text


def test_days_of_no_fish_at_the_peak_are_doubted_or_explained_by_their_remark(tmp_path):
    whole = season("Weir", 2024, 41)
    assert not said(run_method("season-passage", [whole]), "warning")
    out = whole.with_values({(day, "count"): 0 for day in (18, 19, 20)})
    assert "Weir 2024 (3 days)" in said(run_method("season-passage", [out]), "warning")
    rows = ([row["date"], row["count"], "Weir not operating" * (17 < row.index < 21)] for row in out)
    study = load_study(write_workbook(tmp_path / "weir.xlsx", Weir=[["Date", "Count", "Note"], *rows]))
    assert run_study(study)["season-passage"].tables["estimates"]["count"][0] == approx(13_000, rel=0.05)


def test_a_stock_that_is_fished_hard_gets_no_percentile_goal_but_keeps_its_status(tmp_path):
    rows = ([year, fish, 2 * fish] for year, fish in ALDER.escapement.items())
    study = load_study(write_workbook(tmp_path / "Elm.xlsx", Runs=[["Year", "Escapement", "Harvest"], *rows]))
    assert Role.RANGE not in study.stocks["Elm"].chain
    assert caution(study, Role.GOAL, "No goal could be")[0].message.advice.startswith("At a harvest rate of 67%")


def test_an_adopted_goal_is_judged_though_the_curve_has_failed(study):
    study = study.with_settings(step(study, Role.FIT), {"first_brood": 2019})
    outcomes = runner.run_study(study.with_settings(step(study, Role.GOAL), {"lower": 5000}))
    assert outcomes[step(study, Role.FIT)].error
    assert outcomes[step(study, Role.FORECAST)].result.values["goal"] == 5000


def test_a_workbook_footnote_makes_a_minimum(tmp_path):
    rows = [[year, f"{400 + year % 7 * 90}{'a' * (year == 2012)}"] for year in range(2005, 2015)]
    path = write_workbook(tmp_path / "Elm.xlsx", Weir=[["Year", "Escapement"], *rows, [], ["a Incomplete count."]])
    study = load_study(path)
    results = run_study(study.with_settings(step(study, Role.GOAL), {"lower": 2000}))
    assert by(results[step(study, Role.GOAL)].tables["status"])[2012]["status"] == "unknown"
    assert caution(study, Role.RANGE, "pull the goal down")[0].message.remedy.settings == (("leave_out", (2012,)),)


def test_a_zero_that_its_row_contradicts_is_unknown_and_a_true_zero_counts():
    runs = table(
        "runs", year=range(2000, 2004), escapement=[0, 0, 700, 700], harvest=[0, 200, 0, 0], run=[0, 900, 1000, 0]
    )
    judged = run_method("goal-status", [runs], {"lower": 500})
    assert judged.tables["status"]["escapement"] == (0, 700, 700, 700)
    for words in ("Escapement is 0 in 2001", "Harvest is 0 in 2002", "Total run is 0 in 2003"):
        assert words in said(judged, "warning")
    broods = simulated_broods(1).with_values({(3, "spawners"): 0})
    assert 1983 not in run_method("goal-status", [broods], {"lower": 500}).tables["status"]["year"]


def test_an_unknown_harvest_is_not_drawn_as_none():
    harvest = table("harvest", year=[2000, 2001, 2002], harvest=[50, None, 0])
    result = run_method("catch-allocation", [table("counts", year=[2000, 2001, 2002], count=400), harvest])
    (flags,) = [layer for layer in result.figures["runs_stock"].drawn if layer.label == "Harvest unknown"]
    assert list(flags.x) == [2001]


def test_the_harvest_rate_comes_from_any_table_that_implies_it():
    years = ALDER.years
    truth = np.mean([ALDER.harvest[year] / ALDER.run(year) for year in years])
    spawners = [ALDER.escapement[year] for year in years]
    by_return = {f"age_{age}": [ALDER.at_age[year, age] for year in years] for age in ALDER.ages}
    by_age = table("runs-by-age", year=years, escapement=spawners, **by_return)
    assert run_method("percentile-goal", [by_age]).values["harvest_rate"] == approx(truth)
    paired = table("spawner-recruit", brood_year=years, spawners=spawners, recruits=list(map(ALDER.recruits, years)))
    assert mean_harvest_rate(paired) == approx(truth, abs=0.05)
    fished = table("spawner-recruit", brood_year=years, spawners=spawners, recruits=np.multiply(spawners, 4))
    assert "not advised at a harvest rate of 75%" in said(run_method("percentile-goal", [fished]), "warning")


def test_a_stock_that_is_fished_hard_is_not_sent_to_the_percentile_method():
    rng, years = np.random.default_rng(2), range(1990, 2010)
    spawners = rng.uniform(1000, 2000, 20)

    def advice(per_spawner):
        rising = table(
            "spawner-recruit", brood_year=years, spawners=spawners, recruits=per_spawner * spawners**2 / 1500
        )
        return said(run_method("ricker", [rising])) + said(run_method("goal-status", [rising])).lower()

    assert "percentile" in advice(1.2)
    assert "percentile" not in advice(4)


@pytest.mark.parametrize("name", [name for name in examples() if name != "skeena"])  # its cautions are its lesson
def test_an_example_has_accepted_each_of_its_cautions_and_no_others(name):
    study, outcomes = example(name)
    cautions = Cautions(study, outcomes)
    found = [own for key in study.steps for own in cautions.of_step(key) if own.message.level == "warning"]
    assert [own.message.text for own in found if own.message.is_open] == []
    assert {own.key for own in found} == set(study.accepted)
    assert not [own for stock in study.stocks for own in Standing(study, outcomes, stock).doubts]
