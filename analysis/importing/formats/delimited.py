"""CSV, TSV and text pasted from Excel."""

import codecs
import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise, repeat, zip_longest
from typing import Any, NamedTuple

import numpy as np

from analysis.core.errors import FishwheelError
from analysis.core.progress import Progress
from analysis.core.words import as_typed
from analysis.importing import limits
from analysis.importing.limits import require_few_cells
from analysis.importing.sheet import Fault, Sheet, cleaned

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ERRORS = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|##+)")
_LINES_SAMPLED, _ROWS_AT_ONCE, _LETTERS_AT_ONCE, _MOST_REMEMBERED = 200, 5000, 500_000, 20_000


def read_delimited(content: bytes, name: str, progress: Progress) -> list[Sheet]:
    text, caution = _decode(content, name)
    sheet = sheet_from_text(text, name, progress)
    sheet.cautions += [caution] * bool(caution)
    return [sheet]


def sheet_from_text(text: str, name: str, progress: Progress | None = None) -> Sheet:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    declared = re.match(r'"?sep=(.)"?[,;\t]*\r?\n', text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text)
    if text.count(delimiter) + text.count("\n") > limits.MOST_CELLS:  # so that the usual file is not scanned twice
        require_few_cells(_filled_fields(text, delimiter), name)
    sheet = Sheet(name, "", semicolons=delimiter == ";")
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
    pieces = _pieces(text, progress or Progress())
    is_plain = '"' not in text and delimiter != " "
    widths: list[int] = []
    known: dict[int, _Fields] = defaultdict(_Fields)
    for batch in (_split(piece, delimiter) for piece in pieces) if is_plain else _parsed(pieces, delimiter, name):
        for column, fields in enumerate(batch.columns):
            values = sheet.columns.setdefault(column, [])
            values += [None] * (len(widths) - len(values))
            # Numbers that hardly repeat, such as a record's own, are not worth remembering.
            is_serial = len(set(fields[:100])) == 100 and all(map(str.isdecimal, fields))
            values += fields if is_serial else map(known[column].__getitem__, fields)
            if padded := known[column].padded_dashes:
                sheet.padded_dashes.update((row, column) for row, f in enumerate(fields, len(widths)) if f in padded)
            known[column].trim()
        widths += batch.widths
        limits.require_room(len(widths) * len(sheet.columns), name, "", f"line {len(widths):,}")
    for column, values in list(sheet.columns.items()):
        while values and values[-1] is None:
            values.pop()
        if not values:
            del sheet.columns[column]
    _require_aligned(sheet, widths)
    return sheet


class _Fields(dict[str, Any]):
    """One column's fields as values. Most repeat, and are then worked out and held only once."""

    def __init__(self) -> None:
        super().__init__()
        self.padded_dashes: set[str] = set()

    def __missing__(self, field: str) -> Any:
        value = self[field] = cleaned(_value(field.strip()))
        if value == "-" and field.endswith(" "):
            self.padded_dashes.add(field)
        return value

    def trim(self) -> None:
        if len(self) > _MOST_REMEMBERED:
            self.clear()


class _Batch(NamedTuple):
    """Some lines' fields, by column, and how many each line had."""

    columns: Iterable[Sequence[str]]
    widths: list[int]

    @classmethod
    def of(cls, rows: list[list[str]]) -> "_Batch":
        return cls(zip_longest(*rows, fillvalue=""), list(map(len, rows)))


def _pieces(text: str, progress: Progress) -> Iterator[str]:
    """Whole lines, a few thousand at a time, since the whole text as a stream would take four bytes for each letter."""
    start = 0
    while start < len(text):
        progress.update(start / len(text))
        end = text.find("\n", start + _LETTERS_AT_ONCE) + 1 or len(text)
        yield text[start:end]
        start = end


def _split(piece: str, delimiter: str) -> _Batch:
    """For text with no quotation marks, which is several times quicker to cut up than to parse."""
    lines = piece.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")
    gaps = set(map(str.count, lines, repeat(delimiter)))
    if len(gaps) > 1:
        return _Batch.of([line.split(delimiter) for line in lines])
    fields, width = delimiter.join(lines).split(delimiter), gaps.pop() + 1
    return _Batch((fields[column::width] for column in range(width)), [width] * len(lines))


def _parsed(pieces: Iterable[str], delimiter: str, name: str) -> Iterator[_Batch]:
    lines = (line for piece in pieces for line in io.StringIO(piece, newline=""))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, line = list[list[str]](), 0
    try:
        for fields in reader:
            if reader.line_num - line > 3 and any(_holds_rows(field, delimiter) for field in fields):
                raise csv.Error
            line = reader.line_num
            rows.append(fields)
            if len(rows) == _ROWS_AT_ONCE:
                yield _Batch.of(rows)
                rows = []
    except csv.Error:
        raise FishwheelError(f"{name}, line {line + 1}: a quotation mark is never closed.") from None
    yield _Batch.of(rows)


def _holds_rows(field: str, delimiter: str) -> bool:
    """Whether a field has swallowed lines of the table, and is not just a remark of several lines."""
    gaps = Counter(line.count(delimiter) for line in field.splitlines()[1:] if delimiter in line)
    return field.count(delimiter) > 5 and max(gaps.values(), default=0) >= max(2, field.count("\n") / 2)


def _value(field: str) -> str:
    if not field.startswith(("#", "=", "'")):
        return field
    if _ERRORS.fullmatch(field):
        return Fault(field)
    if field.startswith('="') and field.endswith('"'):  # how some programs keep Excel from converting a value
        return field[2:-1]
    return as_typed(field)


def _decode(content: bytes, name: str) -> tuple[str, str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding), ""
    start = content[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros):
            return content.decode(encoding), ""
    if b"\0" in start:
        raise FishwheelError(f"{name} is neither text nor a workbook that Fishwheel reads.")
    try:
        return content.decode("utf-8"), ""
    except UnicodeDecodeError:
        pass
    # No code page marks itself. Digits are the same in all of them, so only names can come out wrong.
    words = re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", content[:200_000]) or [b""]
    cyrillic = sum(len(word) > 2 and min(word) >= 0xA8 for word in words) > len(words) / 2
    encoding = "cp1251" if cyrillic else "cp1252"
    sample = max(words, key=len).decode(encoding, "replace").strip()
    caution = f"{name} does not say how it is encoded and was read as Windows-{encoding[2:]}. If “{sample}” looks"
    return content.decode(encoding, "replace"), f"{caution} wrong, save the file as CSV UTF-8."


def _delimiter(text: str) -> str:
    """The one that splits the most lines into the same number of fields. Commas come last: they are in numbers too."""
    sample = text[:100_000]
    scores = {}
    for delimiter in "\t;|,":
        try:
            rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), _LINES_SAMPLED))
        except csv.Error:
            rows = [line.split(delimiter) for line in sample.splitlines()[:_LINES_SAMPLED]]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        scores[delimiter] = max(widths.values(), default=0) + widths.total()
    best = max(scores.values())
    if best < len(sample.splitlines()[:_LINES_SAMPLED]) / 2 and re.search(r"(?m)^ *\d+ +[\d.]", sample):
        return " "
    return next(delimiter for delimiter, score in scores.items() if score >= 0.75 * best) if best else ","


def _filled_fields(text: str, delimiter: str) -> int:
    codes = np.frombuffer(text.encode("utf-8", "replace"), np.uint8)
    ends = (codes == ord(delimiter)) | (codes == ord("\n")) | (codes == ord("\r"))
    return int(np.count_nonzero(ends[1:] & ~ends[:-1]))


def _require_aligned(sheet: Sheet, widths: list[int]) -> None:
    """An unquoted 1,234 makes a line longer than its headings and shifts every number after it."""
    headings = 0
    for row, width in enumerate(widths):
        if width <= headings:
            continue
        fields = [sheet.get(row, column) or "" for column in range(width)]
        split = any(re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", f"{a},{b}") for a, b in pairwise(fields))
        if headings > 1 and split and fields[-1]:
            raise FishwheelError(
                f"{sheet.file}, line {row + 1} has {width} fields under {headings} headings. "
                "If its numbers have thousands separators, put them in quotation marks or take the separators out."
            )
        headings = width
