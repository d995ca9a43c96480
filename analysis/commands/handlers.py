"""What each command does."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from analysis.catalogue import examples
from analysis.commands.method_help import describe_method
from analysis.core.checks import require_sound
from analysis.core.errors import FishwheelError
from analysis.core.files import write_bytes
from analysis.core.kinds import PLAIN
from analysis.core.method import DEFAULT_SEED
from analysis.core.progress import Progress
from analysis.core.result import Message, warning
from analysis.core.words import counted, period
from analysis.examples import check_example, example_study, load_study
from analysis.importing.reading import Choices, Reading
from analysis.importing.workbook import read_file, worth_using
from analysis.reporting.text import tables_csv
from analysis.study.file import SUFFIX, save_study
from analysis.study.imports import with_readings
from analysis.study.registry import METHODS, find_method
from analysis.study.reload import find_workbook, reloaded
from analysis.study.runner import run_study, with_baseline
from analysis.study.single import run_alone
from analysis.study.study import Study


def list_examples(arguments: Namespace) -> None:
    if arguments.copy is None:
        _print_columns((example.name, example.summary) for example in examples().values())
        return
    for example in examples().values():
        workbook, study = arguments.copy / example.workbook.name, arguments.copy / f"{example.name}{SUFFIX}"
        write_bytes(workbook, example.workbook.read_bytes())
        save_study(example_study(example), study)
        print(workbook, study, sep="\n")


def run(arguments: Namespace) -> None:
    from analysis.reporting.export import export_report  # matplotlib is slow to load and only needed here

    study = load_study(arguments.source, arguments.answer)
    if arguments.update:
        study = _updated(study, arguments.update, Path(arguments.source).parent)
    for key, dataset in study.datasets.items():
        _warn(map(warning, dataset.warnings), f"{key}: ")
    for key, value in arguments.set:
        step, _, name = key.rpartition(".")
        study = study.with_settings(step, {name: value})
    if not study.steps:
        for dataset in study.datasets.values():
            require_sound(dataset.table)
        raise FishwheelError(f"The tables in {arguments.source} support no analysis. `fishwheel inspect` lists them.")
    outcomes = run_study(study)
    export_report(study, outcomes, arguments.out, Progress(), every_core=True)
    for key, outcome in outcomes.items():
        _warn(outcome.result.messages, f"{key}: ")
    _print_columns(
        (key, "failed" if outcome.error else "; ".join(f"{h.label} {h.text}" for h in outcome.result.headlines))
        for key, outcome in outcomes.items()
    )
    if failed := [(key, outcome.error) for key, outcome in outcomes.items() if outcome.error]:
        key, cause = failed[0]
        raise FishwheelError(f"{key}: {cause} The report lacks {counted(len(failed), 'step')}.")


def _updated(study: Study, name: str, beside: Path) -> Study:
    workbooks = dict.fromkeys(data.source.path for data in study.datasets.values() if data.source and data.source.path)
    if not workbooks:
        raise FishwheelError("No table of this study came from a file, so there is nothing to reload.")
    study = with_baseline(study, run_study(study), name)
    for old in workbooks:
        study, messages = reloaded(study, old, find_workbook(old, beside) or Path(old))
        _warn(messages)
    return study


def inspect(arguments: Namespace) -> None:
    readings = read_file(arguments.file)
    entries = [
        {
            "sheet": reading.sheet.name,
            "range": str(reading.area),
            "kind": kinds[0],
            "first_year": min(reading.years, default=None),
            "last_year": max(reading.years, default=None),
            "kinds": kinds,
        }
        for reading in readings
        for kinds in [_kinds_of(reading)]
    ]
    for reading in worth_using(readings):
        _tell_of(reading)
        _warn((warning(question.text) for question in reading.unanswered), f"{reading.place}: ")
    if arguments.json:
        print(json.dumps(entries, indent=1))
    else:
        _print_columns((r.sheet.name, str(r.area), " + ".join(_kinds_of(r)), period(r.years)) for r in readings)


def _kinds_of(reading: Reading) -> list[str]:
    known = [table.kind.name for table in reading.tables if table.kind is not PLAIN and not reading.repeats]
    return known or [PLAIN.name]


def import_table(arguments: Namespace) -> None:
    readings = _selected(arguments.file, arguments)
    if arguments.range is None and len(readings) > 1:
        text = f"{arguments.file.name} holds {len(readings)} tables, and this is the first: {readings[0].place}."
        _warn([warning(f"{text} Choose another with --sheet or --range.")])
        readings = readings[:1]
    for reading in readings:
        reading.require_answered()
        for table in reading.tables:
            require_sound(table)
        _tell_of(reading, notes=True)
    print(tables_csv([table for reading in readings for table in reading.tables]), end="")


def list_methods(arguments: Namespace) -> None:
    if arguments.name:
        print(describe_method(find_method(arguments.name)))
    else:
        _print_columns((method.name, method.summary) for method in METHODS.values())


def run_method(arguments: Namespace) -> None:
    method = find_method(arguments.name)
    readings = [reading for path in arguments.files for reading in _selected(path, arguments)]
    accepted = {kind for need in method.inputs for kind in need.kinds}
    readings = [r for r in readings if any(table.kind in accepted for table in r.tables)] or readings
    if len(readings) == 1 and not readings[0].sheet.name:
        readings = [replace(readings[0], stock=arguments.stock)]  # a file's name is no part of its result
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    result = run_alone(with_readings(Study(), readings), method, dict(arguments.set), arguments.stock, seed)
    _warn(result.messages)
    print(json.dumps(result.to_json(), indent=1, allow_nan=False))


def self_test(arguments: Namespace) -> None:
    failed = []
    for example in examples().values():
        comparisons = check_example(example)
        missed = [c for c in comparisons if not c.passed]
        detail = "; ".join(f"{c.label} is {c.found}, not {c.expected:g} ± {c.tolerance:g}" for c in missed)
        print(f"{example.name}: " + (f"FAILED: {detail}" if missed else f"ok, {counted(len(comparisons), 'value')}"))
        failed += [example.name] * bool(missed)
    if failed:
        raise FishwheelError(f"The self-test failed for {', '.join(failed)}.")


def _selected(path: Path, arguments: Namespace) -> list[Reading]:
    choices = Choices(arguments.kind or "", answers=dict(arguments.answer))
    readings = read_file(path, arguments.sheet, arguments.range, choices)
    return readings if arguments.range else worth_using(readings)


def _tell_of(reading: Reading, notes: bool = False) -> None:
    """Standard error gets the importer's doubts, each assumed answer with the flag that would change it."""
    for message in reading.messages:
        asked = next((q for q in reading.questions if message.text.startswith(q.text)), None)
        flag = f" (--answer {asked.key}={'|'.join(asked.options) or '…'})" if asked else ""
        if notes or message.level == "warning":
            print(f"{message.level}: {reading.place}: {message.text}{flag}", file=sys.stderr)


def _warn(messages: Iterable[Message], prefix: str = "") -> None:
    for message in messages:
        if message.level == "warning":
            print(f"warning: {prefix}{message.text}", file=sys.stderr)


def _print_columns(rows: Iterable[Sequence[str]]) -> None:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True) if width).rstrip())


HANDLERS: dict[str, Callable[[Namespace], None]] = {
    "examples": list_examples,
    "run": run,
    "inspect": inspect,
    "import": import_table,
    "methods": list_methods,
    "method": run_method,
    "self-test": self_test,
}
