"""From one block to its tables."""

import re
from dataclasses import replace
from pathlib import PurePath

from analysis.core import kinds
from analysis.core.broods import doubts_about
from analysis.core.checks import find_problems
from analysis.core.columns import Kind
from analysis.core.errors import FishwheelError
from analysis.core.kinds import KINDS, PLAIN, find_kind
from analysis.core.table import Table
from analysis.core.words import listed
from analysis.importing.age_sets import Nature
from analysis.importing.agency_wide import agency_wide_tables
from analysis.importing.annual import annual_tables
from analysis.importing.assembly import leftovers, plain_table
from analysis.importing.blocks import Block
from analysis.importing.column_checks import check_columns, settle_paired_years
from analysis.importing.dated import dated_tables
from analysis.importing.declared import declared_table
from analysis.importing.frame import Frame, Series, read_frame, report_gaps
from analysis.importing.headings import footnotes_of, read_headings, titles_of
from analysis.importing.long_ages import widen_ages
from analysis.importing.long_quantities import widen_quantities
from analysis.importing.matrix import matrix_table
from analysis.importing.reading import Choices, ColumnReading, Findings, Reading
from analysis.importing.roles import column_keys, settle_roles
from analysis.importing.row_dates import date_source
from analysis.importing.row_filters import filter_rows
from analysis.importing.sheet import Area
from analysis.importing.tidying import check_total_rows, settle_names
from analysis.importing.vocabulary import DERIVED, MEASURES, UNKNOWN, UNUSED, proper_name, text_of

_AGES_AS: dict[Kind | None, Nature] = {
    kinds.BROODS: "brood",
    kinds.RUNS_BY_AGE: "return",
    kinds.AGES: "sample",
    kinds.RUNS: "sample",
}
_ALL_NUMBERS_AS = {kinds.COUNTS: "count", kinds.HARVEST: "harvest", kinds.COVARIATES: "covariate"}
_IN_ORDER_AS = {
    kinds.SPAWNERS_RECRUITS: ("escapement", "recruits"),
    kinds.RUNS: ("escapement", "run"),
    kinds.RUN_ESTIMATES: ("run", "se"),
}
_WATER = re.compile(r"((?:[A-Z][\w'.-]+ ){1,3}(?:River|Lake|Creek|Slough|Bay|Sound))\b")


def interpret(block: Block, choices: Choices, others: list[Area]) -> Reading:
    """With a kind chosen, a table that mixes kinds gives that one alone, and any other is read as that kind."""
    wanted = find_kind(choices.kind) if choices.kind else None
    reading = _read(block, choices, others, None)
    if wanted is None:
        return reading
    if wanted is PLAIN or all(table.kind is not wanted for table in reading.tables):
        reading = _read(block, choices, others, wanted)
    if tables := [table for table in reading.tables if table.kind is wanted]:
        return replace(reading, tables=tables)
    needs = listed([c.label for c in wanted.columns if c.required] + ["ages"] * bool(wanted.by_age))
    found = listed(f"“{column.heading}”" for column in reading.columns if column.heading) or "none"
    raise FishwheelError(
        f"{reading.place} cannot be read as {wanted.title.lower()}, which needs {needs}. Its headings: {found}."
    )


def _read(block: Block, choices: Choices, others: list[Area], forced: Kind | None) -> Reading:
    sheet, findings = block.grid.sheet, Findings(choices.answers)
    name = sheet.name or PurePath(sheet.file).stem
    titles, footnotes = titles_of(sheet, block.area, others), footnotes_of(sheet, block.claimed, others)
    forced = forced or next(
        (kind for kind in KINDS.values() if "".join(titles).startswith(kind.help)), None
    )  # our template
    headings = settle_roles(block, read_headings(block), choices.roles)
    frame = read_frame(block, headings, findings, [name, *titles], footnotes)
    for caution in sheet.cautions:
        findings.warn(caution)
    everything = list(frame.series)
    filter_rows(frame, choices.where)
    species = tuple({text_of(value): None for own in frame.having("species") for value in own.values if value})
    report_gaps(frame, (series for series in everything if series.role not in (DERIVED, UNUSED)))
    check_total_rows(frame)
    for series in frame.having(UNUSED):
        frame.drop(series, "not used")
    tables = [] if forced is PLAIN or not frame.rows or not frame.series else _tables(frame, forced)
    if not tables:
        frame = read_frame(block, headings, Findings(choices.answers), frame.titles, footnotes)
        filter_rows(frame, choices.where)
        kept = [s for s in frame.series if s.filled and s.role != UNUSED]
        tables, everything = [plain_table(kept)], frame.series
        for series in kept:
            series.role = series.role if series.role in ("year", "brood_year") else UNKNOWN
    for table in tables:
        findings.messages += [] if find_problems(table) else doubts_about(table)
    titled = [
        replace(table, title=name if table is tables[0] else f"{name}: {_part_name(table)}", notes=tuple(footnotes))
        for table in tables
    ]
    columns = [
        ColumnReading(key, frame.area_of(series), series.heading.whole, series.role)
        for key, series in zip(column_keys(headings), everything, strict=False)
        if series.filled or series.heading.text
    ]
    stock = choices.stock if choices.stock is not None else proper_name(name) or _water_named(titles)
    return Reading(
        sheet,
        block.area,
        choices,
        titled,
        stock,
        columns,
        findings.messages,
        findings.questions,
        findings.skipped,
        titles,
        species=species,
    )


def _tables(frame: Frame, forced: Kind | None) -> list[Table]:
    if matrix := matrix_table(frame, forced is kinds.RECAPTURES):
        return [matrix, *leftovers(frame, [matrix])]
    if wide := agency_wide_tables(frame):
        return [*wide, *leftovers(frame, wide)]
    settle_names(frame)
    _force_roles(frame, forced)
    source = date_source(frame)
    annual = forced in (*_AGES_AS, *_ALL_NUMBERS_AS, *_IN_ORDER_AS) and frame.first("year", "brood_year")
    one_a_year = source and _one_a_year(frame, source)
    table, more = (None, True) if annual and not frame.first("name") else declared_table(frame, forced)
    tables = [table] if table else []
    if more and source and not (annual or one_a_year):
        tables += dated_tables(frame, source, forced)
    elif more and frame.first("year", "brood_year"):
        check_columns(frame)
        nature = "brood" if settle_paired_years(frame) else _AGES_AS.get(forced)
        frame = widen_ages(widen_quantities(frame))
        tables = annual_tables(frame, nature) + tables
    return [*tables, *leftovers(frame, tables)] if tables else []


def _one_a_year(frame: Frame, dates: Series) -> bool:
    """One row a year with the date of its peak count is still an annual table."""
    year, site = frame.first("year"), frame.first("site")
    if not year or frame.first("rating", "reference_to_date"):
        return False
    # The surveys of several streams are told from that only by rows that have no date.
    if site and None in dates.values:
        return len(set(zip(year.values, site.values, strict=True))) == len(year.values) > 4
    return len(set(year.values)) == len(year.values) > 4 and bool(frame.having(*MEASURES))


def _force_roles(frame: Frame, forced: Kind | None) -> None:
    numeric = [s for s in frame.having(*MEASURES, "generic", UNKNOWN, "covariate") if any(s.numbers)]
    if forced in _ALL_NUMBERS_AS:
        for series in numeric:
            series.role = _ALL_NUMBERS_AS[forced]
    elif forced in _IN_ORDER_AS:
        roles = _IN_ORDER_AS[forced]
        spare = [series for series in numeric if series.role not in roles]
        spare.sort(key=lambda series: series.role in ("harvest", "covariate"))
        if forced is kinds.SPAWNERS_RECRUITS:
            for series in frame.ages:
                frame.drop(series, "not part of this kind")
        for role, series in zip([role for role in roles if not frame.first(role)], spare, strict=False):
            series.role = role


def _part_name(table: Table) -> str:
    return "other columns" if table.kind is PLAIN else table.kind.title.lower()


def _water_named(titles: list[str]) -> str:
    return next((proper_name(found[1]) for title in titles if (found := _WATER.search(title))), "")
