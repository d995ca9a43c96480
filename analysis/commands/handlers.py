"""What each command does."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from analysis.catalogue import examples
from analysis.commands.method_help import describe_method
from analysis.core.checks import require_sound
from analysis.core.errors import FishwheelError
from analysis.core.files import write_bytes
from analysis.core.method import DEFAULT_SEED
from analysis.core.progress import Progress
from analysis.core.result import Message
from analysis.core.words import counted, period
from analysis.examples import check_example, example_study, load_study
from analysis.importing.tables import Found, find_tables
from analysis.reporting.text import table_csv
from analysis.study.file import SUFFIX, save_study
from analysis.study.imports import with_found
from analysis.study.registry import METHODS, find_method
from analysis.study.runner import run_study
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

    study = load_study(arguments.source)
    for key, value in arguments.set:
        step, _, name = key.rpartition(".")
        study = study.with_settings(step, {name: value})
    if not study.steps:
        for dataset in study.datasets.values():
            require_sound(dataset.table)
        raise FishwheelError(f"The tables in {arguments.source} support no analysis. `fishwheel inspect` lists them.")
    outcomes = run_study(study)
    export_report(study, outcomes, arguments.out, Progress())
    for key, outcome in outcomes.items():
        _warn(outcome.result.messages, f"{key}: ")
    _print_columns(
        (key, "failed" if outcome.error else "; ".join(f"{h.label} {h.text}" for h in outcome.result.headlines))
        for key, outcome in outcomes.items()
    )
    if failed := [(key, outcome.error) for key, outcome in outcomes.items() if outcome.error]:
        key, cause = failed[0]
        raise FishwheelError(f"{key}: {cause} The report lacks {counted(len(failed), 'step')}.")


def inspect(arguments: Namespace) -> None:
    found = find_tables(arguments.file)
    if not arguments.json:
        _print_columns((f.sheet, f.range, f.table.kind.name, period(f.table.years)) for f in found)
        return
    entries = [
        {
            "sheet": item.sheet,
            "range": item.range,
            "kind": item.table.kind.name,
            "first_year": min(item.table.years, default=None),
            "last_year": max(item.table.years, default=None),
        }
        for item in found
    ]
    print(json.dumps(entries, indent=1))


def import_table(arguments: Namespace) -> None:
    table = _selected(arguments.file, arguments)[0].table
    require_sound(table)
    print(table_csv(table), end="")


def list_methods(arguments: Namespace) -> None:
    if arguments.name:
        print(describe_method(find_method(arguments.name)))
    else:
        _print_columns((method.name, method.summary) for method in METHODS.values())


def run_method(arguments: Namespace) -> None:
    method = find_method(arguments.name)
    study = with_found(Study(), (item for path in arguments.files for item in _selected(path, arguments)))
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    result = run_alone(study, method, dict(arguments.set), arguments.stock, seed)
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


def _selected(path: Path, arguments: Namespace) -> list[Found]:
    found = [
        item
        for item in find_tables(path)
        if arguments.sheet in (None, item.sheet)
        and arguments.range in (None, item.range)
        and arguments.kind in (None, item.table.kind.name)
    ]
    if not found:
        raise FishwheelError(f"No such table in {path.name}. `fishwheel inspect` lists those found.")
    return found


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
