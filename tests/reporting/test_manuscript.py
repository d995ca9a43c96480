import json
import re
from dataclasses import replace
from functools import cache

import pytest

from analysis.catalogue import examples
from analysis.core.telling import Equation
from analysis.reporting.blocks import Exhibits, Text
from analysis.reporting.contents import assemble, with_ticks
from analysis.reporting.layout import lay_out
from analysis.reporting.manuscript import manuscript
from analysis.reporting.methods_text import methods_text
from analysis.reporting.preview import sheets_of
from analysis.reporting.results import results_bytes
from analysis.study.report_plan import Front
from analysis.study.runner import run_study
from analysis.study.unattended import Instructions, import_files
from tests import helpers
from tests.helpers import numbers_not_in, simulated_broods

STOCKS = ("Bear", "Fox", "Otter", "Wolf")


def with_plan(report, **choices):
    return assemble(replace(report.study, plan=replace(report.study.plan, **choices)), report.outcomes)


def parts(report):
    """The paragraphs under each main heading."""
    found, title = {}, ""
    for block in (own for own in manuscript(report) if isinstance(own, Text)):
        if block.style.startswith("Heading 1"):
            title = block.plain
        else:
            found.setdefault(title, []).append(block.plain)
    return {title: " ".join(texts) for title, texts in found.items()}


@cache
def example(name):
    return assemble(*helpers.example(name))


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    lines = ["Stock,Brood year,Spawners,Recruits"]
    for seed, stock in enumerate(STOCKS):
        broods = simulated_broods(seed)
        lines += [f"{stock},{row['brood_year']},{row['spawners']:.0f},{row['recruits']:.0f}" for row in broods]
    (path := tmp_path_factory.mktemp("region") / "broods.csv").write_text("\n".join(lines))
    study = import_files([path], Instructions())
    return assemble(study, run_study(study))


@pytest.mark.parametrize("name", [*examples(), "region"])
def test_every_number_of_the_abstract_and_results_is_in_the_json(name, region):
    report = region if name == "region" else example(name)
    text, results = parts(report), json.loads(results_bytes(report.study, report.outcomes))
    # Long tables hold nearly any number, and so would hide a wrong one.
    for step in results["steps"].values():
        step["tables"] = {key: own for key, own in step["tables"].items() if len(json.dumps(own)) < 30_000}
    words = f"{text['Abstract']} {text['Results']}"
    assert len(re.findall(r"\d+", words)) > 15
    assert not numbers_not_in(words, results)
    assert numbers_not_in(f"{words} It was 987,654,321.", results) == ["987,654,321"]
    assert not re.search(
        r"\b[a-z]+_[a-z]+|\b(100|0)(\.0)?% chance|[A-Z]\d+:[A-Z]+\d", words + text["Limits of the Data"]
    )


def test_the_default_leads_with_the_answer_and_names_the_fits_that_do_not_stand():
    text = parts(example("moses-point"))
    assert list(text)[1:7] == ["Abstract", "Introduction", "Methods", "Results", "Limits of the Data", "Discussion"]
    assert "The adopted escapement goal for Kwiniuk is 10,000–20,000." in text["Abstract"]
    assert "lower bound of the adopted goal in 19 of 21 years" in text["Abstract"]
    assert text["Abstract"].count("maximum sustained yield") == 1
    assert "19,100" not in text["Abstract"] and re.search(
        "only for comparison.*at 19,100 .* 1965–1979", text["Results"]
    )
    assert "over a chosen period" in text["Methods"] and "18 years during 1983–2000" in text["Results"]


def test_the_appendices_hold_the_other_fits_the_inputs_and_the_settings():
    report = with_plan(example("moses-point"), document="appendices")
    assert [item.name for item in report.items if not item.series] == [i.name for i in example("moses-point").items]
    assert "Kwiniuk: Ricker, early broods" in parts(report)["Appendix A. Other Analyses and Diagnostics"]
    notes = (note for item in report.tables if item.series == "B" for _, note in lay_out(item.content).footnotes)
    assert any("Back-calculated" in note for note in notes)
    assert "Appendix C. Settings and Random Seeds" in parts(report)


def test_an_announcement_is_one_page_and_tables_alone_have_no_text():
    front = Front(agency="Fisheries Office", contact="555-0100")
    report = with_plan(example("moses-point"), document="announcement", front=front)
    assert len(sheets_of(report)) == 2
    text = parts(report)[""]
    assert "Fisheries Office" in text and "Contact: 555-0100" in text
    run = round(report.outcomes["kwiniuk-forecast"].result.values["forecast"], -2)
    assert f"is {run:,.0f} (80%" in text and "10,000 fish" in text
    assert f"surplus is forecast at {run - 10_000:,.0f}" in text
    assert [type(block) for block in manuscript(with_plan(report, document="items"))] == [Exhibits]


def test_many_stocks_share_panels_tables_and_one_account_of_each_method(region):
    report = with_plan(region, front=Front(species="coho salmon", place="North Sound"))
    assert (len(report.tables), len(report.figures)) == (2, 4)
    assert all(len(item.covers) == 4 for item in report.items[2:])
    assert all("coho salmon" in item.text for item in report.items)
    assert list(filter(None, report.tables[1].content["of_stock"])) == list(STOCKS)
    assert sum(isinstance(block, Equation) for block in manuscript(report)) == 2
    assert "the suggested goal" in parts(report)["Abstract"]


def test_a_stock_that_was_treated_differently_has_only_the_difference_told(region):
    fit = region.study.stocks["Fox"].chain["fit"]
    study = region.study.with_settings(fit, {"draws": 2000})
    blocks = [own.plain for own in methods_text(assemble(study, run_study(study)).told) if isinstance(own, Text)]
    difference = blocks[blocks.index("For Fox, the method differed as follows.") + 1]
    assert difference.startswith("Intervals were the central 90% of 2,000") and "Lambert" not in difference


def test_a_ticked_item_is_printed_and_cited_and_an_unticked_one_is_not():
    report = example("moses-point")
    extra = next(item for item in report.offered if item.name == "kwiniuk-ricker_residuals")
    plan = with_ticks(report.study.plan, {extra.name: True, report.tables[0].name: False}, report.offered)
    changed = assemble(replace(report.study, plan=plan), report.outcomes)
    assert {i.name for i in changed.items} ^ {i.name for i in report.items} == {extra.name, report.tables[0].name}
    assert all(re.search(rf"{item.label}\b", parts(changed)["Results"]) for item in changed.items)


@pytest.mark.parametrize("name", ["moses-point", "kotzebue", "kuskokwim-2023"])
def test_no_page_of_tables_and_figures_but_the_last_is_half_empty(name):
    sheets = [sheet for sheet in sheets_of(example(name)) if not sheet.flows]
    assert all(4.5 < sheet.used < 9.001 for sheet in sheets[:-1])
    assert set().union(*(sheet.items for sheet in sheets)) == {item.name for item in example(name).items}
    assert (name == "kuskokwim-2023") <= any("Table 1.–Page 2 of 2." in sheet.html for sheet in sheets)
