"""The functions that scripts may rely on. docs/scripting.md shows them in use."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis import examples
from analysis.core.errors import FishwheelError, WouldReplace
from analysis.core.files import is_file
from analysis.core.method import DEFAULT_SEED
from analysis.core.progress import Progress
from analysis.core.result import Result
from analysis.core.table import Table
from analysis.core.words import listed
from analysis.importing.reading import Choices
from analysis.importing.workbook import read_file, worth_using
from analysis.salmon.kinds import find_kind
from analysis.study import file, runner
from analysis.study.cautions import with_cautions
from analysis.study.registry import find_method
from analysis.study.single import run_alone
from analysis.study.study import Dataset, Study

if TYPE_CHECKING:
    import pandas as pd


def read_tables(
    path: str | Path,
    *,
    sheet: str | None = None,
    range: str | None = None,
    kind: str = "",
    answers: Mapping[str, str] | None = None,
) -> list[Table]:
    """The tables in a workbook or text file. Whatever the importer doubts is raised as a Python warning."""
    readings = worth_using(read_file(Path(path), sheet, range, Choices(kind, answers=answers or {})))
    for reading in readings:
        reading.require_answered()
        for text in reading.warnings_for(reading.tables[0]):
            warnings.warn(f"{reading.place}: {text}", stacklevel=2)
    return [table for reading in readings for table in reading.tables]


def make_table(kind: str, frame: "pd.DataFrame") -> Table:
    """A table of this kind from a pandas frame that has the kind's column names."""
    declared = find_kind(kind)
    if unknown := [str(name) for name in frame.columns if not declared.declares(str(name))]:
        known = listed((column.name for column in declared.columns), most=99)
        raise FishwheelError(f"A table of {kind} has no column {listed(unknown, 'or')}. It has {known}.")
    entries = [frame[name].astype(object).where(frame[name].notna(), None) for name in frame.columns]
    return Table.from_columns(declared.pick(*frame.columns), entries, declared, title=declared.title)


def run_method(
    name: str,
    tables: Iterable[Table],
    settings: Mapping[str, Any] | None = None,
    *,
    stock: str = "",
    seed: int = DEFAULT_SEED,
) -> Result:
    """Run one method. Each table goes to the input that takes its kind."""
    study = Study()
    for table in tables:
        study = study.with_dataset(Dataset(study.new_id("table"), table))
    return run_alone(study, find_method(name), settings or {}, stock, seed)


def load_study(source: str | Path) -> Study:
    """A saved study, a workbook with the analyses its data support, or an example by name."""
    return examples.load_study(source)


def save_study(study: Study, path: str | Path, *, overwrite: bool = False) -> None:
    """It replaces an earlier study. Any other file is replaced only with `overwrite`."""
    path = Path(path)
    if not overwrite and is_file(path) and path.stat().st_size and not file.is_study(path):
        raise WouldReplace(f"{path} is not a Fishwheel study, so it was not replaced.")
    file.save_study(study, path)


def run_study(study: Study, report_folder: str | Path | None = None, *, overwrite: bool = False) -> dict[str, Result]:
    """Each step's result by id, with the report written if a folder is given. A step that fails raises."""
    outcomes = runner.run_study(study)
    for key, outcome in outcomes.items():
        if outcome.error:
            raise FishwheelError(f"{key}: {outcome.error}")
    if report_folder is not None:
        from analysis.reporting.export import export_report  # matplotlib is slow to load

        try:
            export_report(study, outcomes, Path(report_folder), Progress(), every_item=True, overwrite=overwrite)
        except WouldReplace as refusal:
            raise WouldReplace(f"{refusal} Choose another folder, or give overwrite=True.") from None
    return {key: outcome.result for key, outcome in with_cautions(study, outcomes).items()}
