"""Small tables that describe a study's design. Each is known by a set of headings that no other table has."""

import re
from datetime import date

from analysis.core.columns import Kind
from analysis.core.table import Table
from analysis.core.units import NO_YEAR, Unit
from analysis.core.words import listed
from analysis.importing.cells.values import read_year
from analysis.importing.cells.vocabulary import text_of, words_of
from analysis.importing.meaning.frame import read_column
from analysis.importing.meaning.row_dates import read_dates
from analysis.importing.meaning.series import Frame, Series, noted, without_unit
from analysis.importing.meaning.tidying import apply_units
from analysis.importing.tables.assembly import Filling, joined, tabled
from analysis.salmon import season_kinds as kinds
from analysis.salmon.kinds import FISHERIES, SERIES
from analysis.salmon.region_kinds import CAPACITIES, STATUS_UNITS

_PERIOD = r"strat(um|a)( (no|number))?|period|(stat(istical)? )?weeks?|sw"
_SPELLINGS = {
    "stratum": _PERIOD + r"|(julian )?(day|week)|day of year",
    "first_date": r"(first|start(ing)?|begin(ning)?|from) (date|day)|start(s)?|begins",
    "total": r"total( fish)?|passage|count|catch|harvest",
    "harvest": r"(\w+ )?(harvest|catch)( (fish|number))?",
    "se": r"((harvest|catch|total) )?se|standard error",
    "sample_size": r"sample size|n|(fish )?(sampled|analy[sz]ed|genotyped)",
    "fishery": r"fishery|district|area",
    "stock": r"stock( group| name)?|(reporting )?group|(cu|conservation unit|unit|population|lake)( name)?",
    "proportion": r"prop(ortion)?|share|mean|estimate|percent|%",
    "sd": r"sd|se|st(andard|d)? ?dev(iation)?",
    "lower": r"(lower|lcl|lo)( limit)? ?(\d\d)?( ?%)?( (ci|cri))?",
    "upper": r"(upper|ucl|hi)( limit)? ?(\d\d)?( ?%)?( (ci|cri))?",
    "fish": r"fish( identified)?",
    "released": r"released?|releases|marked|tagged|(marks|tags|marked fish) released",
    "unmarked": r"un(marked|tagged)( (catch|caught|fish))?",
    "single_released": r"(singles?|one)( (tag|mark))? ?(tagged|marked|releases?d?)",
    "double_released": r"(doubles?|two)( (tag|mark)s?)? ?(tagged|marked|releases?d?)",
    "examined": r"(fish |number )?(examined|inspected|checked)",
    "single_back": r"singles?\b.*\b(recap\w*|back|recover\w*)|recap\w* singles?.*",
    "double_back_both": r".*\bboth\b.*",
    "double_back_one": r".*\b(one of two|lost (a|one)|one (tag )?(lost|left))\b.*",
    "abundance": r"(expected|likely|guessed) (run|abundance|population)|population",
    "s_max": r"(prior )?(s ?max|capacity)( prior| estimate)?|pr ?smax",
    "s_max_cv": r"((s ?max|capacity|prior) cv|cv( of)?( s ?max| capacity)?|pr ?cv)( percent)?",
    "current_spawners": r"(current|recent) (spawners|abundance|escapement)",
    "generation": r"(avg |average |mean )?gen(eration)?( ?(length|len|time))?( years?)?",
    "absolute": r"abs(olute)?( abd| abundance)?( metric)?|true total",
    "marked": r"tags( out)?|marks|tagged",
}
_OF_REGION = (CAPACITIES, STATUS_UNITS)
_OF_BENCHMARKS = {
    "lower": r"(.* )?(lbm|lower (bm|benchmark)|s ?gen)",
    "upper": r"(.* )?(ubm|upper (bm|benchmark))|(\d+ percent|0 \d+) (of )?s ?msy",
}
# For each kind: columns of which it must have one besides those that it requires, and headings that rule it out.
_TELLING: dict[Kind, tuple[str, str]] = {
    SERIES: ("", "year"),
    FISHERIES: ("", "year"),
    STATUS_UNITS: ("", "(brood )?year"),
    CAPACITIES: ("s_max", "(brood )?year"),
    kinds.TAG_LOSS: ("", ""),
    kinds.TIME_STRATA: ("recaptured_0", ""),
    kinds.STOCK_SHARES: ("proportion fish", ""),
    kinds.CATCH_STRATA: ("sample_size", "stock|effort|.*age.*"),
    kinds.SAMPLING_STRATA: ("stratum", "(?!(last|end|to)\\b).*date|age.*"),
    kinds.TAGGING_PLANS: ("", "year|recap.*|examined"),
}


def headed_table(frame: Frame, forced: Kind | None) -> Table | None:
    for kind in [forced] if forced in _TELLING else () if forced else _TELLING:
        assert kind
        found, (one_of, never) = columns_of(frame, kind), _TELLING[kind]
        others = (words_of(own.heading.own) for own in frame.series if own not in found.values())
        plain = bool(forced) or not (never and any(re.fullmatch(never, words) for words in others))
        told = bool(forced) or not one_of or any(name in found for name in one_of.split())
        dates = frame.first("date") if kind is kinds.TIME_STRATA and "stratum" not in found else None
        required = [column.name for column in kind.columns if column.required and column.name != "year"]
        required = [name for name in required if not (dates and name == "stratum")]
        if plain and told and all(name in found for name in required):
            for name, series in found.items():
                _read(frame, series, kind[name].unit)
            if kind in _OF_REGION:
                return _of_region(frame, kind, found)
            return tabled(kind, {**found, **(_by_day(frame, dates) if dates else _implied(frame, kind, found))})
    return None


def columns_of(frame: Frame, kind: Kind) -> dict[str, Series]:
    """By name. A column's own name or label comes before any other spelling."""
    found: dict[str, Series] = {}
    bare = without_unit if kind in _OF_REGION else str
    headed = [(series, words_of(bare(series.heading.own))) for series in frame.series]
    spellings = _SPELLINGS | (_OF_BENCHMARKS if kind is STATUS_UNITS else {})
    for series, words in headed:
        labelled = (column.name for column in kind.columns if words_of(column.label) == words)
        name = next(labelled, re.sub(r"^recap\w*$", "recaptured_0", words).replace(" ", "_"))
        if series.heading.text.isdigit() and words_of(series.heading.whole).startswith("recap"):
            name = f"recaptured_{series.heading.text}"
        if series.chosen and kind.declares(series.role):
            found[series.role] = series
        elif kind.declares(name):
            found.setdefault(name, series)
    for name in (column.name for column in kind.columns if column.name in _SPELLINGS and column.name not in found):
        spare = (own for own, words in headed if own not in found.values() and re.fullmatch(spellings[name], words))
        if (spelt := next(spare, None)) is not None:
            found[name] = spelt
    return found


def _read(frame: Frame, series: Series, unit: Unit) -> None:
    series.role = {Unit.DATE: "date", Unit.YEAR: "year", Unit.TEXT: "name"}.get(unit, "generic")
    series.entries = read_column(frame, series.heading.column, series.role)
    if unit is Unit.DATE:
        series.entries = read_dates(frame, series)
    elif unit is Unit.TEXT:
        series.entries = series.entries.with_values([text_of(value) or None for value in series.values])


def _of_region(frame: Frame, kind: Kind, found: dict[str, Series]) -> Table:
    """A row for each stock, named as in the stocks' own tables. A number left unread here would change a status."""
    apply_units(frame, [own for name, own in found.items() if kind[name].unit is Unit.FISH], doubt=False)
    if (
        (cv := found.get("s_max_cv"))
        and "percent" in words_of(cv.heading.own)
        and max(filter(None, cv.numbers), default=0) > 1
    ):
        cv.entries = [
            noted(e, e.value / 100, "It is a percentage.") if isinstance(e.value, float) else e for e in cv.entries
        ]
    unread = [own for own in frame.series if own not in found.values() and any(own.numbers)]
    if unread and kind is STATUS_UNITS and not {"lower", "upper"} & set(found):
        names = listed(f"“{own.heading.own}”" for own in unread)
        frame.findings.warn(f"No benchmarks were read. If they are among {names}, head them Lower and Upper benchmark.")
    species = frame.first("species")
    several = species if species and len(set(species.values) - {None}) > 1 else None
    return tabled(kind, {**found, "stock": joined(found["stock"], several)})


def _by_day(frame: Frame, dates: Series) -> dict[str, Filling]:
    """Each date is a stratum, numbered by its day of the year. Dates a week apart are weeks."""
    entries = read_dates(frame, dates)
    days = [day.timetuple().tm_yday if isinstance(day, date) else None for day in entries.values]
    step = 7 if len({day % 7 for day in days if day}) == 1 else 1
    years = [day.year if isinstance(day, date) and day.year != NO_YEAR else None for day in entries.values]
    return {"stratum": entries.with_values([day and (day - 1) // step + 1 for day in days]), "year": years}


def _implied(frame: Frame, kind: Kind, found: dict[str, Series]) -> dict[str, Filling]:
    """What the order of the rows, a title or a heading says."""
    implied: dict[str, Filling] = {}
    if kind.declares("year") and "year" not in found and (year := year_in_titles(frame, kind["year"].required)):
        implied["year"] = [year] * frame.length
    if kind is kinds.CATCH_STRATA and "order" not in found:
        implied["order"] = list(range(1, frame.length + 1))
    level = re.search(r"\d\d", found["lower"].heading.own) if "lower" in found and "level" not in found else None
    return implied | ({"level": [int(level[0]) / 100] * frame.length} if level else {})


def year_in_titles(frame: Frame, needed: bool = True) -> int | None:
    """The one year that the title or the file's name gives. If there is none and one is needed, it is asked for."""
    for text in (" ".join(frame.titles), frame.block.grid.sheet.file):
        if len(years := set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text))) == 1:
            return int(years.pop())
    year = read_year(frame.findings.ask("year", "Which year is this table of?", {}, "")) if needed else None
    return year[0] if year else None
