"""Accounts of outcomes that no example has."""

import numpy as np
import pytest

from analysis.study.registry import METHODS
from tests.helpers import numbers_not_in, simulated_broods, table

BROODS = simulated_broods(1)
RISING = table(
    "spawner-recruit",
    brood_year=range(1980, 1988),
    spawners=np.arange(1, 9) * 100.0,
    recruits=np.arange(1, 9) ** 2 * 90.0,
)
ONE_YEAR = table("runs", year=[2020], escapement=[1234.0])


def run(name, settings=None, **tables):
    method = METHODS[name]
    return method.run({key: [own] for key, own in tables.items()}, method.settings(settings))


def findings(result):
    told = METHODS[result.method].tell(result.recipe).findings
    assert all(set(own.tables) <= set(result.shown_tables) and set(own.figures) <= set(result.figures) for own in told)
    text = " ".join(own.text for own in told)
    assert numbers_not_in(text, [result.values, result.settings, result.to_json()["tables"]]) == []
    return text


@pytest.mark.parametrize(
    ("name", "settings", "tables", "said"),
    [
        ("ricker", {}, {"broods": RISING}, "gave no estimate"),
        ("ricker", {"solver": "hilborn", "goal_rule": "yield", "line": "odd"}, {"broods": BROODS}, "(with gaps)"),
        (
            "bayesian-ricker",
            {"curve": "beverton-holt", "productivity": "ar1"},
            {"broods": BROODS},
            "AR(1) Beverton-Holt",
        ),
        ("curve-checks", {}, {"broods": RISING}, "too few broods to test"),
        ("risk-goal", {"goal": 4321, "years_below": 1}, {"escapements": BROODS}, "goal of 4,321 was evaluated"),
        (
            "percentile-goal",
            {"lower_percentile": 0.11, "upper_percentile": 0.72},
            {"escapements": BROODS},
            "11th to 72nd",
        ),
        ("goal-status", {}, {"escapements": ONE_YEAR}, "No escapement goal is suggested."),
        (
            "goal-status",
            {"lower": 1000, "basis": "Board, 2019"},
            {"escapements": ONE_YEAR},
            "recorded as “Board, 2019.”",
        ),
    ],
)
def test_it_says_what_happened(name, settings, tables, said):
    assert said in findings(run(name, settings, **tables))


def test_a_goal_that_nobody_adopted_is_only_suggested():
    text = findings(run("goal-status", escapements=BROODS, goal=run("ricker", broods=BROODS).tables["goal"]))
    assert "has not been adopted. It was derived from the Ricker curve (0.8–1.6 × S_MSY)" in text


def test_a_past_goal_gives_its_year_and_note():
    history = table("goals", year=[2001], lower=[900.0], upper=[1800.0], note=["Review of 2000"])
    text = findings(run("goal-status", escapements=ONE_YEAR, history=history))
    assert "is 900–1,800, with effect from 2001. The record of past goals notes “Review of 2000.”" in text


def test_profiles_tell_of_a_chosen_range_and_of_none():
    draws = run("bayesian-ricker", broods=BROODS).tables["posterior"]
    assert "a goal of 4,000–9,000" in findings(run("goal-profiles", {"lower": 4000, "upper": 9000}, posterior=draws))
    assert "no escapement had" in findings(run("goal-profiles", {"share": 0.99, "probability": 0.99}, posterior=draws))


def test_the_summary_of_a_ricker_curve_agrees_with_its_values():
    result = run("ricker", broods=BROODS)
    rows, values = {row["quantity"]: row for row in result.tables["summary"]}, result.values
    assert all(row["lower"] < row["estimate"] < row["upper"] for row in rows.values())
    assert rows["S_MSY"]["cv"] == f"{(values['s_msy_upper'] - values['s_msy_lower']) / 3.29 / values['s_msy']:.0%}"
    assert rows["S_MSY"]["upper"] == pytest.approx(values["s_msy_upper"], rel=0.005)
