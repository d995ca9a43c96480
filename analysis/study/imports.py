"""Bringing a workbook's tables into a study."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from analysis.core import kinds
from analysis.core.table import Table
from analysis.core.words import unused
from analysis.importing.blocks import find_blocks
from analysis.importing.reading import Choices, Reading
from analysis.importing.source import source_of
from analysis.importing.workbook import read_file, worth_using
from analysis.study.study import Dataset, Study
from analysis.study.suggest import with_suggestions

_OF_ONE_STOCK = (kinds.BROODS, kinds.SPAWNERS_RECRUITS, kinds.RUNS, kinds.RUNS_BY_AGE)
_AT_A_SITE = (kinds.COUNTS, kinds.SURVEYS, kinds.DAILY_COUNTS, kinds.PERIOD_COUNTS)
_ABOUT_A_STOCK = (kinds.AGES, kinds.GOALS, kinds.PAST_FORECASTS, kinds.COVARIATES)


def with_readings(study: Study, readings: Sequence[Reading], path: Path | None = None) -> Study:
    """The study with the tables added. Each remembers its source if `path` is given."""
    found = {sheet: [block.area for block in find_blocks(sheet)] for sheet in {r.sheet for r in readings} if path}
    stocks = {data.stock for data in study.datasets.values()} | {
        reading.stock
        for reading in readings
        if any(table.kind in (*_OF_ONE_STOCK, kinds.COUNTS) for table in reading.tables)
    }
    for reading in readings:
        reading.require_answered()
        source = source_of(reading, str(path.absolute()), found[reading.sheet]) if path else None
        for table in reading.tables:
            stock = ""
            if not table.has("stock") and table.kind in _OF_ONE_STOCK:
                stock = _distinct_stock(study, table, reading.stock)
            elif not table.has("stock") and table.kind in _ABOUT_A_STOCK:
                stock = reading.stock if reading.stock in stocks or reading.choices.stock else ""
            table = with_site(table, reading.stock)
            titles = [data.table.title for data in study.datasets.values()]
            table = replace(table, title=unused(table.title, titles, " "))
            warnings = reading.warnings_for(table)
            study = study.with_dataset(Dataset(study.new_id(table.title), table, stock, source, warnings))
    return study


def with_site(table: Table, name: str) -> Table:
    """Counts that name no site are of the stream that their sheet is named for."""
    if not name or table.kind not in _AT_A_SITE or table.has("site"):
        return table
    columns = [table.kind["site"], *(column for column in table.columns if column.name != "site")]
    rows = ({**row.cells(), "site": name} for row in table)
    return Table.build(columns, rows, table.kind, title=table.title, notes=table.notes)


def _distinct_stock(study: Study, table: Table, name: str) -> str:
    """Two brood tables are two stocks, even if their sheets do not say which."""
    rivals = [
        data.stock for data in study.datasets.values() if data.table.kind is table.kind and not data.table.has("stock")
    ]
    return name if name not in rivals else unused(name or table.title, rivals, " ")


def import_workbook(path: Path, answers: Iterable[tuple[str, str]] = ()) -> Study:
    """A new study with the file's tables and the analyses they support."""
    readings = worth_using(read_file(path, choices=Choices(answers=dict(answers))))
    return with_suggestions(with_readings(Study(path.stem), readings, path))
