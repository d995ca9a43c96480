from dataclasses import replace

import pytest

from analysis import FishwheelError, load_study
from analysis.catalogue import examples
from analysis.core.progress import Progress
from analysis.study.links import Link
from analysis.study.planning.adding import add_step
from analysis.study.registry import METHODS
from analysis.study.runner import run_steps, run_study
from tests.helpers import example


def rerun(study):
    known = {outcome.fingerprint: outcome for outcome in example("moses-point")[1].values()}
    ran = []
    outcomes = {step.id: outcome for step, outcome in run_steps(study, known, Progress(), starting=ran.append)}
    return {step.id for step in ran}, outcomes


def test_only_the_steps_downstream_run_again(moses):
    assert rerun(moses)[0] == set()
    assert rerun(moses.with_settings("kwiniuk-ricker", {"first_brood": 1981}))[0] == {
        "kwiniuk-ricker",
        "kwiniuk-goal",
        "kwiniuk-forecast",
        "kwiniuk-uncertainty",
        "kwiniuk-simulation",
    }
    ages = moses.datasets["ages"].table.with_values({(0, "age_3"): 1})
    per_stock = {key for key, step in moses.steps.items() if step.stock} - {"tubutulik-percentile", "tubutulik-risk"}
    assert rerun(moses.with_table("ages", ages))[0] == per_stock == moses.downstream("ages")


def test_a_failure_names_its_cause_downstream_and_spares_the_rest(moses):
    surveys = moses.datasets["tubutulik-surveys"].table.with_values({(3, "count"): "lots"})
    outcomes = rerun(moses.with_table("tubutulik-surveys", surveys))[1]
    assert {key for key, outcome in outcomes.items() if not outcome.error} == {"visibility", "subsistence"}
    assert "20 Jul 1971 is “lots”" in outcomes["kwiniuk-goal"].error


def test_a_fault_in_a_method_fails_only_its_step_and_those_it_feeds(moses):
    step = moses.steps["kwiniuk-forecast"]
    broken = replace(step, method=replace(step.method, function=lambda *_: 1 / 0))
    errors = {key: outcome.error for key, outcome in run_study(moses.with_step(broken)).items() if outcome.error}
    assert list(errors) == ["kwiniuk-forecast", "kwiniuk-uncertainty", "kwiniuk-simulation"]
    assert "ZeroDivisionError" in errors["kwiniuk-forecast"]


def test_a_removed_table_is_missed_by_name(moses):
    assert run_study(moses.without("harvest"))["subsistence"].error == "Fill harvest gaps needs a table of harvest."


def test_a_step_cannot_feed_itself(moses):
    looped = replace(moses.steps["expansion"], inputs={"counts": (Link("infill", "counts"),)})
    with pytest.raises(FishwheelError, match="would feed itself"):
        moses.with_step(looped)


def test_a_new_step_reads_through_its_stock_or_else_takes_the_one_table_that_is_furthest_along(moses):
    assert add_step(moses, METHODS["ricker"], "Kwiniuk")[1].inputs == {"broods": (Link("kwiniuk-broods", "broods"),)}
    assert add_step(moses, METHODS["catch-allocation"])[1].inputs == moses.steps["runs"].inputs


def test_the_bare_workbook_gets_the_whole_chain(moses):
    study = load_study(examples()["moses-point"].workbook)
    assert {step.method.name for step in study.steps.values()} == {
        "survey-visibility",
        "survey-expansion",
        "regression-infill",
        "harvest-infill",
        "catch-allocation",
        "brood-table",
        "ricker",
        "goal-status",
        "forecast",
    }
    assert list(study.stocks) == ["Kwiniuk", "Tubutulik"]
    assert not any(outcome.error for outcome in run_study(study).values())


def test_a_step_added_back_feeds_the_steps_that_lost_it(moses):
    study, step = add_step(moses.without("kwiniuk-broods"), METHODS["brood-table"], "Kwiniuk")
    assert study.steps["kwiniuk-ricker"].sources == [step.id]
    assert study.steps["tubutulik-ricker"].sources == ["tubutulik-broods"]
