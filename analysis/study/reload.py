"""Reading a study's tables again from their workbook, keeping what was typed."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.table import Table
from analysis.core.words import counted, listed
from analysis.importing.formats.opening import read_sheets
from analysis.importing.reading import Reading
from analysis.importing.source import read_again, source_of
from analysis.study.changes import keyed
from analysis.study.datasets import with_site
from analysis.study.planning.chain import replanned
from analysis.study.renaming import Renaming
from analysis.study.study import Study
from analysis.study.whereabouts import find_workbook, left_behind


def all_reloaded(study: Study, paths: Mapping[str, Path]) -> tuple[Study, list[Message]]:
    """`paths` gives where each workbook is today."""
    messages = []
    for old, path in paths.items():
        study, said = reloaded(study, old, path)
        messages += said
    return study, messages


def reloaded(study: Study, old_path: str, path: Path) -> tuple[Study, list[Message]]:
    """The study with every table of one workbook read again, from `path`, and what changed."""
    sheets, messages, before = read_sheets(path), [], study
    readings: dict[str, Reading] = {}
    unchanged = []
    for data in study.datasets.values():
        if not data.source or data.source.path != old_path:
            continue
        reading = readings[str(data.source)] = readings.get(str(data.source)) or read_again(data.source, sheets)
        for question in reading.unanswered:
            raise FishwheelError(f"{reading.place}: {question.text} Import the workbook afresh to answer.")
        fresh = next((table for table in reading.tables if table.kind is data.table.kind), None)
        if fresh is None:
            raise FishwheelError(
                f"{reading.place} no longer reads as {data.table.kind.title.lower()}. Import it afresh."
            )
        for renaming in data.renamed:
            fresh = Renaming(*renaming).table(fresh)
        site = "".join(data.table.distinct("site")[:1])  # as before, even if the file has been renamed
        table, changes = with_edits_kept(replace(with_site(fresh, site), title=data.table.title), data.table)
        unchanged += [table.title] * (changes[0] == _no_change([table.title]))
        messages += [message for message in changes if message != _no_change([table.title])]
        warnings = reading.warnings_for(table)
        messages += [warning(f"{table.title}: {text}") for text in warnings if text not in data.warnings]
        source = replace(source_of(reading, str(path.absolute())), choices=data.source.choices)
        study = study.with_dataset(replace(data, table=table, source=source, warnings=warnings))
    messages += [_no_change(unchanged)] * bool(unchanged)
    messages.append(note(f"Read {path.absolute()}."))
    messages += left_behind(before, old_path) if path == find_workbook(before, old_path) else []
    settled = {old: own for old, own in study.whereabouts.items() if old != old_path}
    imports = {
        key: replace(record, files={str(path.absolute()) if old == old_path else old: "" for old in record.files})
        for key, record in study.imports.items()
        if old_path in record.files
    }
    return replanned(before, replace(study, imports={**study.imports, **imports}, whereabouts=settled)), messages


def with_edits_kept(fresh: Table, old: Table) -> tuple[Table, list[Message]]:
    """A table as it has been read again, and what changed."""
    table, edits = _with_edits(fresh, old)
    return table, [_changes(old, table), *edits]


def has_typed_values(table: Table) -> bool:
    return any(origin and origin.how == "typed" for origins in table.origins.values() for origin in origins)


def _with_edits(fresh: Table, old: Table) -> tuple[Table, list[Message]]:
    """Typed values outlive a reload. Each goes back to the row with the same site and year."""
    rows, positions = [row.cells() for row in fresh], {key: row.index for key, row in keyed(fresh).items()}
    kept, differing = 0, []
    for key, row in keyed(old).items():
        typed = {name: cell for name, cell in row.cells().items() if cell.origin and cell.origin.how == "typed"}
        if typed and key not in positions:
            positions[key] = len(rows)
            rows.append(row.cells())
        for name, cell in typed.items():
            theirs = rows[positions[key]].get(name)
            if theirs is not None and theirs.table is fresh and theirs.value not in (None, cell.value):
                differing.append(f"{cell.label} ({cell.text}; the workbook has {theirs.text})")
            rows[positions[key]][name] = cell
        kept += len(typed)
    if not kept:
        return fresh, []
    columns = {column.name: column for column in (*fresh.columns, *(c for c in old.columns if old.has(c.name)))}
    table = Table.build(columns.values(), rows, fresh.kind, title=fresh.title, notes=fresh.notes)
    text = f"{fresh.title}: kept {counted(kept, 'typed value')}"
    return table, [
        warning(f"{text}. These differ from the workbook: {listed(differing, most=4)}.")
        if differing
        else note(f"{text}.")
    ]


def _changes(old: Table, new: Table) -> Message:
    before, after = keyed(old), keyed(new)
    names = old.values.keys() & new.values.keys()
    changed = sum(before[key][name] != after[key][name] for key in before.keys() & after.keys() for name in names)
    parts = [
        f"{counted(number, noun)} {verb}"
        for number, noun, verb in (
            (len(after.keys() - before.keys()), "row", "added"),
            (len(before.keys() - after.keys()), "row", "gone"),
            (len(new.values.keys() - names), "column", "added"),
            (len(old.values.keys() - names), "column", "gone"),
            (changed, "value", "changed"),
        )
        if number
    ]
    return note(f"{new.title}: {listed(parts)}.") if parts else _no_change([new.title])


def _no_change(titles: list[str]) -> Message:
    return note(f"{listed(titles, most=4)}: no change.")
