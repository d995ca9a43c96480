"""The columns of an annual table whose heading is only a name, such as a river's or an abbreviation.

Their role comes from their values, their neighbours and the words around the table.
"""

import re
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePath

import numpy as np

from analysis.importing.cells.dates import read_month
from analysis.importing.cells.vocabulary import (
    DERIVED,
    MEASURES,
    NOT_FISH,
    TOTAL,
    UNKNOWN,
    UNUSED_YEAR,
    heads_other_numbers,
    identifies,
    names_a_place,
    names_a_species,
    role_of,
    without_waters,
    words_of,
)
from analysis.importing.meaning.series import Frame, Series, headings_of, is_bare
from analysis.importing.meaning.tidying import adds_up, mostly
from analysis.importing.tables.unread import doubt_other_catches

_OF_COVARIATES = re.compile(
    r"\b(covar\w*|covs?|predictors?|indicators?(?! (stock|stream|river|system|pop))|environment(al)?|enviro?|climate)\b"
)
_NAME = re.compile(r"[^=^*]*[^\W\d_]{2}[^=^*]*|\d{1,3}(-\d+)*|[A-Z]")  # and no formula
_HOLDING = {
    "count": "counts or escapements",
    "run": "total runs",
    "harvest": "harvests",
    "covariate": "predictors, such as temperatures or smolts",
    UNKNOWN: "something else",
}


def settle_unnamed(frame: Frame) -> None:
    unnamed = [series for series in frame.having(UNKNOWN, "generic") if any(series.numbers)]
    if frame.findings.answer_to("value"):  # the answer says which of them is fish, if any is
        unnamed = []
    if len(unnamed) == 2 and not frame.having(*MEASURES, "covariate") and _by_position(frame, unnamed):
        return
    measured = frame.having(*MEASURES)
    if not measured and not frame.ages and (title := next(filter(heads_other_numbers, frame.titles), "")):
        frame.findings.note(f"The title, “{title}”, says that these numbers are not fish.")
        return
    around = _measures_named(frame.context)
    if not around and not measured:
        around = _measures_named(words_of(PurePath(frame.block.grid.sheet.file).stem))
    # With a column that names each row's fishery and one for the estimate, any other is a remark on it.
    if frame.first("fishery", "method") and len(generic := [s for s in unnamed if s.role == "generic"]) == 1:
        unnamed = generic
    unnamed = [series for series in unnamed if not (series.chosen and series.role == UNKNOWN)]
    for series in [own for own in unnamed if not _is_a_name(frame, own)]:
        series.role = UNKNOWN
        unnamed.remove(series)
    _parts_of_the_catch(frame)
    _covariates(frame, unnamed, around)
    _fish(frame, [series for series in unnamed if series.role in (UNKNOWN, "generic")], around)
    _doubt_bare_estimate(frame, said=bool(around))
    _ask_what_they_hold(frame, [series for series in unnamed if series.role == UNKNOWN and series.heading.text])
    harvests = frame.having("harvest")
    unread = [s for s in unnamed if s.role == UNKNOWN and role_of(s.heading.own) == UNKNOWN and s.heading.text]
    doubt_other_catches(frame, harvests, list(filter(_could_be_fish, unread)))


def _could_be_fish(series: Series) -> bool:
    """Runs differ severalfold within a few years. A temperature, a length or a code does not."""
    numbers = series.array[~np.isnan(series.array)]
    steady = len(numbers) >= 8 and numbers.max() < min(1.5 * numbers.min(), 1000)
    measured = steady and (np.any(numbers % 1) or not np.ptp(numbers))
    return len(numbers) > 0 and numbers.min() >= 0 and not measured


def _is_a_name(frame: Frame, series: Series) -> bool:
    heading = series.heading
    return not (
        (frame.block.header and not _NAME.fullmatch(heading.text))
        or role_of(heading.own) in (NOT_FISH, UNUSED_YEAR)
        or words_of(heading.text) == "landings"
        or identifies(heading.own)
    )


def _measures_named(words: str) -> set[str]:
    apart = re.sub(r"(?<=\d)(?=[a-z]{4})", " ", without_waters(words))  # as in D111harvest
    return set(map(role_of, apart.split())) & {"harvest", "escapement", "count", "generic"}


def _parts_of_the_catch(frame: Frame) -> None:
    """A column without which the fisheries do not add up to their total is another fishery."""
    filled = [series for series in frame.series if any(series.numbers)]
    for at, total in enumerate(filled):
        if total.role == TOTAL or (total.role == "harvest" and is_bare(total)):
            parts = list(takewhile(lambda own: own.role in ("harvest", UNKNOWN), reversed(filled[:at])))
            named = [own for own in parts if own.role == "harvest"]
            if named and mostly(adds_up(total, parts)) and not mostly(adds_up(total, named)):
                for series in parts:
                    series.role = series.role if series.chosen else "harvest"


def _covariates(frame: Frame, unnamed: list[Series], around: set[str]) -> None:
    """In a table of predictors, even a species is one. Beside fish, only those that could not be fish are."""
    known, unnamed = frame.having("covariate"), [series for series in unnamed if series.role == UNKNOWN]
    has_fish, titled = bool(frame.having(*MEASURES) or frame.ages), _OF_COVARIATES.search(frame.context)
    if not has_fish and _name_the_months(frame, unnamed):
        found = unnamed
    elif titled and not has_fish and (known or around <= {"generic"}):
        found = [own for own in frame.having(UNKNOWN, "generic", DERIVED) if _could_predict(own)]
    elif titled and known:
        found = unnamed
    else:
        found = [own for own in unnamed if not _could_be_fish(own)] if len(known) > 1 else []
    if found:
        frame.findings.note(f"Read as predictors, like the rest of the table: {headings_of(found)}.")
    for series in found:
        series.role = "covariate"


def _name_the_months(frame: Frame, unnamed: list[Series]) -> bool:
    """Whether they are the months of an index that the title names. Each then takes that name."""
    index = next((word for word in frame.context.split() if role_of(word) == "covariate"), "")
    if (
        not index
        or len(unnamed) < 3
        or not all(s.heading.text.isalpha() and read_month(s.heading.text) for s in unnamed)
    ):
        return False
    for series in unnamed:
        series.heading = replace(series.heading, text=f"{index}, {series.heading.text}")
    return True


def _could_predict(series: Series) -> bool:
    return bool(series.heading.text) and any(series.numbers) and not (series.chosen or identifies(series.heading.own))


def _fish(frame: Frame, unnamed: list[Series], around: set[str]) -> None:
    measured = {series.role for series in frame.having(*MEASURES)}
    of_catches = bool(frame.first("fishery")) or ("harvest" in around and around <= {"harvest", "generic"})
    has_whole_catch = any(is_bare(series) for series in frame.having("harvest"))
    # Where each row names its stream, the other columns describe that stream, and are not further streams.
    listed_by_stream = bool(frame.first("stock", "site")) and bool(frame.having(*MEASURES, "generic"))
    of_one_sort = measured == {"count"} and frame.block.grid.across and _is_a_list_of_names(frame)
    estimates = [series for series in unnamed if series.role == "generic"]
    by_column, guessed = {series.heading.column: series for series in frame.series}, []
    for series in unnamed:
        before, is_estimate = by_column.get(series.heading.column - 1), series.role == "generic"
        counted = is_estimate and re.search("count|survey|index", words_of(series.heading.own))
        if counted and not frame.ages and not measured & {"recruits", "return"}:
            series.role = "count"
        elif measured & {"escapement", "recruits", "return", "run"} or frame.ages:
            series.role = UNKNOWN
        elif not is_estimate and not _could_be_fish(series):
            continue
        elif of_catches:
            series.role = UNKNOWN if has_whole_catch and not names_a_place(series.heading.text) else "harvest"
            guessed += [series] * (series.role == "harvest" and bool(measured))
        elif is_estimate:
            rivals = listed_by_stream and len(estimates) > 1 and not names_a_species(series.heading.text)
            series.role = "escapement" if rivals and around else "count"
        elif (
            names_a_place(series.heading.text)
            or (not frame.block.header and len(unnamed) == 1)
            or (around and "harvest" not in around and not listed_by_stream)
            or of_one_sort
        ):
            series.role = "count"
        elif before and before.role == "harvest" and measured == {"harvest"} and not is_bare(before):
            series.role = "harvest"
            guessed.append(series)
    if guessed:
        frame.findings.note(f"Read as harvest, like the columns beside them: {headings_of(guessed)}.")


def _is_a_list_of_names(frame: Frame) -> bool:
    """With years across, the heading over the rows' names may say that each is a stream or a stock."""
    year = frame.first("year", "brood_year")
    return year is not None and role_of(year.heading.text) in ("site", "stock")


def _doubt_bare_estimate(frame: Frame, said: bool) -> None:
    """A model's output, headed only “mean”, could be of anything. Under a title of runs, so could “estimate”."""
    counts, of_runs = frame.having("count"), "run" in map(role_of, frame.context.split())
    for series in (own for own in counts if not said and not own.chosen):
        words = words_of(series.heading.own)
        is_the_run = of_runs and len(counts) == 1 and words in ("est", "estimate", "mean", "median")
        if is_the_run or words.endswith(("mean", "median")):
            options = {"count": "the escapement", "harvest": "a harvest", "run": "the total run"}
            text = f"What is “{series.heading.own}” an estimate of?"
            series.role = frame.findings.ask("estimate", text, options, "run" if is_the_run else "count")


def _ask_what_they_hold(frame: Frame, unnamed: list[Series]) -> None:
    """With nothing else of use in the table, only the biologist can say."""
    if not unnamed or frame.ages or frame.having(*MEASURES):
        return
    of_runs = {"run", "return"} & set(map(role_of, frame.context.split())) and frame.first("year")
    assumed = "run" if of_runs and all(map(_are_whole_fish, unnamed)) else UNKNOWN
    text = f"No heading says what is under {headings_of(unnamed)}. What is it?"
    role = frame.findings.ask("numbers", text, _HOLDING, assumed)
    for series in unnamed:
        series.role = role if role == "covariate" or _could_be_fish(series) else UNKNOWN


def _are_whole_fish(series: Series) -> bool:
    return _could_be_fish(series) and all(number.is_integer() for number in filter(None, series.numbers))


def _by_position(frame: Frame, pair: list[Series]) -> bool:
    """The layouts of the ADF&G spawner-recruit app, which goes by position and ignores headings."""
    if frame.ages and pair[1].heading.column < frame.ages[0].heading.column and not frame.first("brood_year"):
        smaller = [run < fish for fish, run in zip(pair[0].numbers, pair[1].numbers, strict=True) if fish and run]
        roles = ("escapement", "harvest" if sum(smaller) > 1 else "run")  # a run is never below its escapement
    elif frame.first("brood_year") and not frame.ages:
        roles = ("escapement", "recruits")
    elif not frame.block.header:
        options = {"recruits": "spawners and their recruits", "run": "escapement and total run"}
        roles = (
            "escapement",
            frame.findings.ask("columns", "With no headings, what do the numbers hold?", options, "recruits"),
        )
    else:
        return False
    pair[0].role, pair[1].role = roles
    if frame.block.header:
        names = [series.heading.own for series in pair]
        frame.findings.warn(f"“{names[0]}” and “{names[1]}” were read by their position, as {roles[0]} and {roles[1]}.")
    return True
