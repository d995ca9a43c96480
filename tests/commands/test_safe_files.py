"""Nothing that a user made is replaced or lost, and the workbook that is read is the one that they mean."""

import errno
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import analysis
from analysis.core import files
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Line
from analysis.importing.formats.opening import files_in
from analysis.reporting.folder import ReportFolder
from analysis.reporting.fonts import missing_letters
from analysis.reporting.print_figure import render
from analysis.study.imports import draft_of, imported
from analysis.study.reload import reloaded
from analysis.study.study import Study
from analysis.study.whereabouts import differing_copies, opened_in
from main import main
from tests.helpers import ROOT, simulated_broods, write_workbook


def anvik(path, seed=1):
    rows = [[row["brood_year"], round(row["spawners"]), round(row["recruits"])] for row in simulated_broods(seed)]
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_workbook(path, Anvik=[["Brood year", "Spawners", "Recruits"], *rows])


def held(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def exported(folder, overwrite=False, **made):
    report = {"report.docx": b"word", "results.json": b"{}", "figures/a.png": b"a", **made}
    return ReportFolder(folder, Study(), overwrite).write_report({name: own for name, own in report.items() if own})


def test_the_workbook_that_was_read_is_never_replaced(fishwheel, tmp_path):
    before = anvik(tmp_path / "report.xlsx").read_bytes()
    status, _, errors = fishwheel("run", tmp_path / "report.xlsx", "--out", tmp_path, "--overwrite")
    assert (status, held(tmp_path)) == (1, {"report.xlsx": before})
    assert "a workbook that the study reads" in errors


def test_results_alone_replace_their_own_but_not_an_edited_or_a_foreign_file(fishwheel, tmp_path):
    command = ("run", anvik(tmp_path / "anvik.xlsx"), "--out", tmp_path / "out", "--results-only")
    assert [fishwheel(*command)[0] for _ in range(2)] == [0, 0]
    results = tmp_path / "out" / "results.json"
    results.write_text(edited := results.read_text().replace("Anvik", "Anvik River"))
    status, _, errors = fishwheel(*command)
    assert (status, results.read_text()) == (1, edited) and "--overwrite" in errors
    assert fishwheel(*command, "--overwrite")[0] == 0 and "Anvik River" not in results.read_text()


@pytest.mark.parametrize("name", ["report.docx", "figures/a.png", "contents.txt", "checksums.txt"])
@pytest.mark.parametrize("earlier", [True, False])
def test_a_file_that_is_the_users_own_or_was_edited_is_replaced_only_when_told(tmp_path, name, earlier):
    if earlier:
        exported(tmp_path)
        exported(tmp_path)
    (tmp_path / "figures").mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(b"mine")
    before = held(tmp_path)
    with pytest.raises(FishwheelError, match=name):
        exported(tmp_path)
    assert held(tmp_path) == before
    exported(tmp_path, overwrite=True)
    assert (tmp_path / name).read_bytes() != b"mine"


def test_an_outdated_figure_goes_unless_it_was_edited(tmp_path):
    exported(tmp_path, **{"figures/b.png": b"b"})
    (tmp_path / "figures/b.png").write_bytes(b"touched up")
    exported(tmp_path, **{"figures/a.png": None})
    assert held(tmp_path / "figures") == {"b.png": b"touched up"}


def test_a_folder_from_the_first_release_is_replaced_unless_a_file_is_newer_than_its_list(tmp_path):
    for folder in (tmp_path / "left", tmp_path / "edited"):
        exported(folder)
        (folder / "checksums.txt").unlink()
    later = (tmp_path / "edited/report.docx").stat().st_mtime + 3600
    os.utime(tmp_path / "edited/report.docx", (later, later))
    exported(tmp_path / "left", **{"report.docx": b"new"})
    with pytest.raises(FishwheelError, match=r"report\.docx was edited"):
        exported(tmp_path / "edited", **{"report.docx": b"new"})


def test_a_script_cannot_save_a_study_over_a_workbook(tmp_path):
    study = analysis.load_study(path := anvik(tmp_path / "anvik.xlsx"))
    with pytest.raises(FishwheelError, match="not a Fishwheel study"):
        analysis.save_study(study, path)
    assert analysis.read_tables(path)


def test_paths_fit_in_a_deep_folder_and_stay_distinct(tmp_path):
    deep = tmp_path / ("OneDrive - Fisheries " * 12)[: 215 - len(str(tmp_path))]
    long = {f"figures/{'upper-river-' * 5}{end}.{ending}": b"x" for end in "ab" for ending in ("png", "svg")}
    written = exported(deep, **long)
    assert max(len(str(path)) for path in written) <= 259
    assert len({path.stem for path in written if path.stem.startswith("upper")}) == 2 and len(set(written)) == 9


def held_by_windows(monkeypatch, method, refuses):
    real = getattr(Path, method)

    def busy(self, *arguments, **options):
        if refuses(self, *arguments):
            error = PermissionError(errno.EACCES, "In use")
            error.winerror = 32
            raise error
        return real(self, *arguments, **options)

    monkeypatch.setattr(Path, method, busy)
    monkeypatch.setattr(files, "_SWAP_PAUSE", 0)


@pytest.mark.parametrize("scans", [1, 99])
def test_a_failed_export_puts_back_each_file_or_says_where_it_is(tmp_path, monkeypatch, scans):
    exported(tmp_path)
    before, scanned = held(tmp_path), [True] * scans

    def refuses(source, target):
        return source.name == "a.png" or (target.name == "report.docx" and scanned and scanned.pop())

    held_by_windows(monkeypatch, "replace", refuses)
    with pytest.raises(FishwheelError) as refusal:
        exported(tmp_path, **{"report.docx": b"new", "posteriors/b.csv": b"b"})
    if scans > 1:
        spare = Path(str(refusal.value).partition("is safe as ")[2].rstrip("."))
        before[spare.name] = before.pop("report.docx")
    assert held(tmp_path) == before and not (tmp_path / "posteriors").exists()
    assert ("Nothing was changed" in str(refusal.value)) == (scans == 1)


def test_one_held_file_leaves_no_litter_after_a_good_export(tmp_path, monkeypatch):
    exported(tmp_path)
    once = [True]
    held_by_windows(monkeypatch, "unlink", lambda path: path.exists() and once and once.pop())
    exported(tmp_path)
    assert not once and not [name for name in held(tmp_path) if name.endswith(".part")]


def test_a_workbook_is_made_with_no_temporary_folder(tmp_path, monkeypatch):
    study = analysis.load_study(anvik(tmp_path / "anvik.xlsx"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "full"))
    analysis.run_study(study, tmp_path / "report")
    assert (tmp_path / "report/report.xlsx").is_file()


@pytest.mark.skipif(sys.platform == "win32", reason="the limit on a file's size stands in for a full disk")
def test_a_full_disk_is_one_plain_message(tmp_path):
    limited = (
        "import resource, sys, main; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)); sys.exit(main.main())"
    )
    command = [sys.executable, "-B", "-c", limited, "run", anvik(tmp_path / "anvik.xlsx"), "--out", tmp_path / "report"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "Traceback" not in done.stderr and "no room" in done.stderr
    assert not (tmp_path / "report").exists()


def test_a_study_copied_to_next_years_folder_reads_the_workbook_beside_it(fishwheel, tmp_path):
    analysis.save_study(analysis.load_study(anvik(tmp_path / "2025/anvik.xlsx")), tmp_path / "2025/anvik.fishwheel")
    shutil.copytree(tmp_path / "2025", tmp_path / "2026")
    fresh = anvik(tmp_path / "2026/anvik.xlsx", seed=2)
    options = ("--out", tmp_path / "out", "--results-only")
    _, updated, errors = fishwheel("run", tmp_path / "2026/anvik.fishwheel", "--update", "2025", *options)
    assert updated == fishwheel("run", fresh, *options)[1]
    assert f"Read {fresh}." in errors and f"and not {tmp_path / '2025/anvik.xlsx'}, which differs" in errors


def saved_with(workbook, path):
    analysis.save_study(analysis.load_study(workbook), path)
    return path


@pytest.mark.parametrize(("study", "workbook"), [("", "data/weirs"), ("work/goal", ""), ("work/report", "data")])
def test_the_workbook_may_be_in_a_folder_above_or_below_the_study(tmp_path, study, workbook):
    old = anvik(tmp_path / "2025" / workbook / "anvik.xlsx")
    assert differing_copies(
        analysis.load_study(saved_with(old, tmp_path / "2025" / study / "a.fishwheel")), str(old)
    ) == [old]
    shutil.copytree(tmp_path / "2025", tmp_path / "2026")
    copy = tmp_path / "2026" / study / "a.fishwheel"
    analysis.save_study(analysis.load_study(copy), copy)  # saved again before the new year is added
    new = anvik(tmp_path / "2026" / workbook / "anvik.xlsx", seed=2)
    assert differing_copies(analysis.load_study(copy), str(old)) == [new, old]
    new.rename(new.with_name("anvik 2026.xlsx"))
    assert "The study has been moved" in reloaded(analysis.load_study(copy), str(old), old)[1][-1].text


def test_a_study_that_has_not_moved_prefers_its_own_workbook_to_a_namesake(tmp_path):
    live, stale = anvik(tmp_path / "share/anvik.xlsx"), anvik(tmp_path / "me/anvik.xlsx", seed=2)
    study = analysis.load_study(saved_with(live, tmp_path / "me/a.fishwheel"))
    assert differing_copies(study, str(live)) == [live, stale]
    analysis.save_study(imported(study, draft_of([stale]))[0], tmp_path / "me/both.fishwheel")
    live.unlink()
    assert differing_copies(analysis.load_study(tmp_path / "me/both.fishwheel"), str(live)) == []


def test_a_study_of_the_first_format_looks_beside_itself_first(tmp_path):
    old, new = anvik(tmp_path / "2025/anvik.xlsx"), anvik(tmp_path / "2026/anvik.xlsx", seed=2)
    assert differing_copies(opened_in(new.parent, analysis.load_study(old), None), str(old)) == [new, old]


def test_a_folder_of_workbooks_is_not_taken_to_include_its_own_report(tmp_path):
    workbook = anvik(tmp_path / "anvik.xlsx")
    exported(tmp_path, **{"report.xlsx": b"excel"})
    assert files_in(tmp_path) == [workbook]


def test_a_folder_that_may_not_be_entered_is_not_there(fishwheel, tmp_path, monkeypatch):
    study = tmp_path / "mine/anvik.fishwheel"
    analysis.save_study(analysis.load_study(theirs := anvik(tmp_path / "theirs/anvik.xlsx")), study)
    shutil.copy(theirs, study.parent)
    real = os.stat

    def guarded(path, *arguments, **options):
        if "theirs" in str(path):
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *arguments, **options)

    monkeypatch.setattr(os, "stat", guarded)
    options = ("--out", tmp_path / "out", "--results-only")
    assert fishwheel("run", study, "--update", "x", *options)[0] == 0
    for source in (theirs.with_name("other.xlsx"), theirs.parent, theirs.with_suffix(".fishwheel")):
        assert fishwheel("run", source, *options)[0] == 1


@pytest.mark.parametrize("arguments", [["a.xlsx", "b.xlsx"], ["self-test"], ["--help"]])
def test_the_program_with_no_console_always_opens_the_window(monkeypatch, arguments):
    monkeypatch.setattr("gui.application.open_window", lambda *sources: list(sources))
    with monkeypatch.context() as windowed:
        windowed.setattr(sys, "stdout", None)
        windowed.setattr(sys, "stderr", None)
        assert main(arguments) == arguments


def test_a_name_is_printed_in_a_font_that_has_it_or_is_warned_of():
    def figure(name):
        return Figure("", "", Axis("x"), Axis("y"), [Line([0, 1], [0, 1], name), Line([0, 1], [1, 0], "Other")])

    assert not missing_letters(map(figure, ["ᐃᖃᓗᒃᑑᑦᑎᐊᖅ", "Tłı̨chǫ Deh", "Река"]))
    assert b"DejaVuSans-" in render(figure("ᐃᖃᓗᒃᑑᑦᑎᐊᖅ"), ["svg"])["svg"]
    assert "石狩川" in missing_letters([figure("石狩川 weir")])[0].text
