import json
import subprocess
import sys

import pytest
from pytest import approx

from analysis import load_study
from analysis.catalogue import examples
from analysis.commands.method_help import reference_page
from analysis.reporting.text import tables_csv
from analysis.study.registry import METHODS
from analysis.study.whereabouts import workbooks_of
from tests.helpers import ROOT, simulated_broods, write_workbook

WORKBOOK = examples()["moses-point"].workbook


@pytest.fixture
def broods(tmp_path):
    path = tmp_path / "broods.csv"
    path.write_text(tables_csv([simulated_broods(1)]), encoding="utf-8")
    return path


def test_run_writes_the_report(fishwheel, tmp_path):
    status, _, errors = fishwheel("run", "moses-point", "--out", tmp_path, "--set", "kwiniuk-ricker-all.solver=hilborn")
    assert status == 0
    assert "accepted: infill:" in errors
    assert {p.name for p in tmp_path.iterdir()} == {
        "report.xlsx",
        "report.docx",
        "figures",
        "announcements",
        "posteriors",
        "checksums.txt",
        "contents.txt",
        "results.json",
        "study.fishwheel",
    }
    results = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    assert list(results) == ["version", "steps", "stocks", "totals", "questions", "unused", "checksum"]
    assert results["stocks"]["Kwiniuk"]["s_msy"] == approx(12_839, rel=0.001)
    assert results["steps"]["kwiniuk-ricker"]["values"]["s_msy"] == approx(12_839, rel=0.001)
    assert results["steps"]["tubutulik-ricker"]["values"]["s_msy"] == approx(10_426, rel=0.001)
    assert results["steps"]["kwiniuk-ricker-all"]["values"]["s_msy"] == approx(17_302, rel=0.001)


def test_method_prints_json(fishwheel, broods):
    status, output, _ = fishwheel("method", "ricker", broods, "--set", "first_brood=1990", "--seed", 4)
    result = json.loads(output)
    assert (status, list(result)) == (0, ["method", "settings", "values", "tables", "messages"])
    assert (result["values"]["n"], result["settings"]["bias_correction"]) == (20, True)
    assert output != fishwheel("method", "ricker", broods, "--set", "first_brood=1990", "--seed", 5)[1]


def test_method_picks_the_table_of_the_site_named(fishwheel):
    status, _, errors = fishwheel("method", "survey-visibility", WORKBOOK)
    assert (status, "Choose with --sheet" in errors) == (1, True)
    output = fishwheel("method", "survey-visibility", WORKBOOK, "--set", "site=Kwiniuk")[1]
    assert json.loads(output)["values"]["surveys"] == 17


def test_inspect_and_import(fishwheel):
    found = json.loads(fishwheel("inspect", WORKBOOK, "--json")[1])
    assert {
        "sheet": "Harvest",
        "range": "A1:D73",
        "kind": "harvest",
        "first_year": 1965,
        "last_year": 2000,
    }.items() <= found[3].items()
    lines = fishwheel("import", WORKBOOK, "--sheet", "Harvest")[1].splitlines()
    assert lines[:2] == ["year,fishery,harvest,note", "1965,Commercial,,Not recoverable"]


def test_examples_copy_out_and_pass_the_self_test(fishwheel, tmp_path):
    assert fishwheel("examples")[1].startswith("moses-point")
    assert fishwheel("examples", "--copy", tmp_path)[0] == 0
    assert {"moses-point.xlsx", "moses-point.fishwheel"} <= {path.name for path in tmp_path.iterdir()}
    copy = tmp_path / "moses-point.fishwheel"
    assert workbooks_of(load_study(copy)) == [str(copy.with_suffix(".xlsx"))]
    status, output, _ = fishwheel("self-test")
    assert (status, [line.split(": ")[1][:2] for line in output.splitlines()]) == (0, ["ok"] * len(examples()))


def test_copying_examples_again_replaces_nothing_of_the_users(fishwheel, tmp_path, monkeypatch):
    monkeypatch.setattr("analysis.commands.handlers.examples", lambda: {"skeena": examples()["skeena"]})
    assert [fishwheel("examples", "--copy", tmp_path)[0] for _ in range(2)] == [0, 0]
    (tmp_path / "skeena.fishwheel").write_bytes(b"mine")
    assert fishwheel("examples", "--copy", tmp_path)[0] == 1
    assert (tmp_path / "skeena.fishwheel").read_bytes() == b"mine"


def test_the_self_test_can_fail(fishwheel, monkeypatch):
    example = examples()["moses-point"]
    example.description["expected"][1]["expected"] = 13_000
    monkeypatch.setattr("analysis.commands.handlers.examples", lambda: {"moses-point": example})
    status, output, _ = fishwheel("self-test")
    assert (status, "FAILED: Kwiniuk S_MSY" in output) == (1, True)


def test_methods(fishwheel):
    assert [line.split()[0] for line in fishwheel("methods")[1].splitlines()] == list(METHODS)
    assert "bias_correction (default: true)" in fishwheel("methods", "ricker")[1]


@pytest.mark.parametrize(
    ("rows", "text"),
    [
        ([[1990, 10, 20], [1991, "lots", 30]], "book.xlsx, sheet Data, cell B3: Spawners, 1991 is “lots”"),
        ([[1990, 10, 20], [1991, 5, -30]], "cell C3: Recruits, 1991 is -30, and cannot be negative"),
        ([[1990, 10, 20], [1990, 5, 30]], "cell A3: 1990 appears twice; it is also at book.xlsx, sheet Data, cell A2"),
        ([[1990, 10, 20], [1991, 5, 30]], "at least 5 complete broods"),
    ],
)
def test_bad_input_is_one_plain_message(fishwheel, tmp_path, rows, text):
    book = write_workbook(tmp_path / "book.xlsx", Data=[["Brood year", "Spawners", "Recruits"], *rows])
    status, output, errors = fishwheel("method", "ricker", book)
    assert (status, output, len(errors.splitlines())) == (1, "", 1)
    assert text in errors


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        (["run", "missing.xlsx", "--out", "x"], 1, "no such file"),
        (["run", "moses", "--out", "x"], 1, "neither a file nor an example"),
        (["run", "moses-point", "--out", "x", "--set", "nope.a=1"], 1, "no step “nope”"),
        (["run", "moses-point", "--out", "x", "--set", "infill.a=1"], 1, "no setting “a”"),
        (["run", "moses-point", "--out", "x", "--set", "infill.intercept=maybe"], 1, "must be true or false"),
        (["methods", "magic"], 1, "no method “magic”"),
        (["run", "moses-point"], 2, "--out"),
        (["run", "moses-point", "--out", "x", "--set", "intercept"], 2, "STEP.KEY=VALUE"),
        (["exampels"], 2, "invalid choice"),
    ],
)
def test_refusals_and_wrong_usage(fishwheel, arguments, status, text):
    found, _, errors = fishwheel(*arguments)
    assert (found, text in errors) == (status, True)


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import main; main.main(['run', 'kuskokwim-mark-recapture', '--out', {out!r}])", "PySide6"),
        ("import main, gui.application", "numpy"),
    ],
)
def test_commands_load_no_qt_and_the_start_page_no_numpy(code, unwanted, tmp_path):
    check = f"{code.format(out=str(tmp_path))}; import sys; sys.exit({unwanted!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], cwd=ROOT, capture_output=True, check=False).returncode == 0


def test_the_settings_page_is_current():
    assert (ROOT / "docs" / "settings.md").read_text(encoding="utf-8") == reference_page()
