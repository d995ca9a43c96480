"""A table with a row for each year, taken apart into the kinds that it mixes."""

import re
from dataclasses import replace
from itertools import groupby, pairwise

from analysis.core.table import Table
from analysis.importing.cells.dates import month_name, read_month
from analysis.importing.cells.vocabulary import (
    MEASURES,
    TOTAL,
    UNKNOWN,
    method_in,
    part_of_run_in,
    proper_name,
    role_of,
    text_of,
    words_of,
)
from analysis.importing.layout.headings import Heading
from analysis.importing.meaning.keys import distinct_rows
from analysis.importing.meaning.repeats import settle_repeats
from analysis.importing.meaning.series import NAMES, Frame, Series, is_bare, noted
from analysis.importing.meaning.tidying import adds_up, apply_units, check_total_column, mostly
from analysis.importing.tables import doubts
from analysis.importing.tables.age_sets import AgeSet, Nature, age_sets, is_catch_by_fishery, nature_of
from analysis.importing.tables.assembly import Filling, joined, labels_of, names_in, repeated, stacked, tabled
from analysis.importing.tables.forecast_rows import titled_forecasts
from analysis.importing.tables.implied import settle_implied
from analysis.importing.tables.measures import error_of, main_and_parts, settle_measures
from analysis.importing.tables.unread import settle_unread_estimates
from analysis.salmon.kinds import (
    AGES,
    BROODS,
    COUNTS,
    COVARIATES,
    HARVEST,
    RUN_ESTIMATES,
    RUNS,
    RUNS_BY_AGE,
    SPAWNERS_RECRUITS,
)

_FEW = 2  # a column of an exercise or a scratch calculation is filled in for a row or two
_WHOLE = re.compile(r"^(total|both|all|combined)\b")  # beside sets for each sex or origin


def annual_tables(frame: Frame, forced: Nature | None = None) -> list[Table]:
    settle_measures(frame)
    settle_unread_estimates(frame)
    settle_implied(frame)
    if forecasts := titled_forecasts(frame):
        return [forecasts]
    key = frame.having("year", "brood_year", *NAMES)
    amounts = [own for own in (*frame.having(*MEASURES), *frame.ages) if own.filled]
    years = frame.having("year", "brood_year")
    if amounts and None in years[0].values:
        rows = zip(*(own.values for own in (*years, *amounts)), strict=True)
        frame.leave_out([any(value is not None for value in row) for row in rows], "it has no year and no fish")
    catches = amounts and all(own.role == "harvest" for own in amounts)
    settle_repeats(frame, key, amounts, "add" if catches else "keep", "year" + " and name" * (len(key) > 1))
    if halves := _by_own_year(frame):
        return [*_tables(halves[0], "brood"), *_tables(halves[1], "return")]
    if stocks := _side_by_side(frame) or _runs_across(frame):
        parts = [table for part in stocks for table in _tables(part, forced)]
        kinds = dict.fromkeys(table.kind for table in parts)
        return [Table.stack([table for table in parts if table.kind is kind]) for kind in kinds]
    return _tables(frame, forced)


def _by_own_year(frame: Frame) -> list[Frame]:
    """Returns under a run year, and then the same fish under a brood year: the brood's half, and the run's."""
    year, brood = frame.first("year"), frame.first("brood_year")
    if not (year and brood) or frame.by_age_rows:
        return []
    first, second = sorted((year, brood), key=lambda key: key.heading.column)
    later = [series for series in frame.series if series.heading.column >= second.heading.column]
    earlier = [series for series in frame.series if series not in later]
    if not all(set(half) & set(frame.ages) for half in (earlier, later)):
        return []
    of_broods, of_runs = (later, earlier) if first is year else (earlier, later)
    moved = [s for s in of_runs if s not in frame.ages and words_of(s.heading.text).startswith("brood")]
    for series in of_runs:
        series.role = TOTAL if series.role in ("recruits", "return") else series.role
    halves = [[*of_broods, *moved], [series for series in of_runs if series not in moved]]
    return [
        _dated(frame.only(own.copy() for own in half), key.heading)
        for half, key in zip(halves, (brood, year), strict=True)
    ]


def _dated(frame: Frame, key: Heading) -> Frame:
    years = next(series for series in frame.series if series.heading is key)
    frame.keep_rows([at for at, value in enumerate(years.values) if value is not None])
    return frame


def _side_by_side(frame: Frame) -> list[Frame]:
    """Stocks that share a year column, each with the same columns under its own name."""
    named = [s for s in frame.series if s.role in MEASURES or s in frame.ages or s.role in ("se", "cv", TOTAL)]
    groups = [(name, list(found)) for name, found in groupby(named, lambda s: s.heading.span)]
    whole = all(name and len(found) > 1 and any(s.role == "escapement" for s in found) for name, found in groups)
    if len(groups) < 2 or not whole or frame.first("stock", "site") or any(not proper_name(name) for name, _ in groups):
        return []
    return [_of_one_stock(frame, name, found) for name, found in groups]


def _runs_across(frame: Frame) -> list[Frame]:
    """A column of runs for each river, headed by nothing but its name."""
    runs = frame.having("run")
    by_name = all(role_of(series.heading.own) == UNKNOWN for series in runs)
    if len(runs) < 2 or not by_name or runs != frame.having(*MEASURES) or frame.ages or frame.first("stock", "site"):
        return []
    return [_of_one_stock(frame, name, [series]) for series, name in zip(runs, labels_of(runs), strict=True)]


def _of_one_stock(frame: Frame, name: str, columns: list[Series]) -> Frame:
    years = frame.having("year", "brood_year")
    stock = years[0].copy(role="stock", entries=[noted(entry, name, "") for entry in years[0].entries])
    return frame.only([*years, stock, *(own.copy(heading=replace(own.heading, span="", above="")) for own in columns)])


def _tables(frame: Frame, forced: Nature | None) -> list[Table]:
    apply_units(frame, [*frame.having(*MEASURES, TOTAL), *(s for s in frame.having("se") if s.filled)])
    sets = _usable_sets(frame)
    sets.sort(key=lambda ages: ages.are_shares or not _WHOLE.search(ages.words))
    fish_sets = [ages for ages in sets if not ages.are_shares]
    natures = [(ages, nature_of(frame, ages, forced if fish_sets and ages is fish_sets[0] else None)) for ages in sets]
    samples = [ages for ages, nature in natures if nature == "sample"]
    by_age = [(ages, nature) for ages, nature in natures if nature != "sample"]
    doubts.missing_shares(frame, samples)
    _add_totals_of_ages(frame, samples)
    parts_of_runs = [_totals_in_title(frame, ages) for ages, nature in by_age if nature == "return"]
    filled = [series for series in frame.series if series.filled]
    apart = [s for before, s in pairwise(filled) if s.role == "count" and before.role in (TOTAL, "run", "harvest")]
    for series in (*frame.having("run", "recruits", "return"), *apart):
        if series.filled <= _FEW < len(series.entries) / 4:
            frame.drop(series, "only a row or two are filled in")
    if not by_age and not frame.first("recruits", "return") and doubts.goes_by_brood(frame, samples):
        samples = []
    doubts.settle_return(frame, by_age[0][1] if by_age else None)

    year, stock = frame.first("year", "brood_year"), names_in(frame, "stock", "site")
    brood_year = frame.first("brood_year", "year")
    assert year and brood_year
    note = frame.first("note")
    # In a list of streams, several columns of spawners are ways of reckoning them, and not further streams.
    rivals = bool(stock) and len([own for own in frame.having("escapement") if own.filled]) > 1
    spawners, counts = main_and_parts(frame, "escapement", needed=bool(by_age or frame.first("recruits") or rivals))
    for series in [own for own in counts if rivals and own.role == "escapement" and not by_age]:
        frame.drop(series, "another column was taken for the escapement")
        counts.remove(series)
    harvest, fisheries = main_and_parts(frame, "harvest")
    run, recruits = main_and_parts(frame, "run", True)[0], main_and_parts(frame, "recruits", True)[0]
    doubts.ocean_ages(frame, [*samples, *(ages for ages, _ in by_age)])
    for ages, _ in by_age:
        apply_units(frame, ages.columns, doubt=False)
    doubts.zeros_for_unknown(frame, spawners, counts, recruits, by_age[0][0] if by_age else None)
    tables, shown = [], False
    for ages, nature in by_age[:2] if {nature for _, nature in by_age[:2]} == {"brood", "return"} else by_age[:1]:
        columns = {series.role: series for series in ages.columns if series.filled}
        total = ages.neighbour(frame, TOTAL)
        if nature == "brood":
            doubts.blanks_for_none(frame, ages, brood_year)
            keys = {"brood_year": brood_year, "stock": stock, "spawners": spawners, "recruits": recruits or total}
            tables.append(tabled(BROODS, {**keys, **columns, "note": note}))
        else:
            if whole := run or total:
                check_total_column(frame, whole, ages.columns)
            tables.append(
                tabled(RUNS_BY_AGE, {"year": year, "stock": stock, "escapement": spawners, **columns, "note": note})
            )
        shown = True
    for series in (series for ages, _ in by_age[len(tables) :] for series in ages.columns):
        frame.drop(series, "a second set of returns by age")
        heading = by_age[0][0].columns[0].heading
        text = "The table has more than one set of returns by age. Only the"
        if _WHOLE.search(by_age[0][0].words):
            frame.findings.note(f"{text} one headed “{heading.span or heading.above}” was read.")
        else:
            frame.findings.warn(f"{text} first was read.")
    if not by_age and recruits and (spawners or not run):
        doubts.unfinished_broods(frame, brood_year, spawners, recruits)
        doubts.parents_by_return_year(frame, brood_year, spawners)
        pair = {"spawners": spawners, "recruits": recruits, "escapement_cv": error_of(frame, spawners, "cv")}
        tables.append(tabled(SPAWNERS_RECRUITS, {"brood_year": brood_year, "stock": stock, **pair, "note": note}))
        shown = True

    by_fishery = bool(frame.first("fishery"))
    if run and (se := error_of(frame, run, "se")) and not (spawners or harvest or samples):
        tables.append(tabled(RUN_ESTIMATES, {"year": year, "stock": stock, "run": run, "se": se, "note": note}))
    elif (run and not (by_age and not harvest and _ages_make_up(run, by_age[0][0]))) or (
        spawners and harvest and not by_fishery
    ):
        own = _run_ages(samples) if not by_age else None
        samples = [ages for ages in samples if ages is not own]
        measures = {"escapement": spawners, "harvest": harvest, "run": run}
        errors = {f"{name}_cv": error_of(frame, series or name, "cv") for name, series in measures.items()}
        ages_of_run = _sample_columns(frame, own) if own else {}
        tables.append(tabled(RUNS, {"year": year, "stock": stock, **measures, **errors, **ages_of_run, "note": note}))
        shown, harvest = True, None if spawners else harvest
    if spawners and not shown and counts and mostly(adds_up(spawners, counts)):
        cv = error_of(frame, spawners, "cv")
        tables.append(tabled(RUNS, {"year": year, "stock": stock, "escapement": spawners, "escapement_cv": cv}))
    elif spawners and not shown:
        counts = sorted([spawners, *counts], key=lambda series: series.heading.column)
    if counts:
        tables.insert(len(tables) if spawners and shown else 0, _counts(frame, year, counts))
    if harvest and harvest.is_total:
        frame.drop(harvest, "the total of other columns")
    elif harvest:
        fisheries = [harvest, *fisheries]
    if fisheries:
        tables.append(_harvest(frame, year, fisheries))
    if samples:
        tables.append(_ages(frame, year, samples))
    tables += filter(None, parts_of_runs)
    if covariates := [series for series in frame.having("covariate") if series.filled]:
        parts = [
            {"year": year, "stock": stock, "name": joined(repeated(frame, label), _months(frame)), "value": series}
            for series, label in zip(covariates, labels_of(covariates), strict=True)
        ]
        tables.append(stacked(COVARIATES, parts))
    return tables


def _months(frame: Frame) -> list[str | None] | None:
    """Each month of a predictor is a predictor of its own."""
    if (months := frame.first("month")) is None:
        return None
    return [month_name(month) if month else None for month in map(read_month, months.values)]


def _ages_make_up(run: Series, ages: AgeSet) -> bool:
    """If they are only some of its fish, the run is wanted too."""
    pairs = [(total, fish) for total, fish in zip(ages.sums, run.numbers, strict=True) if total and fish]
    return sum(total < 0.8 * fish for total, fish in pairs) <= len(pairs) / 2


def _usable_sets(frame: Frame) -> list[AgeSet]:
    usable: list[AgeSet] = []
    for ages in age_sets(frame):
        filled = sum(total is not None for total in ages.sums)
        sparse = filled <= _FEW < len(ages.sums) / 4 or not any(series.filled for series in ages.columns)
        negative = sum(number < 0 for series in ages.columns for number in filter(None, series.numbers))
        rates = usable and not ages.are_shares and max(filter(None, ages.sums), default=1) < 0.9
        if sparse or rates or re.search(r"\bdiff", ages.words) or negative > max(2, filled / 4):
            for series in ages.columns:
                frame.drop(series, "only a row or two are filled in" if sparse else "worked out from other columns")
        elif any(ages.are_shares_of(counts) for counts in usable):
            for series in ages.columns:
                frame.drop(series, "the counts beside it again, as shares")
        else:
            usable.append(ages)
    return usable


def _add_totals_of_ages(frame: Frame, samples: list[AgeSet]) -> None:
    """Escapement or harvest given only in fish at each age is their sum."""
    for ages in samples:
        of_catches = is_catch_by_fishery(frame, ages)
        role = "harvest" if of_catches else role_of(ages.source)
        if role in ("escapement", "harvest") and (ages.are_estimates or of_catches) and not frame.first(role):
            frame.series.append(_summed(ages, ages.source or role.title(), role))


def _totals_in_title(frame: Frame, ages: AgeSet) -> Table | None:
    """Under a title such as “Catch by age”, the ages add up to the harvest, and not to the run."""
    role, year = part_of_run_in(" ".join(frame.titles)), frame.first("year")
    is_whole = ages.are_estimates or frame.findings.is_answered("ages")
    if not (role and year and is_whole) or frame.having(*MEASURES):
        return None
    return (_counts if role == "escapement" else _harvest)(frame, year, [_summed(ages, role.title(), role)])


def _summed(ages: AgeSet, heading: str, role: str) -> Series:
    first, columns = ages.columns[0], [series.numbers for series in ages.columns]
    sums = [
        noted(entry, None if None in row else total, "Added to it: the other ages.")
        for entry, total, *row in zip(first.entries, ages.sums, *columns, strict=True)
    ]
    return Series(replace(first.heading, text=heading, above="", span=""), role, sums)


def _run_ages(samples: list[AgeSet]) -> AgeSet | None:
    """The sample that stands for the whole run. Counts are preferred to percentages, since they carry their size."""
    if len(samples) > 1 and any(role_of(ages.source) in ("harvest", "escapement") for ages in samples):
        return None
    return min(samples, key=lambda ages: not ages.are_counts, default=None)


def _sample_columns(frame: Frame, ages: AgeSet) -> dict[str, Filling]:
    lone = len(age_sets(frame)) == 1
    size = ages.neighbour(frame, "sample_size") or (frame.first("sample_size") if lone else None)
    aged = ages.are_counts and not ages.are_estimates and not is_catch_by_fishery(frame, ages)
    if aged and not size:
        size = ages.neighbour(frame, TOTAL)
    if size and size.role == TOTAL:
        check_total_column(frame, size, ages.columns)
    return {
        "sample_size": size or (ages.sums if aged else None),
        "effective_sample_size": frame.first("effective_sample_size"),
        **{series.role: series for series in ages.columns if series.filled},
    }


def _ages(frame: Frame, year: Series, samples: list[AgeSet]) -> Table:
    sources = [ages.source for ages in samples]
    parts = []
    for number, ages in enumerate(samples, 1):
        name = ages.source if sources.count(ages.source) == 1 else f"{ages.source} {number}".strip()
        district = frame.first("site") if is_catch_by_fishery(frame, ages) else None
        source = joined(frame.first("source", "fishery", "method"), district, repeated(frame, name))
        stock = names_in(frame, "stock") if district else names_in(frame, "stock", "site")
        keys = {"year": year, "stock": stock, "source": source, "note": frame.first("note")}
        parts.append({**keys, **_sample_columns(frame, ages)})
    return stacked(AGES, parts)


def _counts(frame: Frame, year: Series, columns: list[Series]) -> Table:
    sites, parts = names_in(frame, "site", "stock"), []
    groups, methods, note = (frame.first(role) for role in ("group", "method", "note"))
    several_spans = len({series.heading.span for series in columns}) > 1
    for series, name in zip(columns, labels_of(columns), strict=True):
        label = "" if len(columns) == 1 and (sites or not proper_name(series.heading.text)) else name
        group = series.heading.span if several_spans and proper_name(series.heading.span) else ""
        parts.append(
            {
                "year": year,
                "site": joined(sites, repeated(frame, label)),
                "group": groups or repeated(frame, group),
                "method": methods or repeated(frame, method_in(series.heading.whole)),
                "count": series,
                "partial": frame.first("partial") if len(columns) == 1 else None,
                "se": error_of(frame, series, "se"),
                "note": note,
            }
        )
    return stacked(COUNTS, parts)


def _harvest(frame: Frame, year: Series, columns: list[Series]) -> Table:
    # Beside its own escapement, a site is the stock's river, and not where the fish were caught.
    river = frame.first("site") if frame.first("escapement") and not frame.first("stock", "fishery") else None
    place = None if river else frame.first("site")
    named_by = frame.first("fishery", "gear") or place or frame.first("method")
    fisheries, parts = joined(named_by), []
    key = frame.having("year", "fishery", "stock")
    if named_by and place and place is not named_by and distinct_rows([*key, place]) > distinct_rows(key):
        districts = place.entries.with_values([f"{place.heading.own} {text_of(value)}" for value in place.values])
        fisheries = joined(named_by, districts)
    for series, name in zip(columns, labels_of(columns), strict=True):
        label = "" if len(columns) == 1 and (fisheries or is_bare(series)) else name
        parts.append(
            {
                "year": year,
                "fishery": joined(fisheries, repeated(frame, label)),
                "stock": names_in(frame, "site" if river else "stock"),
                "group": frame.first("group"),
                "harvest": series,
                "se": error_of(frame, series, "se"),
                "note": frame.first("note"),
            }
        )
    return stacked(HARVEST, parts)
