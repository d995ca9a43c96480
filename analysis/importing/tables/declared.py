"""Kinds whose rows are the sheet's rows, recognised by a column that only they have."""

from datetime import date

from analysis.core.columns import Kind
from analysis.core.origins import Traced, calculated
from analysis.core.table import Table
from analysis.core.units import NO_YEAR
from analysis.importing.cells.vocabulary import DERIVED, KEYS, MEASURES, UNKNOWN, words_of
from analysis.importing.meaning.row_dates import year_of_table
from analysis.importing.meaning.series import Frame, noted
from analysis.importing.meaning.tidying import apply_units
from analysis.importing.tables.assembly import joined, names_in, tabled
from analysis.importing.tables.goals import lists_goals
from analysis.salmon import kinds

# Each kind with the roles that mark it. The first that fits is taken.
_MARKS: list[tuple[Kind, set[str]]] = [
    (kinds.POSTERIOR, {"ln_alpha", "beta"}),
    (kinds.VISIBILITY, {"rating", "visibility"}),
    (kinds.PAST_FORECASTS, {"year", "forecast"}),
    (kinds.RUN_TIMING, {"week", "proportion"}),
    (kinds.CATCH_EFFORT, {"effort", "harvest"}),
    (kinds.TAG_RECORDS, {"tag", "upstream_station"}),
    (kinds.FISH_SAMPLES, {"event"}),
    (kinds.WATERSHEDS, {"area_km2"}),
    (kinds.TAGS, {"marked"}),
    (kinds.TAGS, {"recaptured"}),
    (kinds.STREAM_LIFE, {"stream_life"}),
    (kinds.GOAL_RANGES, {"rule", "lower"}),
    (kinds.GOALS, {"year", "lower"}),
    (kinds.COVARIATES, {"year", "name"}),
    (kinds.RECAPTURES, {"fate"}),
    (kinds.RELEASES, {"brood_year", "released"}),
    (kinds.EXPANSIONS, {"site", "generic", DERIVED, "proportion"}),
]
# Roles that may stand for a column, where none has its name.
_STANDING_IN = {
    "actual": ("run", "return", "generic", "count"),
    "examined": ("count", "generic"),
    "catch": ("harvest",),
    "value": ("generic", "covariate"),
    "fish": ("generic",),
    "index": ("generic",),
    "factor": (DERIVED,),
    "share": ("proportion",),
    "year": ("brood_year",),
}
# A table of these may hold annual counts or harvest besides.
_SHARED = (kinds.STREAM_LIFE, kinds.GOALS, kinds.RELEASES)


def declared_table(frame: Frame, forced: Kind | None) -> tuple[Table | None, bool]:
    """The table, if any, and whether the frame's other columns may still make tables of their own."""
    _date_one_years_forecasts(frame)
    roles = {series.role for series in frame.series if series.filled}
    kind = next((kind for kind, marks in _MARKS if (kind is forced if forced else marks <= roles)), None)
    kind = kinds.GOALS if kind is None and not forced and lists_goals(frame) else kind
    if kind is kinds.GOALS and not forced and _are_reaches(frame):
        for reach in frame.having("lower", "upper", UNKNOWN):
            if any(reach.numbers) and (reach.role != UNKNOWN or words_of(reach.heading.text) == "middle"):
                reach.role = "generic"
        kind = None
    elif kind is kinds.GOALS and not forced and roles & {*MEASURES, "generic"} and not _about_goals(frame):
        for bound in frame.having("lower", "upper"):
            bound.role = DERIVED  # beside an estimate, they are its interval
        kind = None
    if kind is kinds.CATCH_EFFORT and not forced and not frame.first("year"):
        return None, True  # catches by day, which are added up
    if kind is None or (kind is kinds.EXPANSIONS and not forced):  # its headings are too common to tell it by
        return None, True
    found = {column.name: frame.first(column.name, *_STANDING_IN.get(column.name, ())) for column in kind.columns}
    in_fish = [s for name, s in found.items() if s and kind[name].unit.value == "fish"]
    apply_units(frame, in_fish, doubt=False)
    for name, series in found.items():
        percent = (
            series and kind[name].unit.value == "proportion" and min(filter(None, series.numbers), default=0) > 1.5
        )
        if series and (percent or (name == "proportion" and max(filter(None, series.numbers), default=0) > 1.5)):
            series.entries = [
                noted(e, e.value / 100, "It is a percentage.") if isinstance(e.value, float) else e
                for e in series.entries
            ]
    names = (
        {"stock": names_in(frame, "stock", "site")}
        if "site" not in found
        else {"site": names_in(frame, "site", "stock")}
    )
    if kind is kinds.CATCH_EFFORT:
        names = {"fishery": joined(frame.first("fishery", "site"))}
    table = tabled(kind, {**found, **{name: column for name, column in names.items() if kind.declares(name)}})
    if kind is kinds.TAGS and "year" not in table.values:
        table = _of_this_year(table, frame)
    by_year = kind is kinds.CATCH_EFFORT and not forced and not frame.first("week", "date")  # it is the harvest too
    return table, kind in _SHARED or by_year


def _date_one_years_forecasts(frame: Frame) -> None:
    """A list of each stock's forecast gives its year only in the title."""
    stock = frame.first("stock", "site")
    undated = any(any(own.numbers) for own in frame.having("forecast")) and not frame.first(*KEYS)
    if stock and undated and (year := year_of_table(frame, "forecasts")) != NO_YEAR:
        frame.series.append(stock.copy(role="year", entries=[Traced(year, None)] * frame.length))


def _of_this_year(table: Table, frame: Frame) -> Table:
    """One experiment needs no year, but its estimate is filed under one."""
    year = date.today().year
    frame.findings.note(text := f"No year is given, so the estimate is filed under {year}. The year can be typed over.")
    rows = ({**row.cells(), "year": calculated(year, text, ())} for row in table)
    return Table.build((table.kind["year"], *table.columns), rows, table.kind)


def _about_goals(frame: Frame) -> bool:
    words = " ".join(words_of(series.heading.whole) for series in frame.having("lower", "upper")).split()
    lower = frame.first("lower")
    steady = lower is not None and len(set(lower.values)) <= len(lower.values) / 4
    return steady or bool({"goal", "beg", "seg", "oeg", "lb"} & set(words))


def _are_reaches(frame: Frame) -> bool:
    """Upper and Lower are also parts of a river, which change every year and need not be in order."""
    lower, upper = frame.first("lower"), frame.first("upper")
    if not (lower and upper) or _about_goals(frame):
        return False
    disordered = any(a > b for a, b in zip(lower.numbers, upper.numbers, strict=True) if a and b)
    return disordered or any(words_of(series.heading.text) in ("middle", "total") for series in frame.series)
