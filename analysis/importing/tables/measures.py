"""Which columns of an annual table are the escapement, harvest and run, and which are their parts and errors."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from analysis.core.origins import Traced
from analysis.core.words import unused
from analysis.importing.cells.vocabulary import (
    MEASURES,
    TOTAL,
    is_text_role,
    part_of_run_in,
    role_of,
    without_waters,
    words_of,
)
from analysis.importing.meaning.series import Frame, Series, is_bare, noted
from analysis.importing.meaning.tidying import adds_up, check_total_column, mostly
from analysis.importing.tables.assembly import Filling, labels_of
from analysis.importing.tables.unnamed import settle_unnamed

_FEW_COLUMNS = 40
_SYMBOLS = {"e": "escapement", "s": "escapement", "h": "harvest", "n": "run"}
_TOTAL = re.compile(r"\b(total|tot|subtotal|sum|combined|all)\b")
_FINAL = re.compile(r"\b(final|recommended|best|official)\b")
_PART = re.compile(r"\b(jacks?|females?|males?|hatchery|small|effective)\b")


def settle_measures(frame: Frame) -> None:
    for series in frame.having(*MEASURES, TOTAL, "generic"):
        if not series.filled and len(frame.having(*MEASURES, "generic")) > 2:
            frame.drop(series, "")
    spawners, size = frame.first("escapement"), frame.first("sample_size")
    if spawners and size and words_of(size.heading.text) == "n" and not frame.first("run"):
        pairs = [(s, n) for s, n in zip(spawners.numbers, size.numbers, strict=True) if s and n]
        size.role = "run" if pairs and mostly([n >= s for s, n in pairs]) else size.role  # N is the run in EGprocess
    _settle_abundance(frame)
    settle_unnamed(frame)
    for total in frame.having(TOTAL):
        _settle_total(frame, total)


def _settle_abundance(frame: Frame) -> None:
    """An abundance is a run, unless it is all that a table of escapements holds."""
    measures = frame.having(*MEASURES)
    if len(measures) != 1 or part_of_run_in(frame.context) != "escapement":
        return
    (only,) = measures
    if only.role == "run" and not only.chosen and "abundance" in words_of(only.heading.own):
        only.role = "escapement"
        frame.findings.note(f"“{only.heading.own}” was read as the escapement, as the title says.")


def _settle_total(frame: Frame, total: Series) -> None:
    """A bare Total belongs to the heading over it, or else to the columns before it."""
    before = [
        s for s in reversed(frame.series) if s.heading.column < total.heading.column and s.role not in ("se", "cv")
    ]
    if not before or before[0] in frame.ages:
        return
    over = role_of(total.heading.span or total.heading.above)
    measures = list(takewhile(lambda series: series.role in MEASURES, before))
    if {"harvest"} < {series.role for series in measures[:2]} and mostly(adds_up(total, measures[:2])):
        total.role = "run"
    elif over in MEASURES or measures:
        total.role = over if over in MEASURES else measures[0].role


def main_and_parts(frame: Frame, role: str, needed: bool = False) -> tuple[Series | None, list[Series]]:
    """The one column for a quantity, if there is one, and the columns by site or fishery.

    With `needed`, the table is no use without a main column, so the user is asked if several could be it.
    """
    columns = frame.having(role, *["count"] * (role == "escapement"))
    if any(series.filled for series in columns):
        columns = [series for series in columns if series.filled or series.role == "count" or not needed]
    own = [series for series in columns if series.role == role]
    if chosen := [series for series in own if series.chosen and role != "harvest"]:
        return chosen[0], [series for series in columns if series is not chosen[0]]
    totals = {series: parts for series in _possible_totals(columns) if (parts := _parts_of(series, columns))}
    if totals:
        leaves = [series for series in columns if series not in totals]
        grand = next((total for total, parts in totals.items() if parts == leaves), None)
        main = grand if grand and (grand.role == role or needed) else None
        plain_totals = [total for total in totals if total.role == role == "escapement" and _is_plain_total(total)]
        main = main or (plain_totals[0] if len(plain_totals) == 1 and len(own) < len(columns) else None)
        for total, parts in totals.items():
            is_used = total is main and (role != "harvest" or frame.first("escapement") is not None)
            check_total_column(frame, total, parts, "total" if is_used else "parts")
            total.is_total = True
            if total is not main:
                frame.drop(total, "the total of other columns")
        if main or not needed:
            return main, leaves
        columns, own = leaves, [series for series in leaves if series.role == role]
    plain = [series for series in own if is_bare(series)]
    if len(plain) == 1 or (len(columns) == 1 and (own or needed)):
        main = (plain or columns)[0]
        return main, [series for series in columns if series is not main]
    if needed and role == "escapement" and (main := _spawning(plain)):
        frame.findings.note(f"“{main.heading.own}” was taken for the spawners, being what is left of the escapement.")
        return main, [series for series in columns if series is not main]
    if needed and columns:
        options: dict[str, str] = {}
        for label in labels_of(columns):
            options[unused(words_of(label).replace(" ", "-"), options)] = label
        assumed = list(options)[columns.index(_likeliest(role, plain, own or columns) or columns[0])]
        answer = frame.findings.ask(role, f"Which column is the {role}?", options, assumed)
        main = columns[list(options).index(answer)]
        return main, [series for series in columns if series is not main]
    return None, columns


def _likeliest(role: str, plain: list[Series], others: list[Series]) -> Series | None:
    """A plainly headed column, or else one of all the fish: the one called final, or failing that a total."""
    if plain:
        return min(plain, key=lambda own: words_of(own.heading.own) != role)
    whole = [series for series in others if not _PART.search(words_of(series.heading.own))]
    final = [series for series in whole if _FINAL.search(words_of(series.heading.own))]
    return max(final or whole, key=_is_named_total, default=None)


def _spawning(columns: list[Series]) -> Series | None:
    """Beside the escapement, a column of spawners that is the same in some years and less in others is what remains
    once broodstock has been taken."""
    spawning = [series for series in columns if "spawn" in words_of(series.heading.own)]
    if len(spawning) != 1 or len(columns) != 2:
        return None
    other = next(series for series in columns if series is not spawning[0])
    gaps = [whole - part for part, whole in zip(spawning[0].numbers, other.numbers, strict=True) if part and whole]
    return spawning[0] if gaps and min(gaps) == 0 else None


def _is_named_total(series: Series) -> bool:
    return bool(_TOTAL.search(without_waters(words_of(series.heading.whole))))


def _is_plain_total(series: Series) -> bool:
    """Whether it is headed as the whole escapement, and not as that of one stream."""
    return is_bare(series) or words_of(series.heading.own) == "escapement total"


def _possible_totals(columns: list[Series]) -> list[Series]:
    """Among very many streams, only a column that is called a total or is the highest in every row is looked into."""
    if len(columns) <= _FEW_COLUMNS:
        return columns
    numbers = np.array([series.array for series in columns])
    highest = np.fmax.reduce(numbers, axis=0)
    return [own for own, row in zip(columns, numbers, strict=True) if _is_named_total(own) or not np.any(row < highest)]


def _parts_of(series: Series, columns: list[Series]) -> list[Series]:
    """The columns that this one is the total of; none if it is not a total."""
    named = _is_named_total
    at = columns.index(series)
    before, others = columns[:at], [one for one in columns if one is not series and not named(one)]
    guesses = [
        [one for one in before if not named(one)] or others,
        list(takewhile(lambda one: not named(one), reversed(before)))[::-1],  # since the last subtotal
        [one for one in others if one.heading.text == series.heading.text],  # Adults under each site
        others,
    ]
    guesses = [parts for parts in guesses if sum(any(part.numbers) for part in parts) >= 2]
    stem = words_of(series.heading.own).split()[:1]
    named_alike = [one for one in others if words_of(one.heading.own).split()[:1] == stem]
    for parts in (*guesses, named_alike) if len(named_alike) >= 2 and named(series) else guesses:
        checks = adds_up(series, parts)
        if mostly(checks) if named(series) else checks.count(True) >= 3 and False not in checks:
            return parts
    # “Total escapement” beside a tower and an aerial count is an estimate of its own, and not their sum.
    surely = named(series) and (role_of(series.heading.text) == TOTAL or series.role == "harvest")
    return next((parts for parts in guesses if surely or (named(series) and True in adds_up(series, parts))), [])


def error_of(frame: Frame, measure: Series | str | None, wanted: str) -> Filling:
    """A column's SE or CV, from whichever of the two the table gives. A quantity with no column is given by role."""
    if measure is None:
        return None
    errors = [error for error in frame.having("se", "cv") if _owner(frame, error) == measure]
    error = min(errors, key=lambda found: found.role != wanted, default=None)
    if error is None:
        return None
    entries: Sequence[Traced] = error.entries
    known = [number for number in error.numbers if number]
    if error.role == "cv" and known and ("percent" in words_of(error.heading.own) or min(known) > 1.5):
        entries = [noted(e, e.value / 100, "It is a percentage.") if isinstance(e.value, float) else e for e in entries]
    if error.role == wanted:
        return entries
    if isinstance(measure, str):
        return None
    converted = []
    for entry, size in zip(entries, measure.numbers, strict=True):
        if isinstance(entry.value, float):
            value = None if not size else entry.value * size if wanted == "se" else entry.value / size
            entry = noted(entry, value, f"Turned from {error.role.upper()} to {wanted.upper()}.")
        converted.append(entry)
    return converted


def _owner(frame: Frame, error: Series) -> Series | str | None:
    """The column that an SE or CV is of: the one it names, or else the nearest before it."""
    words = [word for word in words_of(error.heading.text).split() if word not in ("se", "sd", "cv")]
    named = _SYMBOLS.get("".join(words)) or role_of(" ".join(words))
    measures = frame.having(*MEASURES)
    before = [s for s in frame.series if s.heading.column < error.heading.column]
    before = [s for s in before if s.role not in ("se", "cv") and not is_text_role(s.role)]
    if words and named in MEASURES:
        alike = [series for series in measures if series.role == named]
        same = [series for series in alike if words_of(series.heading.text).split() == words]
        return next(iter(same or [s for s in before[-1:] if s in alike] or alike), named)
    sharing = [own for own in measures if words and set(words) <= set(words_of(own.heading.text).split())]
    if len(sharing) == 1:  # as nor_se shares its name with nor_spawners
        return sharing[0]
    if not before or before[-1] not in measures:
        return None
    whole = [series for series in before if series.is_total and series.role == before[-1].role]
    return whole[-1] if whole and len(frame.having(error.role)) == 1 else before[-1]
