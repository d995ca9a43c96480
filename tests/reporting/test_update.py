import docx
from pytest import approx

from analysis import load_study, save_study
from analysis.core.tracing import Source
from analysis.reporting.contents import assemble
from analysis.study.runner import run_study
from main import main
from tests.helpers import results_of, simulated_broods, write_workbook


def test_a_year_is_added_and_a_count_revised(tmp_path):
    rows = [[row["brood_year"], round(row["spawners"]), round(row["recruits"])] for row in simulated_broods(1, 21)]
    heading, book, saved = ["Brood year", "Spawners", "Recruits"], tmp_path / "river.xlsx", tmp_path / "s.fishwheel"
    save_study(load_study(write_workbook(book, Data=[heading, *rows[:20]])), saved)
    before = run_study(load_study(saved))
    was, rows[3][1] = rows[3][1], 4321
    write_workbook(book, Data=[heading, *rows])
    (ricker,) = (key for key in before if key.endswith("ricker"))
    assert (
        main(["run", str(saved), "--update", "2000", "--set", f"{ricker}.draws=500", "--out", str(tmp_path / "out")])
        == 0
    )

    study = load_study(tmp_path / "out" / "study.fishwheel")
    now = run_study(study)
    (update,) = (section.result for section in assemble(study, now).sections if section.key == "the_update")
    assert [list(row.values())[1:] for row in update.tables["inputs"].records()] == [
        ["1983", "Spawners", f"{was:,}", "4,321"],
        ["2000", "Row added", None, None],
        [None, "Bootstrap draws", "1000", "500"],
    ]
    old, new = (outcomes[ricker].result.values["s_msy"] for outcomes in (before, now))
    (moved,) = update.tables["headlines"].where("quantity", "S_MSY")
    assert (moved["before"], moved["after"], moved["change"]) == (old, new, f"{new / old - 1:+.1%}")
    (review,) = update.tables[f"review-{ricker}"].where("quantity", "S_MSY")
    assert (review["old"], review["new"]) == approx((old, new), rel=0.005)
    series = [name for name, _, _ in update.figures[f"{ricker}-curve"].numbers()]
    assert (series.count("Previous data"), series.count("Update data")) == (20, 21)
    assert "Suggested range" in [layer.label for layer in update.figures[f"{ricker}-yield"].drawn]
    paragraphs = docx.Document(tmp_path / "out" / "report.docx").paragraphs
    assert any("set beside those of “2000” (Table" in paragraph.text for paragraph in paragraphs)


def test_a_fitted_parameter_traces_back_to_the_survey_cells():
    (row,) = results_of("moses-point")["tubutulik-ricker"].tables["estimates"].where("quantity", "S_MSY")
    waiting, seen, sheets = [Source(row.cell("value"))], {}, set()
    while waiting:
        what = (source := waiting.pop()).what
        if (key := (id(what.table), *what[1:]) if isinstance(what, tuple) else id(what)) not in seen:
            seen[key] = what  # held, so that its id is not used again
            waiting += source.parents()
            sheets |= {what.origin.sheet} if isinstance(what, tuple) and what.origin else set()
    assert sheets >= {"Tubutulik surveys", "Kwiniuk surveys", "Kwiniuk tower", "Harvest", "Ages"}
