"""Marks that stand for a missing number, or for a zero, and that look like the other."""

import re
from collections import Counter

from analysis.core.words import counted, listed
from analysis.importing.cells.vocabulary import KEYS, UNKNOWN, UNUSED, is_text_role
from analysis.importing.meaning.series import Frame, Series, noted

_NINES = re.compile(r"-?9[89]+(\.9+|\.0)?")
_MOST_MONTHS = 5000
_SIGNED = ("covariate", "ln_alpha", "beta", "phi", "derived", UNKNOWN)


def settle_missing(frame: Frame) -> None:
    columns = [s for s in frame.series if s.role not in (*KEYS, UNUSED) and not is_text_role(s.role)]
    _negative_codes(frame, columns)
    _high_codes(frame, [series for series in columns if series.role not in _SIGNED])
    _outlying_codes(frame, [series for series in columns if series.role in ("covariate", UNKNOWN)])
    _accounting_dashes(frame, columns)


def _negative_codes(frame: Frame, columns: list[Series]) -> None:
    """−99 and its like are codes anywhere. So is any one negative number that keeps coming up among counts of fish."""
    negatives = {series: Counter(n for n in series.numbers if n and n < 0) for series in columns if _least(series) < 0}
    everywhere = sum(negatives.values(), Counter[float]())
    may_be_net = frame.first("date", "day_of_year") is not None  # more fish can go down past a weir than up
    found = Counter[float]()
    for series, own in negatives.items():
        codes = {number for number in own if _NINES.fullmatch(f"{number:.1f}")}
        if may_be_net and len(own) > len(codes):
            codes = {code for code in codes if code <= -999 or own[code] > 2}
        if len(own) == 1 and series.role not in _SIGNED and not may_be_net and everywhere[min(own)] > 2:
            codes = set(own)
        found.update({code: own[code] for code in codes if series.role != UNKNOWN})
        _blank(series, codes)
    if found:
        codes_text = listed(f"{code:g}" for code in found)
        frame.findings.warn(f"{codes_text} was read as unknown, in {counted(found.total(), 'cell')}.")


def _high_codes(frame: Frame, columns: list[Series]) -> None:
    suspects = {}
    for series in columns:
        most = max(filter(None, series.numbers), default=0)
        if most >= 9999 and re.fullmatch(r"9+\.0", f"{most:.1f}") and series.numbers.count(most) > 1:
            suspects[series] = most
    if suspects:
        code = f"{min(suspects.values()):.0f}"
        options = {"unknown": "a code for a missing number", "fish": "that many fish"}
        if frame.findings.ask("nines", f"{code} comes up more than once. What is it?", options, "unknown") == "unknown":
            for series, most in suspects.items():
                _blank(series, {most})


def _outlying_codes(frame: Frame, columns: list[Series]) -> None:
    """Climate indices mark months to come with 99.99, far beyond anything that they measure."""
    for series in (own for own in columns if 3 < own.filled <= _MOST_MONTHS):
        *others, most = sorted(set(map(abs, filter(None, series.numbers)))) or [0]
        if others and most > 10 * others[-1] and re.fullmatch(r"99+\.9+", f"{most:g}"):
            _blank(series, {most})
            frame.findings.warn(f"{most:g} was read as unknown.")


def _accounting_dashes(frame: Frame, columns: list[Series]) -> None:
    grid = frame.block.grid
    if not grid.sheet.padded_dashes:
        return
    cells = [
        (series, at)
        for series in columns
        if 0 not in series.numbers and any(series.numbers)
        for at, row in enumerate(frame.rows)
        if grid.position(row, series.heading.column) in grid.sheet.padded_dashes
    ]
    places = listed((grid.address(frame.rows[at], series.heading.column) for series, at in cells), most=4)
    text = f"The dash in {places} is spaced as Excel's Accounting style writes a zero. What does it mean?"
    if cells and frame.findings.ask("dashes", text, {"zero": "no fish", "unknown": "not counted"}, "zero") == "zero":
        for series, at in cells:
            series.entries[at] = noted(series.entries[at], 0.0, "The dash stands for a zero.")


def _least(series: Series) -> float:
    return min(filter(None, series.numbers), default=0)


def _blank(series: Series, codes: set[float]) -> None:
    if codes:
        series.entries = series.entries.with_values([None if value in codes else value for value in series.values])
