"""From one block to its tables."""

import re
from dataclasses import replace
from pathlib import PurePath

from analysis.core.checks import find_problems
from analysis.core.columns import PLAIN, Kind
from analysis.core.errors import FishwheelError
from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.words import listed
from analysis.importing.cells.vocabulary import (
    DERIVED,
    KEYS,
    MEASURES,
    TOTAL,
    UNKNOWN,
    UNUSED,
    identifies,
    proper_name,
    text_of,
    words_of,
)
from analysis.importing.layout.block import Block
from analysis.importing.layout.headings import footnotes_of, read_headings, titles_of
from analysis.importing.meaning.column_checks import check_columns, settle_paired_years
from analysis.importing.meaning.frame import read_frame, report_gaps
from analysis.importing.meaning.keys import settle_key
from analysis.importing.meaning.long_ages import widen_ages
from analysis.importing.meaning.long_quantities import widen_quantities
from analysis.importing.meaning.missing import settle_missing
from analysis.importing.meaning.row_dates import date_source
from analysis.importing.meaning.row_filters import filter_rows
from analysis.importing.meaning.series import Frame, Series
from analysis.importing.meaning.settling import Settled, settle_roles
from analysis.importing.meaning.tidying import check_total_rows, settle_names, settle_spellings
from analysis.importing.reading import HIDDEN, Choices, ColumnReading, Findings, Reading, Skipped
from analysis.importing.sheet import Area
from analysis.importing.tables.age_sets import Nature
from analysis.importing.tables.agency_wide import agency_wide_tables
from analysis.importing.tables.annual import annual_tables
from analysis.importing.tables.assembly import leftovers, plain_table
from analysis.importing.tables.dated import dated_tables
from analysis.importing.tables.declared import declared_table
from analysis.importing.tables.doubts import forecast_year
from analysis.importing.tables.fish_records import fish_tables
from analysis.importing.tables.forecast_rows import forecast_column, past_forecasts
from analysis.importing.tables.goals import goals_beside_years, labelled_goal, settle_goal_columns, stated_goal
from analysis.importing.tables.headed import headed_table
from analysis.importing.tables.laboratory import laboratory_tables
from analysis.importing.tables.matrix import matrix_table
from analysis.importing.tables.sea_ages import sea_age_table
from analysis.importing.tables.trend_series import trend_table
from analysis.importing.tables.unobserved import settle_projections, settle_surveyed_years
from analysis.salmon import kinds
from analysis.salmon.broods import doubts_about
from analysis.salmon.kinds import KINDS, find_kind
from analysis.salmon.region_kinds import TREND_SERIES
from analysis.salmon.season_kinds import CATCH_STRATA, STOCK_SHARES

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


def interpret(block: Block, choices: Choices, others: list[Area], progress: Progress) -> Reading:
    """With a kind chosen, a table that mixes kinds gives that one alone, and any other is read as that kind."""
    wanted = find_kind(choices.kind) if choices.kind else None
    reading = _read(block, choices, others, None, progress)
    if wanted is None:
        return reading
    if wanted in (PLAIN, kinds.FISH_RECORDS) or all(table.kind is not wanted for table in reading.tables):
        reading = _read(block, choices, others, wanted, progress)
    if tables := [table for table in reading.tables if table.kind is wanted]:
        return reading if wanted is kinds.FISH_RECORDS else replace(reading, tables=tables)  # with their tally
    needs = listed([c.label for c in wanted.columns if c.required] + ([wanted.family.noun] if wanted.family else []))
    found = listed(f"“{column.heading}”" for column in reading.columns if column.heading) or "none"
    raise FishwheelError(
        f"{reading.place} cannot be read as {wanted.title.lower()}, which needs {needs}. Its headings: {found}."
    )


def _read(block: Block, choices: Choices, others: list[Area], forced: Kind | None, progress: Progress) -> Reading:
    sheet, findings = block.grid.sheet, Findings(choices.answers, progress)
    name = sheet.name or PurePath(sheet.file).stem
    titles, footnotes = titles_of(sheet, block.area, others), footnotes_of(sheet, block.claimed, others)
    forced = forced or next(
        (kind for kind in KINDS.values() if "".join(titles).startswith(kind.help)), None
    )  # our template
    settled = settle_roles(block, read_headings(block), choices.roles, findings)
    frame = read_frame(block, settled, findings, [name, *titles], footnotes)
    everything = list(frame.series)
    lab = laboratory_tables(frame) if forced in (None, STOCK_SHARES, CATCH_STRATA) else []
    _tidy(frame, settled, choices)
    species = tuple(text_of(value) for own in frame.having("species") for value in set(own.values) if value)
    tables = [] if forced is PLAIN or not frame.rows or not frame.series else lab or _tables(frame, forced)
    if not tables:
        frame = read_frame(block, settled, Findings(choices.answers, progress), frame.titles, footnotes)
        everything = list(frame.series)
        filter_rows(frame, _where(frame, settled, choices))
        kept = [s for s in frame.series if s.filled and s.role != UNUSED]
        tables = [plain_table(kept)]
        for series in kept:
            series.role = series.role if series.role in ("year", "brood_year") or series.chosen else UNKNOWN
    for table in tables:
        findings.messages += [] if find_problems(table) else doubts_about(table)
    titled = [
        replace(table, title=name if table is tables[0] else f"{name}: {_part_name(table)}", notes=tuple(footnotes))
        for table in tables
    ]
    dropped = {area: reason.rpartition(": ")[2] for area, reason in findings.skipped}
    columns = [
        _column_reading(own, series, frame.area_of(series), dropped)
        for own, series in zip(settled, everything, strict=False)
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


def _column_reading(settled: Settled, series: Series, area: Area, dropped: dict[Area, str]) -> ColumnReading:
    role, why = series.role, settled.why * (series.role == settled.heading.role)
    if reason := dropped.get(area):
        role, why = role if role in (DERIVED, TOTAL) else UNUSED, f"{reason[:1].upper()}{reason[1:]}."
    return ColumnReading(settled.key, area, series.heading.whole, role, why)


def _where(frame: Frame, settled: list[Settled], choices: Choices) -> dict[Series, str]:
    pairs = zip(settled, frame.series, strict=False)
    return {series: choices.where[own.key] for own, series in pairs if own.key in choices.where}


def _tidy(frame: Frame, settled: list[Settled], choices: Choices) -> None:
    """What any table needs, whatever its kind: unwanted rows and columns out, and missing marks read."""
    block, findings = frame.block, frame.findings
    for caution in (*block.grid.sheet.cautions, *[HIDDEN] * block.grid.sheet.hidden):
        findings.warn(caution)
    for line in block.aside:
        area = block.grid.on_sheet(block.extent._replace(top=line, bottom=line))
        findings.skipped.append(Skipped(area, f"{text_of(block.grid.get(line, block.columns[0]))}: it is not a year"))
    check_total_rows(frame)
    filter_rows(frame, _where(frame, settled, choices))
    report_gaps(frame, [own for own in frame.series[: len(settled)] if own.role not in (DERIVED, UNUSED)])
    settle_missing(frame)
    settle_spellings(frame)
    forecast_year(frame, next((s for s in frame.series if words_of(s.heading.own) == "forecasting year"), None))
    for series in frame.having(UNUSED):
        frame.drop(series, "not used")


def _tables(frame: Frame, forced: Kind | None) -> list[Table]:
    if matrix := matrix_table(frame, forced is kinds.RECAPTURES):
        return [matrix, *leftovers(frame, [matrix])]
    if headed := headed_table(frame, forced):
        return [headed, *leftovers(frame, [headed])]
    if wide := agency_wide_tables(frame):
        return [*wide, *leftovers(frame, wide)]
    if forced in (None, kinds.AGES, kinds.FISH_RECORDS) and (fish := fish_tables(frame, forced is kinds.FISH_RECORDS)):
        return fish
    goal = labelled_goal(frame)
    if goal and not frame.first(*KEYS):
        return [goal]
    settle_goal_columns(frame)
    status = forecast_column(frame)
    settle_names(frame)
    settle_key(frame)
    trend = trend_table(frame, forced is TREND_SERIES)
    if trend and forced is TREND_SERIES:
        return [trend]
    besides = list(filter(None, [past_forecasts(frame, status) if status else None, goal, trend]))
    _force_roles(frame, forced)
    source = date_source(frame)
    annual = forced in (*_AGES_AS, *_ALL_NUMBERS_AS, *_IN_ORDER_AS) and bool(frame.first("year", "brood_year"))
    annual = annual and not (source and forced is kinds.HARVEST)
    one_a_year = source and _one_a_year(frame, source)
    table, more = (None, True) if annual and not frame.first("name") else declared_table(frame, forced)
    tables = [table] if table else []
    if more and source and not (annual or one_a_year):
        tables += dated_tables(frame, source, forced)
    elif more and frame.first("year", "brood_year"):
        check_columns(frame)
        settle_projections(frame)
        settle_surveyed_years(frame)
        besides += filter(None, [sea_age_table(frame)])
        nature = "brood" if settle_paired_years(frame) else _AGES_AS.get(forced)
        frame = widen_ages(widen_quantities(frame), forced is kinds.BROODS)
        found = annual_tables(frame, nature)
        tables = tables + found if table and table.kind is kinds.CATCH_EFFORT else found + tables
        besides += filter(None, [goals_beside_years(frame) or stated_goal(frame)] if tables and not goal else [])
    tables += besides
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
    numeric = [s for s in frame.having(*MEASURES, "generic", UNKNOWN, "covariate") if any(s.numbers) and not s.chosen]
    if forced in _ALL_NUMBERS_AS:
        named = any(own.chosen for own in frame.having(_ALL_NUMBERS_AS[forced]))
        for series in numeric:
            series.role = UNKNOWN if named or identifies(series.heading.own) else _ALL_NUMBERS_AS[forced]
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
