"""CSV, TSV and text pasted from Excel."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice, pairwise

from analysis.core.errors import FishwheelError
from analysis.importing.formats.limits import MOST_CELLS, require_few_cells
from analysis.importing.sheet import Fault, Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ERRORS = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|##+)")
_LINES_SAMPLED = 200


def read_delimited(content: bytes, name: str) -> list[Sheet]:
    text, caution = _decode(content, name)
    sheet = sheet_from_text(text, name)
    sheet.cautions += [caution] * bool(caution)
    return [sheet]


def sheet_from_text(text: str, name: str) -> Sheet:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    declared = re.match(r'"?sep=(.)"?[,;\t]*\r?\n', text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text)
    if text.count(delimiter) + text.count("\n") > MOST_CELLS:  # so that the usual file is not scanned twice
        require_few_cells(_filled_fields(text, delimiter), name)
    sheet = Sheet(name, "", semicolons=delimiter == ";")
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
    reader, line = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True), 0
    widths: dict[int, int] = {}
    try:
        for row, fields in enumerate(reader):
            if reader.line_num - line > 3 and any(field.count(delimiter) > 5 and "\n" in field for field in fields):
                raise csv.Error
            line, widths[row] = reader.line_num, len(fields)
            for column, field in enumerate(fields):
                if field:
                    sheet.put(row, column, _value(field.strip()))
    except csv.Error:
        raise FishwheelError(f"{name}, line {line + 1}: a quotation mark is never closed.") from None
    _require_aligned(sheet, widths)
    return sheet


def _value(field: str) -> str:
    if _ERRORS.fullmatch(field):
        return Fault(field)
    if field.startswith('="') and field.endswith('"'):  # how some programs keep Excel from converting a value
        return field[2:-1]
    return field[1:] if field.startswith(("'=", "'+", "'-", "'@")) else field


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
    """A count that stops soon after the limit."""
    fields = re.finditer(f"[^{re.escape(delimiter)}\r\n]+", text)
    return sum(1 for _ in islice(fields, MOST_CELLS + 1))


def _require_aligned(sheet: Sheet, widths: dict[int, int]) -> None:
    """An unquoted 1,234 makes a line longer than its headings and shifts every number after it."""
    headings = 0
    for row, width in widths.items():
        if width <= headings:
            continue
        fields = [sheet.cells.get((row, column), "") for column in range(width)]
        split = any(re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", f"{a},{b}") for a, b in pairwise(fields))
        if headings > 1 and split and fields[-1]:
            raise FishwheelError(
                f"{sheet.file}, line {row + 1} has {width} fields under {headings} headings. "
                "If its numbers have thousands separators, put them in quotation marks or take the separators out."
            )
        headings = width
