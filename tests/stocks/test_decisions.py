"""Changing a stock: its parts, its fit, its goal, and an import that has been made."""

from dataclasses import replace

import pytest
from pytest import approx

from analysis import FishwheelError, load_study, save_study
from analysis.core.method import Goal
from analysis.study import stock_edits
from analysis.study.decisions import departures, with_shared_settings
from analysis.study.goals import adopted, candidates
from analysis.study.imports import draft_of, imported, reopened
from analysis.study.planning.adding import add_step
from analysis.study.planning.chain import completed, replanned
from analysis.study.questions import answered, open_questions, questions_of
from analysis.study.registry import METHODS
from analysis.study.runner import run_study
from analysis.study.series_options import options_for_part
from analysis.study.standing import Standing, totals
from analysis.study.stock import Part, Role
from analysis.study.study import Study
from analysis.study.unattended import Instructions, import_files
from analysis.study.unused import unused_in
from tests.helpers import said, write_workbook
from tests.stocks.rivers import River, drainage, working_workbook

ALDER, BIRCH = River(), River("Birch")


def standing(study, name="Alder"):
    outcomes = run_study(study)
    assert not [outcome.error for outcome in outcomes.values() if outcome.error]
    return Standing(study, outcomes, name)


@pytest.fixture
def two(tmp_path):
    return load_study(write_workbook(tmp_path / "a.xlsx", Alder=ALDER.brood_table(), Birch=BIRCH.brood_table()))


@pytest.fixture
def parts(tmp_path):
    return import_files(drainage(tmp_path, ALDER), Instructions())


def test_a_new_fit_starts_from_the_stocks_broods_and_follows_them(two):
    study = with_shared_settings(two, "alder-ricker", {"first_brood": 1990, "leave_out": [1999]})
    study, bayesian = add_step(study, METHODS["bayesian-ricker"], "Alder")
    assert (bayesian.settings.first_brood, bayesian.settings.leave_out) == (1990, (1999,))
    assert bayesian.inputs["broods"] == study.steps["alder-ricker"].inputs["broods"]
    study = with_shared_settings(study, "alder-ricker", {"last_brood": 2010})
    assert (study.steps[bayesian.id].settings.last_brood, study.steps["birch-ricker"].settings.last_brood) == (
        2010,
        None,
    )
    study = with_shared_settings(study, bayesian.id, {"first_brood": 1995})
    assert departures(study, study.steps[bayesian.id]) == [
        "Its brood years are not the stock's, which are 1990 to 2010 but 1999."
    ]


def test_the_fit_that_stands_gives_the_stock_its_s_msy_and_suggestion(two):
    study, late = add_step(two, METHODS["ricker"], "Alder", {"first_brood": 2000})
    assert standing(study).s_msy == approx(ALDER.s_msy())
    own = standing(stock_edits.standing(study, late.id))
    assert own.s_msy == approx(ALDER.s_msy(range(2000, 2021)))
    assert own.goal.lower == approx(0.8 * own.s_msy, rel=0.05)


def test_an_adopted_goal_reaches_status_profiles_and_forecast(two):
    study, fit = add_step(two, METHODS["bayesian-ricker"], "Alder", {"draws": 1000})
    study, profiles = add_step(study, METHODS["goal-profiles"], "Alder")
    results = {key: outcome.result for key, outcome in run_study(study).items()}
    assert results["alder-forecast"].values["surplus"] is None
    assert {own.source for own in candidates(study, results, "Alder")} == {"alder-ricker", profiles.id}
    assert profiles.sources == [fit.id]

    outcomes = run_study(study := adopted(study, "Alder", Goal(7100.0, 15_300.0), "The board"))
    forecast = outcomes["alder-forecast"].result.values
    assert forecast["surplus"] == approx(max(forecast["forecast"] - 7100, 0))
    assert outcomes["alder-goal-status"].result.values["below"] == sum(n < 7100 for n in ALDER.escapement.values())
    assert {7100, 15_300} <= {x for _, x, _ in outcomes[profiles.id].result.figures["yield"].numbers()}
    assert (standing(study).basis, standing(study, "Birch").adopted) == ("The board", False)
    assert not standing(adopted(study, "Alder", None)).adopted


def test_parts_chosen_by_hand_rebuild_the_chain(parts):
    without = stock_edits.with_series(parts, "Alder", Part.HARVEST, [])
    assert {step.method.name for step in without.steps.values()} == {"percentile-goal", "goal-status", "forecast"}
    assert "harvest" not in [question.key for question in open_questions(without)]
    ours = [own.series for own in options_for_part(without, "Alder", Part.HARVEST) if "Alder" in own.label]
    again = standing(stock_edits.with_series(without, "Alder", Part.HARVEST, ours))
    assert (again.s_msy, again.basis) == (approx(ALDER.s_msy(range(1997, 2021))), "Ricker")


def test_a_catch_above_the_count_comes_off_the_spawners(parts):
    series = [
        replace(own, above_count="sport" in own.link.source) for own in parts.stocks["Alder"].playing(Part.HARVEST)
    ]
    own = standing(stock_edits.with_series(parts, "Alder", Part.HARVEST, series))
    assert own.escapements[2010] == ALDER.escapement[2010] - ALDER.harvest[2010] // 3


def test_a_deleted_analysis_stays_deleted_until_it_is_asked_for(two):
    study = replanned(two, two.without("alder-forecast"))
    table = study.datasets["alder"].table.with_values({(0, "spawners"): 9999})
    study = replanned(study, study.with_table("alder", table))
    assert "alder-forecast" not in study.steps
    assert "not yet added" in standing(study).needs[Role.FIT]
    assert "alder-forecast" in completed(study).steps


@pytest.mark.parametrize("source", ["moses-point", "parts"])
def test_a_new_name_changes_no_number(request, source):
    study = request.getfixturevalue("moses" if source == "moses-point" else source)
    name = next(iter(study.stocks))
    renamed = stock_edits.renamed(study, name, "Elsewhere")
    assert (next(iter(renamed.stocks)), renamed.steps_of(name)) == ("Elsewhere", [])
    before, after = ({key: own.result.values for key, own in run_study(one).items()} for one in (study, renamed))
    assert after == before


def test_stocks_merge_delete_and_refuse_a_taken_name(tmp_path):
    files = [
        write_workbook(tmp_path / "a.xlsx", Alder=ALDER.runs()),
        write_workbook(tmp_path / "b.xlsx", Upper=ALDER.spawner_recruit()[:1] + BIRCH.spawner_recruit()[1:]),
    ]
    study = import_files(files, Instructions())
    first, second = study.stocks
    with pytest.raises(FishwheelError, match="already a stock"):
        stock_edits.renamed(study, first, second)
    merged = stock_edits.merged(study, first, second)
    assert (list(merged.stocks), standing(merged, second).s_msy) == ([second], approx(BIRCH.s_msy()))
    assert standing(merged, second).forecast.year == 2021
    emptied = stock_edits.without_stock(merged, second)
    assert (emptied.steps, len(emptied.datasets)) == ({}, 2)


def test_a_setting_and_an_analysis_go_to_all_stocks_but_a_number_of_fish_does_not(two):
    study = stock_edits.set_for_all(two, "alder-ricker", {"first_brood": 1995})
    assert standing(study, "Birch").s_msy == approx(BIRCH.s_msy(range(1995, 2021)))
    study, risk = add_step(study, METHODS["risk-goal"], "Alder", {"years_below": 4, "goal": 5000})
    study, lacking = stock_edits.added_for_all(study, risk)
    assert (study.steps["birch-risk-goal"].settings.years_below, lacking) == (4, [])
    assert study.steps["birch-risk-goal"].settings.goal is None
    sums = totals([standing(study, name) for name in study.stocks])
    assert sums["escapement"] == (ALDER.escapement[2020] + BIRCH.escapement[2020], 2)


def test_files_imported_one_at_a_time_make_the_same_stock(tmp_path):
    weirs, *others = drainage(tmp_path, ALDER)
    study = Study()
    for path in (others[1], weirs, others[0], *others[2:]):
        study, _ = imported(study, draft_of([path]))
    assert standing(study).s_msy == approx(ALDER.s_msy(range(1997, 2021)))
    assert standing(answered(study, "fill:alder", "yes")[0]).s_msy == approx(ALDER.s_msy())


def test_another_version_keeps_the_users_decisions_through_a_save(tmp_path):
    study = load_study(working_workbook(tmp_path, ALDER)).with_settings("alder-lake-ricker", {"last_brood": 1998})
    study = stock_edits.renamed(adopted(study, "Alder Lake", Goal(6000.0, None)), "Alder Lake", "Alder")
    save_study(study, tmp_path / "a.fishwheel")
    reopened_study = load_study(tmp_path / "a.fishwheel")
    assert reopened_study == study
    revised, _ = answered(reopened_study, "version", "reconstruction-2")
    own = standing(revised)
    assert (list(revised.stocks), own.goal, own.questions) == (["Alder"], (6000, None), [])
    assert (own.s_msy, own.escapements[1999]) == (approx(ALDER.s_msy(range(1985, 1999))), 2 * ALDER.escapement[1999])
    assert [data.table.title for data in revised.datasets.values()] == ["Goals", "Reconstruction 2"]


def test_a_revision_keeps_typed_values_and_needs_the_file_only_to_change_something(tmp_path):
    study = load_study(book := working_workbook(tmp_path, ALDER))
    key = study.stocks["Alder Lake"].link(Part.RETURNS).source
    study = study.with_table(key, study.datasets[key].table.with_values({(0, "spawners"): 4321}))
    (record,) = study.imports.values()
    draft = reopened(study, record)
    revised, _ = imported(study, draft.ticking({own: False for own in draft.readings if own.sheet.name == "Goals"}))
    own = standing(revised, "Alder Lake")
    assert (own.escapements[1985], own.adopted, set(revised.steps)) == (4321, False, set(study.steps))
    book.unlink()
    assert open_questions(answered(study, "version", "reconstruction-1")[0]) == []
    with pytest.raises(FishwheelError, match=r"needs review\.xlsx"):
        answered(study, "version", "reconstruction-2")


def test_an_error_names_the_data_it_read(two):
    outcome = run_study(two.with_settings("alder-ricker", {"first_brood": 2014}))["alder-ricker"]
    assert said(outcome.result).endswith("Data: Alder.")


@pytest.mark.parametrize("name", ["chain-uncertainty", "state-space"])
def test_later_methods_look_back_through_a_stocks_parts(parts, name):
    study, _ = answered(parts, "fill", "yes")
    quick = {"chain-uncertainty": {"replicates": 200}, "state-space": {"escapement_cv": 0.05, "harvest_cv": 0.05}}
    study, step = add_step(study, METHODS[name], "Alder", quick.get(name))
    outcome = run_study(study)[step.id]
    assert not outcome.error
    assert outcome.result.values["s_msy"] == approx(ALDER.s_msy(), rel=0.25)


def test_sensitivity_scales_a_table_that_the_stock_reads_only_part_of(parts):
    study, step = add_step(parts, METHODS["sensitivity"], "Alder", {"tables": [["Marine", "", "", 0.5, 1]]})
    (varied,) = run_study(study)[step.id].result.shown_tables.values()
    fisheries = parts.stocks["Alder"].playing(Part.HARVEST)
    halved = [replace(own, share=0.5) if own.link.source == "marine" else own for own in fisheries]
    expected = [standing(stock_edits.with_series(parts, "Alder", Part.HARVEST, halved)).s_msy, standing(parts).s_msy]
    assert varied["s_msy"][-2:] == approx(expected)


def test_two_stocks_with_their_own_returns_are_not_merged(two):
    with pytest.raises(FishwheelError, match="does not add fish together"):
        stock_edits.merged(two, "Birch", "Alder")


def test_a_deleted_stocks_table_is_listed_as_unused(two):
    assert [entry.sheet for entry in unused_in(stock_edits.without_stock(two, "Birch"))] == ["Birch"]


def test_a_part_chosen_by_hand_stays_settled_through_a_revision(parts):
    everything = options_for_part(parts, "Alder", Part.HARVEST)
    chosen = stock_edits.with_series(parts, "Alder", Part.HARVEST, [option.series for option in everything])
    revised = imported(chosen, reopened(chosen, *chosen.imports.values()))[0]
    assert "harvest" not in [question.key for question in questions_of(revised)]
    assert any("Dunnet" in entry.why for entry in unused_in(parts))
    assert not any("Dunnet" in entry.why for entry in unused_in(revised))


def test_choosing_another_stock_removes_the_first_and_says_so(parts):
    study = adopted(parts, "Alder", Goal(7000, 14_000))
    extra = [option.series for option in options_for_part(study, "Alder", Part.HARVEST)]
    study, messages = answered(stock_edits.with_series(study, "Alder", Part.HARVEST, extra), "stock", "birch")
    assert list(study.stocks) == ["Birch"] and "Alder is removed" in messages[-1].text


def test_typed_values_outlast_a_change_of_version(tmp_path):
    study = import_files([working_workbook(tmp_path, ALDER)], Instructions())
    (name,) = study.stocks
    data = study.datasets[study.stocks[name].link(Part.RETURNS).source]
    typed = data.table.with_values({(3, "spawners"): 99_999})
    study, messages = answered(study.with_dataset(replace(data, table=typed)), "version", "reconstruction-2")
    assert "no longer used" in messages[-1].text
    study = answered(study, "version", "reconstruction-1")[0]
    assert study.datasets[study.stocks[name].link(Part.RETURNS).source].table["spawners"][3] == 99_999
