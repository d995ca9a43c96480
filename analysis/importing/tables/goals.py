"""Escapement goals, which are seldom kept as a table of years: more often a row for each stock, or a line of text."""

import re
from collections.abc import Iterator
from itertools import product

from analysis.core.origins import Origin, Traced
from analysis.core.table import Table
from analysis.core.units import fish_range
from analysis.importing.cells.values import holds_number, read_value
from analysis.importing.cells.vocabulary import KEYS, MEASURES, UNKNOWN, role_of, scale_in, text_of, words_of
from analysis.importing.layout.block import Block
from analysis.importing.meaning.frame import read_column
from analysis.importing.meaning.series import Frame, Series, noted
from analysis.importing.tables.assembly import names_in, tabled
from analysis.salmon.kinds import GOALS

_GOAL = re.compile(r"\b(goals?|[bsio]eg)\b")
_NUMBER = r"\d{1,3}(?:,\d{3})+|\d{3,}"
_RANGE = re.compile(rf"({_NUMBER}) ?(?:[-–—]|to) ?({_NUMBER})(?![\d,]*\d)")
_STATED = re.compile(rf"\b(?:goal|[bsio]eg)\b[^\d]{{0,30}}{_RANGE.pattern}", re.IGNORECASE)
_NOT_IN_FORCE = re.compile(r"\b(old|former|previous|past|proposed|recommended|suggested|candidate|alternative|was)\b")
_START = re.compile(
    r"(first|start(ing)?|from|since|effective|adopted|established)( year| yr)?|year (adopted|established)"
)
_PERIOD = re.compile(r"((?:19|20)\d\d) ?(?:[-–—]|to) ?(?:\d\d|\d{4}|present|now|current)?", re.IGNORECASE)
_MOST_LABELLED_ROWS = 12


def settle_goal_columns(frame: Frame) -> None:
    """Find a table of goals' bounds and first years, however they are written."""
    _split_ranges(frame)
    if not frame.first("lower") or not _says_goal(frame):
        return
    for series in frame.series:
        starts = [_PERIOD.fullmatch(text_of(raw)) for raw in frame.raw(series)]
        dated = any(own is not series for own in frame.having("year"))
        if any(starts) and (series.role == "year" or not dated):
            series.role, series.entries = "year", read_column(frame, series.heading.column, "year")
            for at, start in enumerate(starts):
                if start:
                    series.entries[at] = noted(series.entries[at], int(start[1]), "The first year of the period.")
        elif not dated and series.role == UNKNOWN and _START.fullmatch(words_of(series.heading.own)):
            series.role, series.entries = "year", read_column(frame, series.heading.column, "year")


def lists_goals(frame: Frame) -> bool:
    """Whether it has a goal for each stock, and no years."""
    return bool(frame.first("lower")) and not frame.first(*KEYS, "rule") and _says_goal(frame)


def _says_goal(frame: Frame) -> bool:
    return bool(_GOAL.search(" ".join([frame.context, *(words_of(own.heading.whole) for own in frame.series)])))


def _split_ranges(frame: Frame) -> None:
    """A column of goals written as 25,000–45,000 becomes two."""
    for series in frame.series if not frame.first("lower") else ():
        heading = words_of(series.heading.whole)
        if _GOAL.search(heading) and not _NOT_IN_FORCE.search(heading) and not series.chosen:
            ranges = [_bounds(_RANGE.fullmatch(text_of(raw))) for raw in frame.raw(series)]
            if any(ranges) and all(own or value is None for own, value in zip(ranges, series.values, strict=True)):
                lower, upper = (series.entries.with_values([own and own[end] for own in ranges]) for end in (0, 1))
                series.role, series.entries = "lower", lower
                frame.series.append(Series(series.heading, "upper", upper))
                return


def _bounds(match: re.Match[str] | None) -> tuple[float, float] | None:
    """None for what is as likely to be a span of years."""
    if match is None or all(re.fullmatch(r"(19|20)\d[1-9]|(199|20[12])0", text) for text in match.groups()):
        return None
    lower, upper = (float(text.replace(",", "")) for text in match.groups())
    return (lower, upper) if lower < upper else None


def goals_beside_years(frame: Frame) -> Table | None:
    """From a summary with a row for each stock: its goal, and then a column for each year."""
    grid, anchor, sites = frame.block.grid, frame.block.anchor, frame.having("count")
    headings = {text_of(grid.get(line, anchor.column)): line for line in frame.block.aside} if anchor else {}
    lines = {role_of(text): line for text, line in headings.items()}
    if "lower" not in lines or not _GOAL.search(words_of(" ".join([*headings, *frame.titles]))):
        return None
    sites = [own for own in sites if read_value(grid.get(lines["lower"], own.heading.column)).value]
    bounds: dict[str, list[Traced]] = {
        end: [_cell(frame.block, lines[end], own.heading.column) for own in sites]
        for end in ("lower", "upper")
        if end in lines
    }
    read = {grid.on_sheet(frame.block.extent._replace(top=lines[end], bottom=lines[end])) for end in bounds}
    frame.findings.skipped[:] = [own for own in frame.findings.skipped if own.area not in read]
    return tabled(GOALS, {"stock": [own.heading.own for own in sites], **bounds})


def labelled_goal(frame: Frame) -> Table | None:
    """From a few cells such as “BEG lower”, each with its number to the right. They may lie beside another table."""
    block, found = frame.block, dict[str, list[Traced]]()
    sparse = {own.heading.column: own for own in frame.series if own.filled <= _MOST_LABELLED_ROWS}
    rows, taken = (*block.header, *block.body[:_MOST_LABELLED_ROWS]), set[int]()
    for row, column in product(rows, (column for column in sparse if column + 1 in sparse)):
        words = words_of(text_of(block.grid.get(row, column)))
        labelled = _GOAL.search(words) and role_of(words) in ("lower", "upper")
        if labelled and holds_number(block.grid.get(row, column + 1)):
            found.setdefault(role_of(words), []).append(_cell(block, row, column + 1))
            taken |= {column, column + 1}
    if "lower" not in found or any(len(own) > 1 for own in found.values()):
        return None
    frame.series = [own for own in frame.series if own.heading.column not in taken]
    return tabled(GOALS, found)


def stated_goal(frame: Frame) -> Table | None:
    """From a title or footnote such as “Current BEG: 25,000–45,000”, over a table of one stock."""
    stated = list(dict.fromkeys(_stated(frame)))
    if len(stated) != 1 or frame.first("lower") or names_in(frame, "stock", "site") or not frame.having(*MEASURES):
        return None
    lower, upper = stated[0]
    text = f"The words around the table give a goal of {fish_range(lower, upper)}. Is that the goal in force?"
    if frame.findings.ask("goal", text, {"yes": "yes", "no": "no"}, "yes") == "no":
        return None
    return tabled(GOALS, {"lower": [lower], "upper": [upper]})


def _stated(frame: Frame) -> Iterator[tuple[float, float]]:
    for line in (*frame.titles[1:], *frame.footnotes):
        if not _NOT_IN_FORCE.search(words_of(line)) and scale_in(line) == 1:
            yield from filter(None, map(_bounds, _STATED.finditer(line)))


def _cell(block: Block, row: int, column: int) -> Traced:
    grid = block.grid
    origin = Origin("observed", "", grid.sheet.file, grid.sheet.name, grid.address(row, column))
    return Traced(read_value(grid.get(row, column)).value, origin)
