"""What each command does."""

import hashlib
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from pathlib import Path

from analysis.catalogue import examples
from analysis.commands.method_help import describe_method
from analysis.commands.printing import print_columns, warn
from analysis.commands.run import column_choices, run
from analysis.core.checks import require_sound
from analysis.core.columns import PLAIN
from analysis.core.errors import FishwheelError, WouldReplace
from analysis.core.files import digest, is_file, write_together
from analysis.core.messages import warning
from analysis.core.method import DEFAULT_SEED
from analysis.core.words import counted, listed, period
from analysis.examples import check_example, copies_of
from analysis.importing.formats.opening import files_in
from analysis.importing.reading import Choices, Reading
from analysis.importing.workbook import corrected, read_again_with, read_file, worth_using
from analysis.reporting.text import tables_csv
from analysis.salmon.kinds import FISH_RECORDS
from analysis.study.datasets import with_readings
from analysis.study.registry import METHODS, find_method
from analysis.study.single import run_alone
from analysis.study.study import Study


def list_examples(arguments: Namespace) -> None:
    if arguments.copy is None:
        print_columns((example.name, example.summary) for example in examples().values())
        return
    files = {path: own for example in examples().values() for path, own in copies_of(example, arguments.copy).items()}
    if not arguments.overwrite and (theirs := [path.name for path, own in files.items() if _differs(path, own)]):
        raise WouldReplace(f"{arguments.copy} has its own {listed(theirs, most=5)}, so nothing was copied.")
    write_together(files, [])
    print(*files, sep="\n")


def _differs(path: Path, content: bytes) -> bool:
    return is_file(path) and digest(path) != hashlib.sha256(content).hexdigest()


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
        warn((warning(question.text) for question in reading.unanswered), f"{reading.place}: ")
    if arguments.json:
        print(json.dumps(entries, indent=1))
    else:
        print_columns((r.sheet.name, str(r.area), " + ".join(_kinds_of(r)), period(r.years)) for r in readings)


def _kinds_of(reading: Reading) -> list[str]:
    known = [table.kind.name for table in reading.tables if table.kind is not PLAIN and not reading.repeats]
    return known or [PLAIN.name]


def import_table(arguments: Namespace) -> None:
    readings, _ = _selected(arguments.file, arguments)
    if arguments.range is None and len(readings) > 1:
        text = f"{arguments.file.name} holds {len(readings)} tables, and this is the first: {readings[0].place}."
        warn([warning(f"{text} Choose another with --sheet or --range.")])
        readings = readings[:1]
    for reading in readings:
        reading.require_answered()
        for table in reading.tables:
            require_sound(table)
        _tell_of(reading, notes=True)
    # A tally of fish stands for their rows, unless those are asked for.
    tables = [own for r in readings for own in r.tables if own.kind is not FISH_RECORDS or own is r.tables[0]]
    print(tables_csv(tables), end="")


def list_methods(arguments: Namespace) -> None:
    if arguments.name:
        print(describe_method(find_method(arguments.name)))
    else:
        print_columns((method.name, method.summary) for method in METHODS.values())


def run_method(arguments: Namespace) -> None:
    method = find_method(arguments.name)
    paths = [path for given in arguments.files for path in files_in(given)]
    readings = [reading for path in paths for reading in chain(*_selected(path, arguments))]
    accepted = {kind for need in method.inputs for kind in need.kinds}
    readings = [r for r in readings if any(table.kind in accepted for table in r.tables)] or readings
    if len(readings) == 1 and not readings[0].sheet.name:
        readings = [replace(readings[0], stock=arguments.stock)]  # a file's name is no part of its result
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    result = run_alone(with_readings(Study(), readings), method, dict(arguments.set), arguments.stock, seed)
    warn(result.messages)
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


def _selected(path: Path, arguments: Namespace) -> tuple[list[Reading], list[Reading]]:
    """Naming a column picks out its table. Second come the tables of other kinds that lie beside such a one."""
    choices, pointed = Choices(arguments.kind or "", answers=dict(arguments.answer)), column_choices(arguments)
    if not (pointed.roles or pointed.where):
        readings = read_file(path, arguments.sheet, arguments.range, choices)
        return readings if arguments.range else worth_using(readings), []
    # The kind that is asked for may need those columns, so it is applied after them.
    readings = read_file(path, arguments.sheet, arguments.range, replace(choices, kind=""))
    again, picked = corrected(readings, pointed), list[Reading]()
    for reading in chain.from_iterable(again.values()):
        picked += read_again_with(reading, replace(reading.choices, kind=choices.kind))
    taken = {PLAIN, *(table.kind for own in picked for table in own.tables)}
    beside = [own for own in worth_using(readings) if own not in again and own.tables[0].kind not in taken]
    return picked, [] if choices.kind else beside


def _tell_of(reading: Reading, notes: bool = False) -> None:
    """Standard error gets the importer's doubts, each assumed answer with the flag that would change it."""
    for message in reading.messages:
        asked = next((q for q in reading.questions if message.text.startswith(q.text)), None)
        flag = f" (--answer {asked.key}={'|'.join(asked.options) or '…'})" if asked else ""
        if notes or message.level == "warning":
            print(f"{message.level}: {reading.place}: {message.text}{flag}", file=sys.stderr)


HANDLERS: dict[str, Callable[[Namespace], None]] = {
    "examples": list_examples,
    "run": run,
    "inspect": inspect,
    "import": import_table,
    "methods": list_methods,
    "method": run_method,
    "self-test": self_test,
}
