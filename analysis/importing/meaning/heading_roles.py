"""The role that each heading's words suggest, before any number has been looked at."""

import re
from dataclasses import replace
from itertools import groupby

from analysis.importing.cells.age_headings import age_columns, read_age_heading
from analysis.importing.cells.vocabulary import (
    DERIVED,
    KEYS,
    MEASURES,
    NOT_FISH,
    TOTAL,
    UNKNOWN,
    is_text_role,
    role_of,
    words_of,
)
from analysis.importing.layout.block import Block
from analysis.importing.layout.headings import Heading

_AGE_WITHIN = re.compile(r"age[ _.-]?\d", re.IGNORECASE)
_NOT_AGES = re.compile(r"\b(weeks?|periods?|hours?|districts?|areas?|strat(a|um)|reach(es)?|sections?|survey no)\b")


def suggested_roles(block: Block, headings: list[Heading]) -> list[Heading]:
    headings = [replace(heading, role=_role(heading)) for heading in headings]
    if not block.paired:
        return _with_ages(headings)
    # The ages are one set, whatever years and spanning headings lie between them.
    among = range(min(block.paired) - 1, max(block.paired) + 2)
    others = [replace(h, span="") if h.column in among else h for h in headings if h.column not in block.paired]
    years = [Heading(column, "Year of return", "", "", DERIVED) for column in block.paired]
    return sorted([*_with_ages(others), *years], key=lambda heading: heading.column)


def _role(heading: Heading) -> str:
    lowest, own, span = role_of(heading.text), role_of(heading.own), role_of(heading.span)
    if own in KEYS:
        return own
    if NOT_FISH in (lowest, own):
        return NOT_FISH
    if lowest in (*KEYS, "se", "cv", DERIVED, "sample_size", "covariate") or (
        is_text_role(lowest) and not heading.above
    ):
        return lowest
    if lowest == TOTAL:
        return TOTAL
    if lowest in ("lower", "upper"):
        return DERIVED if re.search(r"\b(ci|interval|\d\d percent)\b", words_of(heading.whole)) else lowest
    if lowest in MEASURES and heading.above in heading.span and not (lowest == "return" and span == "recruits"):
        return "harvest" if span == "harvest" and lowest == "count" else lowest
    if lowest == "return" and "recruits" in map(role_of, (heading.span, *heading.above.split())):
        return "recruits"
    role = own if own != UNKNOWN else lowest
    if role in (UNKNOWN, "generic") and heading.text and span in (*MEASURES, "covariate", "effort", DERIVED, "generic"):
        return span
    return role


def _with_ages(headings: list[Heading]) -> list[Heading]:
    """Neighbouring headings that read as ages become a set. A repeated age starts another."""
    ages = {h.column: read_age_heading(h.text) for h in headings}
    found: dict[int, Heading] = {}

    def family(heading: Heading) -> str | None:
        age = ages[heading.column]
        return age.family if age and not _NOT_AGES.search(words_of(heading.whole)) else None

    def is_about_an_age(heading: Heading) -> bool:
        limit = heading.role in (DERIVED, "se", "cv") and not ages[heading.column] and _AGE_WITHIN.search(heading.text)
        return bool(limit) or "percent of total" in heading.text

    # A spacer has no heading, and does not end a set. Nor do the limits or the percentage of each age.
    for name, neighbours in groupby(
        (heading for heading in headings if heading.text and not is_about_an_age(heading)), family
    ):
        sets: list[list[Heading]] = [[]]
        for heading in neighbours if name is not None else ():
            if ages[heading.column] in (ages[earlier.column] for earlier in sets[-1]) or _starts_a_set(
                heading, sets[-1]
            ):
                sets.append([])
            sets[-1].append(heading)
        for members in filter(None, sets):
            said = "age" if re.search(r"\bages?\b", words_of(members[0].whole)) else ""
            read = [age._replace(family=said or age.family) for h in members if (age := ages[h.column])]
            for heading, role in zip(members, age_columns(read) or (), strict=False):
                found[heading.column] = replace(heading, role=role, family=members[0].column)
    return [found.get(heading.column, heading) for heading in headings]


def _starts_a_set(heading: Heading, so_far: list[Heading]) -> bool:
    """After a spacer, a spanning heading of its own marks another set."""
    return bool(so_far and heading.span and heading.span != so_far[0].span and heading.column > so_far[-1].column + 1)
