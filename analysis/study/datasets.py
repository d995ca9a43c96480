"""Readings as a study's tables, each with an id, a title and a note of where it came from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from analysis.core.columns import Kind
from analysis.core.subjects import stock_column
from analysis.core.table import Table
from analysis.core.words import slug, unused
from analysis.importing.layout.blocks import find_blocks
from analysis.importing.reading import Reading
from analysis.importing.source import source_of
from analysis.salmon import kinds
from analysis.study.choosing.names import about
from analysis.study.study import Dataset, Study

_AT_A_SITE = (kinds.COUNTS, kinds.SURVEYS, kinds.DAILY_COUNTS, kinds.PERIOD_COUNTS)
_OF_ONE_STOCK = (kinds.BROODS, kinds.SPAWNERS_RECRUITS, kinds.RUNS, kinds.RUNS_BY_AGE)
_ABOUT_A_STOCK = (kinds.AGES, kinds.GOALS, kinds.PAST_FORECASTS, kinds.COVARIATES)


@dataclass(frozen=True)
class Files:
    """What an import reads."""

    digests: Mapping[str, str] = field(default_factory=dict)
    """By each file's full path."""
    pasted: str = ""

    @property
    def paths(self) -> dict[str, str]:
        """By each file's name, which is all that its sheets know of it."""
        return {PurePath(path).name: path for path in self.digests}


def datasets_of(
    study: Study,
    readings: Sequence[Reading],
    files: Files,
    ids: Mapping[tuple[str, str], str] | None = None,
    taken: Iterable[str] = (),
) -> dict[Reading, list[Dataset]]:
    """`ids` gives, by block and kind, those that the same tables had before. New ones keep clear of `taken`."""
    paths, found = files.paths, dict[Reading, list[Dataset]]()
    areas = {sheet: [block.area for block in find_blocks(sheet)] for sheet in {r.sheet for r in readings} if paths}
    stocks = {r.stock for r in readings if any(table.kind in (*_OF_ONE_STOCK, kinds.COUNTS) for table in r.tables)}
    titles, new_ids = [data.table.title for data in study.datasets.values()], set[str]()
    labels: dict[Kind, list[str]] = {}
    for reading in readings:
        path = paths.get(reading.sheet.file)
        source = source_of(reading, path, areas[reading.sheet]) if path else None
        words = about(reading, PurePath(path).parent.name if path and len(paths) > 1 else "")
        found[reading] = []
        for table in reading.tables:
            of_a_stock = table.kind in _ABOUT_A_STOCK and (reading.stock in stocks or reading.choices.stock)
            unnamed = not table.has(stock_column(table))
            stock = reading.stock if unnamed and (of_a_stock or table.kind in (*_OF_ONE_STOCK, *_AT_A_SITE)) else ""
            if unnamed and table.kind in _OF_ONE_STOCK:  # or two brood tables could not be told apart by name
                rivals = labels.setdefault(table.kind, [])
                rivals.append(stock := stock if stock not in rivals else unused(stock or table.title, rivals, " "))
            titles.append(title := unused(table.title, titles, " "))
            key = (ids or {}).get((words.block, table.kind.name))
            if not key or key in new_ids:
                key = unused(slug(title), {*taken, *new_ids, *study.datasets, *study.steps})
            new_ids.add(key)
            warnings = reading.warnings_for(table)
            table = replace(with_site(table, reading.stock), title=title)
            found[reading].append(Dataset(key, table, stock, source, warnings, words))
    return found


def with_readings(study: Study, readings: Sequence[Reading], files: Files | None = None) -> Study:
    """The study with every table of these readings, and no stock or analysis added."""
    for reading in readings:
        reading.require_answered()
    added = {data.id: data for own in datasets_of(study, readings, files or Files()).values() for data in own}
    return replace(study, datasets={**study.datasets, **added})


def with_site(table: Table, name: str) -> Table:
    """Counts that name no site are of the stream that their sheet is named for."""
    if not name or table.kind not in _AT_A_SITE or table.has("site"):
        return table
    columns = [table.kind["site"], *(column for column in table.columns if column.name != "site")]
    rows = ({**row.cells(), "site": name} for row in table)
    return Table.build(columns, rows, table.kind, title=table.title, notes=table.notes)
