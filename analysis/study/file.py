"""The `.fishwheel` file: a zip of versioned JSON and CSV. docs/study-file.md describes the format.

It holds names and values only, never code or class paths. Results are worked out again, except those of a baseline.
"""

import csv
import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.files import read_bytes, write_bytes
from analysis.core.origins import Origin, Traced
from analysis.core.settings import settings_to_json
from analysis.core.table import Table
from analysis.core.units import Unit, exact
from analysis.core.words import slug
from analysis.importing.source import Source
from analysis.salmon.kinds import KINDS
from analysis.study.baseline import Baseline, KeptStep
from analysis.study.import_record import About, Import
from analysis.study.inferring import with_inferred_stocks
from analysis.study.links import Link
from analysis.study.migrations import migrated
from analysis.study.registry import find_method
from analysis.study.report_plan import Plan
from analysis.study.stock import Stock
from analysis.study.study import Dataset, Step, Study
from analysis.study.whereabouts import opened_in, routes_from
from analysis.version import VERSION

SUFFIX = ".fishwheel"
FORMAT_VERSION = 2
_MOST_BYTES, _MOST_UNPACKED = 100_000_000, 500_000_000
_ORIGIN_FIELDS = ("how", "note", "file", "sheet", "cell")


def save_study(study: Study, path: Path) -> None:
    write_bytes(path, study_bytes(study, path.parent))


def study_bytes(study: Study, folder: Path | None = None) -> bytes:
    """`folder` is where it will be saved."""
    manifest = {
        "format": "fishwheel-study",
        "format_version": FORMAT_VERSION,
        "saved_by": VERSION,
        "title": study.title,
        "notes": study.notes,
        "tables": [_describe_dataset(dataset) for dataset in study.datasets.values()],
        "steps": [_describe_step(step) for step in study.steps.values()],
        "stocks": [stock.to_json() for stock in study.stocks.values()],
        "imports": [record.to_json() for record in study.imports.values()],
        "routes": routes_from(folder, study) if folder else {},
        "accepted": [
            {"stock": stock, "caution": caution, "reason": reason}
            for (stock, caution), reason in study.accepted.items()
        ],
        "report": study.plan.to_json(),
        "baselines": [
            {
                "name": baseline.name,
                "tables": [_describe_dataset(Dataset(*pair)) for pair in baseline.tables.items()],
                "steps": {key: step.to_json() for key, step in baseline.steps.items()},
            }
            for baseline in study.baselines.values()
        ],
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        _add(archive, "study.json", json.dumps(manifest, indent=1))
        for key, dataset in study.datasets.items():
            _write_table(archive, "", key, dataset.table)
        for number, baseline in enumerate(study.baselines.values(), 1):
            for key, table in baseline.tables.items():
                _write_table(archive, f"baselines/{number}/", key, table)
    return buffer.getvalue()


def _add(archive: zipfile.ZipFile, name: str, content: str | bytes) -> None:
    """With no date, so that the same study is always the same bytes."""
    archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def _write_table(archive: zipfile.ZipFile, folder: str, key: str, table: Table) -> None:
    rows = ([exact(value) for value in row.values()] for row in table.records())
    _add(archive, f"{folder}tables/{key}.csv", _csv(table.values, rows))
    origins = (
        [row, name, *origin[: len(_ORIGIN_FIELDS)]]
        for name, column in table.origins.items()
        for row, origin in enumerate(column)
        if origin
    )
    _add(archive, f"{folder}origins/{key}.csv", _csv(("row", "column", *_ORIGIN_FIELDS), origins))


def is_study(path: Path) -> bool:
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return "study.json" in archive.namelist()
    return False


def open_study(path: Path) -> Study:
    content = read_bytes(path, _MOST_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
                raise FishwheelError(f"It unpacks to more than {_MOST_UNPACKED / 1e6:.0f} MB.")
            manifest = json.loads(archive.read("study.json"))
            _require_readable(manifest)
            manifest = migrated(manifest)
            datasets = {data.id: data for data in (_read_dataset(entry, archive, "") for entry in manifest["tables"])}
            baselines = [_read_baseline(e, archive, f"baselines/{n}/") for n, e in enumerate(manifest["baselines"], 1)]
        plan, kept = Plan.from_json(manifest["report"]), {baseline.name: baseline for baseline in baselines}
        study = Study(_text(manifest["title"]), _text(manifest["notes"]), datasets, {}, plan, kept)
        study = replace(study, imports={own.id: own for own in map(Import.from_json, manifest["imports"])})
        study = replace(study, accepted=read_accepted(manifest.get("accepted", ())))
        study = opened_in(path.parent, study, manifest.get("routes"))
        return with_described_steps(study, manifest["steps"], manifest["stocks"])
    except FishwheelError as error:
        raise FishwheelError(f"Cannot open {path.name}. {error}") from error
    except (
        zipfile.BadZipFile,
        zlib.error,
        csv.Error,
        EOFError,
        OSError,
        LookupError,
        ValueError,
        TypeError,
        AttributeError,
        RuntimeError,
    ) as error:
        raise FishwheelError(f"Cannot open {path.name}. It is damaged, or is not a Fishwheel study.") from error


def with_described_steps(
    study: Study, entries: Iterable[Mapping[str, Any]], stocks: Iterable[Mapping[str, Any]] | None = None
) -> Study:
    """The study with the steps that `study.json` describes, each checked against its method, and with its stocks.
    Where those are not described they are inferred."""
    steps: dict[str, Step] = {}
    for entry in entries:
        method = find_method(entry["method"])
        inputs = {name: tuple(map(Link.from_json, links)) for name, links in entry["inputs"].items()}
        step = Step(
            _identifier(entry["id"]),
            _text(entry["title"]),
            method,
            method.settings(entry["settings"]),
            inputs,
            _text(entry.get("stock", "")),
            abs(int(entry.get("seed", Step.seed))),
            frozenset(map(_text, entry.get("own", ()))),
        )
        if step.id in steps or step.id in study.datasets or set(inputs) - {need.name for need in method.inputs}:
            raise ValueError(step.id)
        steps[step.id] = step
    described = {stock.name: stock for stock in map(Stock.from_json, stocks or ())}
    series = (own.link for stock in described.values() for own in stock.series)
    for link in (*series, *(link for step in steps.values() for link in step.links)):
        if link.output not in ([""] if link.source in study.datasets else steps[link.source].method.outputs):
            raise ValueError(link)
    if any(key not in steps for stock in described.values() for key in stock.chain.values()):
        raise ValueError("chain")
    study = replace(study, steps=steps, stocks=described)
    study.order()
    return with_inferred_stocks(study) if stocks is None else study


def read_accepted(entries: Iterable[Mapping[str, Any]]) -> dict[tuple[str, str], str]:
    return {(_text(own["stock"]), _text(own["caution"])): _text(own["reason"]) for own in entries}


def _require_readable(manifest: Mapping[str, Any]) -> None:
    if manifest["format"] != "fishwheel-study" or manifest["format_version"] < 1:
        raise ValueError("format")
    if manifest["format_version"] > FORMAT_VERSION:
        saved_by = manifest.get("saved_by", "unknown")
        raise FishwheelError(f"It was saved by a newer Fishwheel ({saved_by}; this is {VERSION}). Update to open it.")


def _describe_dataset(dataset: Dataset) -> dict[str, Any]:
    table = dataset.table
    return {
        "id": dataset.id,
        "title": table.title,
        "kind": table.kind.name,
        "stock": dataset.stock,
        "notes": table.notes,
        "source": dataset.source and dataset.source.to_json(),
        "warnings": dataset.warnings,
        "about": asdict(dataset.about),
        "typed": dataset.typed,
        "renamed": dataset.renamed,
        "columns": [{"name": c.name, "label": c.label, "unit": c.unit.value} for c in table.columns],
    }


def _describe_step(step: Step) -> dict[str, Any]:
    return {
        "id": step.id,
        "title": step.title,
        "method": step.method.name,
        "stock": step.stock,
        "seed": step.seed,
        # Defaults are saved too, so that a later change of default leaves the study's numbers alone.
        "settings": settings_to_json(step.settings),
        "inputs": {name: [link.to_json() for link in links] for name, links in step.inputs.items()},
        "own": sorted(step.own),
    }


def _read_baseline(entry: Mapping[str, Any], archive: zipfile.ZipFile, folder: str) -> Baseline:
    tables = {data.id: data.table for data in (_read_dataset(own, archive, folder) for own in entry["tables"])}
    return Baseline(_text(entry["name"]), tables, {key: KeptStep.from_json(own) for key, own in entry["steps"].items()})


def _read_dataset(entry: Mapping[str, Any], archive: zipfile.ZipFile, folder: str) -> Dataset:
    key = _identifier(entry["id"])
    if entry["kind"] not in KINDS:
        raise FishwheelError(f"It holds a kind of table, “{entry['kind']}”, that needs a newer Fishwheel.")
    kind = KINDS[entry["kind"]]
    columns = [
        kind[c["name"]].titled(_text(c["label"]))
        if kind.declares(c["name"])
        else Column(_text(c["name"]), _text(c["label"]), Unit(c["unit"]), signed=True)
        for c in entry["columns"]
    ]
    rows: list[dict[str, Any]] = _records(archive, f"{folder}tables/{key}.csv", [column.name for column in columns])
    for origin in _records(archive, f"{folder}origins/{key}.csv", ["row", "column", *_ORIGIN_FIELDS]):
        row, name = rows[int(origin.pop("row"))], origin.pop("column")
        row[name] = Traced(row[name], Origin(**origin))
    details = {"title": _text(entry["title"]), "notes": tuple(map(_text, entry["notes"]))}
    source, warnings = entry["source"] and Source.from_json(entry["source"]), tuple(map(_text, entry["warnings"]))
    table = Table.build(columns, rows, kind, **details)
    about, typed = About.from_json(entry.get("about", {})), bool(entry.get("typed"))
    renamed = tuple((_text(what), _text(old), _text(new)) for what, old, new in entry.get("renamed", ()))
    return Dataset(key, table, _text(entry["stock"]), source, warnings, about, typed, renamed)


def _csv(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return text.getvalue().encode("utf-8", "surrogatepass")


def _records(archive: zipfile.ZipFile, name: str, expected: list[str]) -> list[dict[str, Any]]:
    csv.field_size_limit(_MOST_UNPACKED)
    header, *rows = csv.reader(io.StringIO(archive.read(name).decode("utf-8", "surrogatepass"), newline=""))
    if header != expected:
        raise ValueError(name)
    return [dict(zip(header, row, strict=True)) for row in rows]


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    return value


def _identifier(value: Any) -> str:
    """Ids name exported files, so nothing but a slug will do."""
    if not all(part == slug(part) for part in _text(value).split("-")):
        raise ValueError(value)
    return value
