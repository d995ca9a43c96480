"""Stocks that share a fit, and stocks that are judged by benchmarks."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.core.method import Goal
from analysis.reporting.blocks import Text
from analysis.reporting.contents import assemble
from analysis.reporting.prose import Prose
from analysis.study import goals, stock_edits
from analysis.study.file import open_study, save_study
from analysis.study.imports import draft_of, imported
from analysis.study.regions import judged_in, shared
from analysis.study.runner import run_study
from analysis.study.standing import Standing
from analysis.study.stock import Framework, Role
from analysis.study.unattended import Instructions, import_files
from benchmarks.simulated_regions import simulated_region
from tests.helpers import ROOT, by, said, write_workbook

NAMES = ["Alder Lake", "Birch Lake", "Cedar Lake", "Dogwood Lake"]


def region_workbook(path):
    broods, capacities, truth = simulated_region(np.random.default_rng(3), len(NAMES))
    names = dict(zip(truth, NAMES, strict=True))
    rows = [[names[row["stock"]], row["brood_year"], round(row["spawners"]), round(row["recruits"])] for row in broods]
    lakes = [[names[row["stock"]].upper(), round(row["s_max"]), 0.4] for row in capacities]
    return write_workbook(
        path, Broods=[["Stock", "Brood year", "Spawners", "Recruits"], *rows], Lakes=[["CU", "Capacity", "CV"], *lakes]
    )


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    return import_files([region_workbook(tmp_path_factory.mktemp("region") / "region.xlsx")], Instructions())


def standings(study):
    outcomes = run_study(study)
    assert not [own.error for own in outcomes.values() if own.error]
    return {name: Standing(study, outcomes, name) for name in study.stocks}, outcomes


def test_each_stocks_part_stands_with_its_brood_years_and_gives_its_goal(region, tmp_path):
    study = region.with_settings("alder-lake-ricker", {"first_brood": 1994, "leave_out": [1996]})
    study, step = shared(study, NAMES[:3], stands=True)
    save_study(study, tmp_path / "a.fishwheel")
    stocks, outcomes = standings(open_study(tmp_path / "a.fishwheel"))
    tables = outcomes[step.id].result.tables
    assert tables["broods"].where("stock", "Alder Lake").years[:3] == [1994, 1995, 1997]
    assert all(tables["parameters"]["capacity"])
    for name, row in by(tables["stocks"], "stock").items():
        assert stocks[name].s_msy == approx(row["s_msy"])
        assert stocks[name].goal.lower < row["s_msy"] < stocks[name].goal.upper
    assert stocks["Dogwood Lake"].stock.chain[Role.FIT] == "dogwood-lake-ricker"


def test_the_fit_follows_stocks_that_are_renamed_deleted_or_taken_out(region):
    study, step = shared(region.with_settings("alder-lake-ricker", {"leave_out": [1996]}), NAMES, stands=True)
    renamed = stock_edits.renamed(study, "Alder Lake", "Aspen")
    assert standings(renamed)[0]["Aspen"].s_msy == approx(standings(study)[0]["Alder Lake"].s_msy)
    assert (
        list(standings(stock_edits.without_stock(renamed, "Aspen"))[1][step.id].result.tables["stocks"]["stock"])
        == NAMES[1:]
    )
    smaller, _ = shared(study, NAMES[1:], stands=True, step_id=step.id)
    assert standings(smaller)[0]["Alder Lake"].stock.chain == region.stocks["Alder Lake"].chain


def test_pooling_two_species_is_a_caution_on_every_stock(region):
    study, _ = shared(region, NAMES, stands=True)
    for name, species in zip(NAMES, ("coho", "sockeye"), strict=False):
        study = stock_edits.changed(study, replace(study.stocks[name], species=species))
    assert all("pools coho and sockeye" in str(own.to_json()["cautions"]) for own in standings(study)[0].values())


def test_an_adopted_goal_survives_a_spell_under_benchmarks(region):
    study = judged_in(goals.adopted(region, "Alder Lake", Goal(1000, 2000)), NAMES[:2], Framework.BENCHMARKS)
    for name in NAMES[:2]:
        study = study.with_settings(study.stocks[name].chain[Role.STATUS], {"generation": 4})
    stocks, outcomes = standings(study)
    alder = stocks["Alder Lake"]
    assert alder.goal is None and alder.rating.upper == approx(0.8 * alder.s_msy)
    assert alder.status in ("red", "amber", "green") and stocks["Cedar Lake"].status in ("below", "within", "above")
    report = assemble(study, outcomes)
    words = " ".join(block.plain for block in Prose(report).results() if isinstance(block, Text))
    assert "rapid status for Alder Lake" in words and "goal for Alder Lake" not in words
    assert "all_stocks_grid" in [item.name for item in report.figures]
    assert standings(judged_in(study, NAMES, Framework.GOAL))[0]["Alder Lake"].goal == Goal(1000, 2000)


def test_a_table_of_units_brings_the_framework_and_the_trend_series():
    folder = ROOT / "tests" / "published" / "many-stocks"
    stocks, _ = standings(import_files([folder / "status_series.csv", folder / "status_units.csv"], Instructions()))
    assert stocks["Chinook A"].rating[:2] == (13_651, 26_833)
    assert [stocks["Sockeye A"].statuses[year] for year in (2013, 2014, 2016)] == ["green", "red", "green"]


def written(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return import_files([folder / f"{name}.csv" for name in texts], Instructions())


@pytest.mark.parametrize(
    "headings", ["Avg_Gen,AbsAbdMetric,RelAbd_LBM,RelAbd_UBM", "Generation,Absolute,Sgen,80% Smsy"]
)
def test_units_are_read_under_the_headings_that_people_use_and_by_species(tmp_path, headings):
    rows = [
        f"Alder,{kind},{year},{11_000 + year % 7 * 90},{300 + year % 5 * 7}"
        for kind in ("Coho", "Chum")
        for year in range(2000, 2010)
    ]
    series = "\n".join(["CU_Name,Species,Year,SpnForAbd_Wild,SpnForTrend_Wild", *rows])
    units = f"CU_Name,Species,{headings}\nAlder,Coho,3,TRUE,20000,30000\nAlder,Chum,4,FALSE,2000,3000"
    stocks, _ = standings(written(tmp_path, series=series, units=units))
    assert {own.stock.species: own.status for own in stocks.values()} == {"coho": "red", "chum": "green"}


def test_capacities_in_thousands_and_percents_and_of_other_lakes(region, tmp_path):
    (tmp_path / "lakes.csv").write_text("Stock,Smax (thousands),CV (%)\nAlder Lake,50,30\nBrich Lake,8,25")
    study, _ = imported(region.without("lakes"), draft_of([tmp_path / "lakes.csv"]))
    study, step = shared(study, NAMES, stands=False)
    result = standings(study)[1][step.id].result
    assert result.recipe.read["capacities"].records()[0] == {"stock": "Alder Lake", "s_max": 50_000, "s_max_cv": 0.3}
    assert "The capacities of Brich Lake match no stock" in said(result, "warning")


def test_a_failed_curve_gives_no_status_by_the_trends_unasked(region):
    study = judged_in(region.with_settings("alder-lake-ricker", {"first_brood": 2100}), NAMES[:1], Framework.BENCHMARKS)
    study = study.with_settings(key := "alder-lake-rapid-status", {"generation": 4})
    assert run_study(study)[key].awaits_choice
    study = study.with_settings(key, {"lower": 1000, "upper": 2000})
    assert not run_study(study)[key].error
    study = judged_in(study, NAMES, Framework.GOAL)
    results = {key: own.result for key, own in run_study(study).items()}
    assert Goal(1000, 2000) not in [own.goal for own in goals.candidates(study, results, NAMES[0])]
