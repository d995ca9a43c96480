"""A study saved in each format version. The files are never rewritten: they stand for what users hold."""

import csv
import json
import zipfile
from pathlib import Path

import pytest
from pytest import approx

import analysis
from analysis import load_study, run_study
from analysis.core.units import exact
from analysis.reporting.text import tables_csv
from analysis.study.file import FORMAT_VERSION
from analysis.study.imports import imported, reopened
from analysis.study.planning.chain import replanned
from analysis.study.questions import open_questions
from analysis.study.stock import Role
from tests.helpers import simulated_broods
from tests.stocks.rivers import River, ricker_s_msy

# Format 1's release drew correlated errors along eigenvectors whose signs depend on the processor, so these values of
# its own differ between machines, by Monte Carlo error. All the others must be exact.
AS_BETWEEN_PROCESSORS = {
    "kwiniuk-uncertainty": {"s_msy": 0.02, "s_msy_lower": 0.02, "s_msy_upper": 0.02},
    "tubutulik-uncertainty": {"s_msy": 0.02, "s_msy_upper": 0.1, "failed_replicates": 0.25},
    "kwiniuk-simulation": {"best_goal": 0.01, "best_yield": 0.01, "s_msy": 0.01},
}


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_study_of_each_format_opens_whole(version):
    study = load_study(Path(__file__).parent / "formats" / f"version-{version}.fishwheel")
    assert (len(study.datasets), len(study.steps)) == (5, 27)
    assert study.datasets["ages"].table.origins["source"][0].note == "From the field book"
    assert study.datasets["kwiniuk-tower"].table.origins["count"][0].place.endswith("sheet Kwiniuk tower, cell C2")
    assert study.plan.captions == {"kwiniuk-ricker_curve": "The curve."}
    assert len(study.baselines["2001"].steps) == 27
    results = run_study(study)
    # Clark (2001)
    assert results["kwiniuk-ricker"].values["s_msy"] == approx(12_839, abs=2)
    assert results["tubutulik-ricker"].values["s_msy"] == approx(10_426, abs=2)


@pytest.mark.parametrize("name", ["version-1", "version-1-goals"])
def test_format_1_keeps_its_steps_wiring_and_numbers(name):
    """The values are those that the release which saved each study gave."""
    path = Path(__file__).parent / "formats" / f"{name}.fishwheel"
    saved = json.loads(zipfile.ZipFile(path).read("study.json"))["steps"]
    study = load_study(path)
    wiring = {
        key: {n: [list(link[:2]) for link in own] for n, own in s.inputs.items()} for key, s in study.steps.items()
    }
    assert wiring == {step["id"]: step["inputs"] for step in saved}
    expected = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    for changed in (study, replanned(study, study, also=study.stocks)):
        results = run_study(changed)
        for key, values in expected.items():
            found = {name: results[key].values[name] for name in values}
            close = AS_BETWEEN_PROCESSORS.get(key, {})
            assert found == {name: own and approx(own, rel=close.get(name, 1e-6)) for name, own in values.items()}


def test_the_stocks_of_format_1_are_found_from_its_steps():
    stocks = load_study(Path(__file__).parent / "formats" / "version-1.fishwheel").stocks
    assert list(stocks) == ["Kwiniuk", "Tubutulik"]
    assert list(stocks["Kwiniuk"].chain.values()) == [
        f"kwiniuk-{end}" for end in ("broods", "ricker", "goal", "forecast")
    ]


def test_format_2_keeps_an_import_its_answers_and_the_adopted_goal():
    study = load_study(Path(__file__).parent / "formats" / "version-2-import.fishwheel")
    (record,), (stock,) = study.imports.values(), study.stocks.values()
    assert (stock.name, stock.species, stock.age_at_return) == ("Alder River", "coho", 3)
    assert (stock.adoptions[0].basis, open_questions(study)) == ("The board", [])
    assert imported(study, reopened(study, record))[0].stocks == study.stocks
    results, river = run_study(study), River()
    runs = {year: river.run(year) + river.harvest[year] // 9 * (year > 1990) for year in river.years}
    s_msy = ricker_s_msy([river.escapement[year] for year in river.years[:-3]], list(runs.values())[3:])
    assert results[stock.chain[Role.FIT]].values["s_msy"] == approx(s_msy)
    assert results[stock.chain[Role.GOAL]].values["lower"] == 7000


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "formats" / "examples").iterdir()), ids=lambda own: own.stem
)
def test_each_example_as_the_first_release_saved_it_opens_whole(path):
    archive, study = zipfile.ZipFile(path), load_study(path)
    saved = json.loads(archive.read("study.json"))
    assert (study.title, study.notes, list(study.steps)) == (
        saved["title"],
        saved["notes"],
        [own["id"] for own in saved["steps"]],
    )
    for entry in saved["steps"]:
        step = study.steps[entry["id"]]
        assert {name: [list(link[:2]) for link in own] for name, own in step.inputs.items()} == entry["inputs"]
        assert step.with_settings(entry["settings"]) == step
    for entry in saved["tables"]:
        _, *rows = csv.reader(archive.read(f"tables/{entry['id']}.csv").decode().splitlines())
        assert [list(map(exact, row.values())) for row in study.datasets[entry["id"]].table.records()] == rows


def test_a_script_that_uses_every_name_of_the_first_release(tmp_path):
    study = analysis.load_study(source=Path(__file__).parent / "formats" / "examples" / "kotzebue-forecast.fishwheel")
    analysis.save_study(study=study, path=tmp_path / "a.fishwheel")
    (tmp_path / "b.csv").write_text(tables_csv([simulated_broods(1)]), encoding="utf-8")
    (read,) = analysis.read_tables(
        path=tmp_path / "b.csv", sheet=None, range="A1:C31", kind="spawner-recruit", answers={}
    )
    made = analysis.make_table(kind="spawner-recruit", frame=read.to_frame())
    result = analysis.run_method(name="ricker", tables=[made], settings={"solver": "hilborn"}, stock="", seed=1)
    assert result.values["n"] == 30 and result.tables and result.messages
    assert list(result.to_json()) == ["method", "settings", "values", "tables", "messages"]
    own = analysis.load_study(tmp_path / "b.csv")
    (fit,) = (key for key in own.steps if key.endswith("ricker"))
    results = analysis.run_study(study=own.with_settings(fit, {"first_brood": 1983}), report_folder=tmp_path / "report")
    assert results[fit].values["n"] == 27 and (tmp_path / "report" / "report.docx").is_file()
    with pytest.raises(analysis.FishwheelError):
        analysis.run_method("ricker", [])
