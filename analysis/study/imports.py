"""Bringing a workbook's tables into a study."""

from collections.abc import Iterable
from pathlib import Path

from analysis.importing.tables import Found, find_tables
from analysis.study.study import Dataset, Study
from analysis.study.suggest import with_suggestions


def with_found(study: Study, found: Iterable[Found]) -> Study:
    for item in found:
        study = study.with_dataset(Dataset(study.new_id(item.table.title), item.table))
    return study


def import_workbook(path: Path, study: Study | None = None) -> Study:
    """A new study, or the one given, with the file's tables and the analyses they support."""
    return with_suggestions(with_found(study or Study(path.stem), find_tables(path)))
