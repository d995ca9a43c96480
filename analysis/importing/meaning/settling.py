"""From the evidence to one role for each column: the user's, or the best supported, or the answer to a question."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from analysis.core.words import listed, slug, unused
from analysis.importing.cells.vocabulary import (
    DERIVED,
    MEASURES,
    NOT_FISH,
    TOTAL,
    UNKNOWN,
    UNUSED,
    UNUSED_YEAR,
    YEARS,
    role_of,
    words_of,
)
from analysis.importing.layout.block import Block
from analysis.importing.layout.headings import Heading
from analysis.importing.meaning.evidence import CLOSE, Column, weigh
from analysis.importing.meaning.heading_roles import suggested_roles
from analysis.importing.meaning.roles import role_label
from analysis.importing.reading import Findings
from analysis.salmon.ages import is_age_column


class Settled(NamedTuple):
    key: str
    heading: Heading
    """With its role."""
    why: str
    chosen: bool


def column_keys(headings: list[Heading]) -> list[str]:
    keys: dict[str, None] = {}
    for position, heading in enumerate(headings, 1):
        keys[unused(words_of(heading.whole) or f"column {position}", keys, " #")] = None
    return list(keys)


def settle_roles(block: Block, headings: list[Heading], chosen: Mapping[str, str], findings: Findings) -> list[Settled]:
    headings = suggested_roles(block, headings)
    columns = dict(zip(column_keys(headings), weigh(block, headings), strict=True))
    given = {column: chosen[key] for key, column in columns.items() if key in chosen}
    roles = {column: given.get(column) or _best(column, findings) for column in columns.values()}
    given |= _lacking(roles, given, findings)
    ages = [column.heading for column in roles if is_age_column(column.role)]
    settled = []
    for key, column in columns.items():
        role, heading = given.get(column, roles[column]), column.heading
        # A column that the user calls an age joins the nearest set of ages.
        nearest = min(ages, key=lambda other: abs(other.column - heading.column), default=heading)
        heading = replace(heading, role=role, family=nearest.family if column in given else heading.family)
        why = "You said so." if column in given else column.reasons.get(role, "")
        settled.append(Settled(key, heading, why, column in given))
    return settled


def _best(column: Column, findings: Findings) -> str:
    best, *others = column.ranked
    if not others or column.support[best] - column.support[others[0]] > CLOSE or not column.is_numeric:
        return best
    options = {role: "something else" if role == UNKNOWN else role_label(role).lower() for role in (best, others[0])}
    return findings.ask(f"column-{slug(column.heading.own)}", f"What is “{column.heading.own}”?", options, best)


def _lacking(roles: dict[Column, str], given: Mapping[Column, str], findings: Findings) -> dict[Column, str]:
    """A table that lacks one quantity, and has a column of fish that nothing explains, must not pass as complete."""
    have = {role for column, role in roles.items() if column.values}
    by_age = any(map(is_age_column, have))
    spare = [
        column
        for column, role in roles.items()
        if role in (UNKNOWN, "generic") or (role == TOTAL and have.isdisjoint(MEASURES) and not by_age)
        if column not in given and column.heading.text and column.looks_like_fish
        if role_of(column.heading.own) not in (NOT_FISH, UNUSED_YEAR)
    ]
    if not spare or have.isdisjoint(YEARS) or "date" in have or "age" in have:
        return {}
    has_spawners = bool(have & {"escapement", "count"})
    of_broods = "brood_year" in have and "year" not in have
    if not has_spawners and (have & {"recruits", "return"} or (by_age and of_broods)):
        key, role, what = "spawners", "escapement", "spawners"
    elif (
        has_spawners and not by_age and have.isdisjoint({"recruits", "return", "run", "harvest"}) and _says_brood(roles)
    ):
        key, role, what = "recruits", "recruits", "recruits"
    elif (
        have.isdisjoint(MEASURES)
        and not by_age
        and have & {"stock", "site", "species", "name"}
        and _needs_a_value(have, spare)
    ):
        key, role, what = "value", "count", "number of fish"
    else:
        return {}
    options = {slug(column.heading.own): column for column in spare}
    labels = {name: f"“{column.heading.own}”" for name, column in options.items()}
    text = f"No heading says which column is the {what}. Is it {listed(labels.values(), 'or', most=4)}?"
    totals = (name for name, column in options.items() if roles[column] == TOTAL and key == "value")
    answer = findings.ask(key, text, labels | {"none": "none of them"}, next(totals, "none"))
    return {options[answer]: role} if answer in options else {}


def _says_brood(roles: dict[Column, str]) -> bool:
    return any(role == "brood_year" and "spawn" not in column.words for column, role in roles.items())


def _needs_a_value(have: set[str], spare: list[Column]) -> bool:
    """A list of streams and years in which no column, or more than one, is plainly the count."""
    telling = {UNKNOWN, "generic", "stock", "site", "species", "group", "method", "note", "source", "name", *YEARS}
    telling |= {TOTAL, DERIVED, UNUSED}
    return have <= telling and not any(column.role == "generic" for column in spare)
