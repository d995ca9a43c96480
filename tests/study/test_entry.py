from datetime import date

import pytest

from analysis import load_study
from analysis.core.errors import FishwheelError
from analysis.core.table import Table
from analysis.salmon.kinds import COUNTS, KINDS
from analysis.study.entry.joining import progress, with_edited_table, with_owner
from analysis.study.entry.layouts import Layout, wide_layout
from analysis.study.entry.starters import STARTERS, read_ages, with_new_table
from analysis.study.file import save_study
from analysis.study.imports import draft_of, imported, reopened
from analysis.study.reload import reloaded
from analysis.study.renaming import renamed_everywhere
from analysis.study.runner import run_study
from analysis.study.study import Study
from tests.helpers import write_workbook

FISH = [5200, 9100, 15400, 3300, 12000, 7700]


def begun(study, title, **details):
    study, key = with_new_table(study, next(own for own in STARTERS if own.title == title), "Bear", **details)
    return with_owner(study, key), key


def typed(study, key, row, column, text):
    """Nothing may fail at any point along the way."""
    table = study.datasets[key].table
    layout = wide_layout(table, []) or Layout(table)
    study = with_edited_table(study, key, layout.typed({(row, column): str(text)}))
    assert not [own.error for own in run_study(study).values() if own.error]
    return study


def values(study):
    return {key: [own.value for own in outcome.result.quantities] for key, outcome in run_study(study).items()}


def test_every_kind_can_be_begun_and_saved(tmp_path):
    study = Study()
    for starter in STARTERS:
        years = [2000, 2001] if starter.year_column else []
        study, _ = with_new_table(
            study, starter, "Bear", years, read_ages("3-4") * starter.ages, ["A"] * bool(starter.across)
        )
    save_study(study, tmp_path / "a.fishwheel")
    opened = load_study(tmp_path / "a.fishwheel")
    assert opened.datasets == study.datasets
    assert {data.table.kind.name for data in opened.datasets.values()} == set(KINDS) - {"plain"}


def test_typed_counts_and_catches_give_runs_and_an_empty_fishery_is_named():
    study, counts = begun(Study(), "Escapements by year", years=range(2000, 2008))
    study, catches = begun(study, "Harvest by fishery", years=range(2000, 2006), names=["Sport", "Net"])
    for row, fish in enumerate(FISH):
        assert bool(study.steps) == (row >= 5)
        study = typed(typed(study, counts, row, 1, fish), catches, row, 1, 100)
    assert "leaves out Net" in progress(study, catches)[0].text
    for row in range(6):
        study = typed(study, catches, row, 2, 10)
    runs = run_study(study)["catch-allocation"].result.tables["runs"]
    assert runs["run"][:6] == tuple(fish + 110 for fish in FISH)


def test_typed_surveys_lead_to_a_goal():
    study, key = begun(Study(), "Aerial or foot surveys")
    for row, fish in enumerate(FISH[:5]):
        study = typed(typed(study, key, row, 0, f"{2000 + row}-07-20"), key, row, 1, fish)
    assert "bear-percentile-goal" in study.steps


def test_pasted_years_take_the_place_of_empty_ones():
    study, key = begun(Study(), "Escapements by year", years=range(2000, 2003))
    table = Layout(study.datasets[key].table).typed({(0, 0): "2002", (0, 1): "7"})
    assert (table["year"], table["count"]) == ((2002, 2001), (7, None))


def test_a_wide_edit_adds_only_the_rows_that_it_needs():
    rows = [("A", 2001, 1), ("B", 2000, 2), ("B", 2001, 3), ("Old", 2000, 4)]
    table = Table.from_columns(COUNTS.pick("site", "year", "count"), list(zip(*rows, strict=True)), COUNTS)
    edited = wide_layout(table, []).typed({(1, 1): "5", (0, 3): "", (2, 0): "2002", (2, 2): "6"})
    assert [tuple(row.values()) for row in edited.records()[4:]] == [("A", 2000, 5), ("A", 2002, None), ("B", 2002, 6)]


def test_marks_and_recaptures_need_no_year():
    study, _ = imported(Study(), draft_of("M\tC\tR\n500\t400\t50\n"))
    result = run_study(study)["mark-recapture"].result
    assert (result.headlines[0].text, result.headlines[0].label) == ("3,938", f"Abundance in {date.today().year}")


def test_renaming_leaves_the_estimates_alone():
    study = load_study("moses-point")
    for key in set(study.steps) - study.upstream(["kwiniuk-ricker", "tubutulik-ricker"]):
        study = study.without(key)
    renamed = renamed_everywhere(renamed_everywhere(study, "site", "Kwiniuk", "Zed"), "fishery", "Commercial", "Net")
    assert list(renamed.stocks) == ["Zed", "Tubutulik"]
    before, after = values(study), values(renamed)
    for key in ("kwiniuk-ricker", "tubutulik-ricker"):
        assert after[key] == pytest.approx(before[key])
    with pytest.raises(FishwheelError, match="already has"):
        renamed_everywhere(study, "site", "Kwiniuk", "tubutulik")


def test_a_new_name_outlives_saving_reloading_and_revising(tmp_path):
    rows = [["Year", "Bear Creek", "Fox Creek"], *([2000 + at, fish, fish + 9] for at, fish in enumerate(FISH))]
    path = write_workbook(tmp_path / "a.xlsx", Escapement=rows)
    study = renamed_everywhere(imported(Study(), draft_of([path]))[0], "site", "Bear Creek", "Bruin Creek")
    save_study(study, tmp_path / "a.fishwheel")
    study = load_study(tmp_path / "a.fishwheel")
    write_workbook(path, Escapement=[*rows, [2006, 800, 900]])
    again = reloaded(study, str(path), path)[0]
    revised = imported(study, reopened(study, study.imports["import-1"]))[0]
    for own in (again, revised):
        assert own.datasets["escapement"].table.where("site", "Bruin Creek")["count"][-1] == 800
        assert list(own.stocks) == list(study.stocks)
        assert not [outcome.error for outcome in run_study(own).values() if outcome.error]
    assert values(again) == values(revised)
