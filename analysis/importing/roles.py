"""Settling what each column holds, where its heading alone does not say or its values say otherwise."""

import re
from collections.abc import Mapping
from dataclasses import replace

from analysis.core.ages import age_label, is_age_column
from analysis.core.errors import FishwheelError
from analysis.core.kinds import KINDS
from analysis.core.words import listed, unused
from analysis.importing.blocks import Block
from analysis.importing.dates import read_day
from analysis.importing.headings import Heading
from analysis.importing.values import holds_number, is_wording
from analysis.importing.vocabulary import (
    DERIVED,
    KEYS,
    NOT_FISH,
    TOTAL,
    UNKNOWN,
    UNUSED,
    UNUSED_YEAR,
    YEARS,
    is_text_role,
    method_in,
    text_of,
    words_of,
)

ROLE_LABELS = {
    UNUSED: "Not used",
    UNKNOWN: "Plain column",
    "year": "Year",
    "brood_year": "Brood year",
    "date": "Date",
    "escapement": "Escapement or spawners",
    "recruits": "Recruits",
    "run": "Total run",
    "harvest": "Harvest",
    "count": "Count",
    "covariate": "Covariate",
    "se": "SE",
    "cv": "CV",
    "site": "Site",
    "stock": "Stock",
    "day_of_year": "Day of the year",
    "month": "Month",
    "day": "Day of the month",
    "species": "Species",
    "age": "Age class",
    "freshwater_age": "Freshwater age",
    "ocean_age": "Ocean age",
    "return": "Return",
    "generic": "Number of fish",
    TOTAL: "Total of other columns",
    DERIVED: "Worked out from others",
}
_SPELT_OTHERWISE = re.compile(r"spawners|value|name|fish|catch|release.*|recovery.*|fate|.*_cv")
for _column in (column for kind in KINDS.values() for column in kind.columns):
    if not _SPELT_OTHERWISE.fullmatch(_column.name):
        ROLE_LABELS.setdefault(_column.name, _column.label)


SINGLE_ROLES = ("year", "brood_year", "date", "escapement", "recruits", "run", "site", "stock")
"""Those that one column of a table has."""


def find_role(name: str) -> str:
    """A role as it is typed on the command line: its name or its label."""
    typed = name.strip().lower()
    labels = {label.lower(): role for role, label in ROLE_LABELS.items()} | {"spawners": "escapement", "plain": UNKNOWN}
    role = labels.get(typed, re.sub(r"^age[-_ ]?(?=\d)", "age_", typed) if typed.startswith("age") else typed)
    role = role if is_age_column(role) else role.replace("-", "_")
    if role not in ROLE_LABELS and not is_age_column(role):
        common = listed([*list(ROLE_LABELS)[:15], "an age such as age_4 or age_1.3"], "or", most=99)
        raise FishwheelError(f"A column cannot be “{name}”. The usual roles: {common}.")
    return role


def role_label(role: str) -> str:
    return f"Age {age_label(role)}" if is_age_column(role) else ROLE_LABELS.get(role, role)


def column_keys(headings: list[Heading]) -> list[str]:
    keys: list[str] = []
    for position, heading in enumerate(headings, 1):
        keys.append(unused(words_of(heading.whole) or f"column {position}", keys, " #"))
    return keys


def settle_roles(block: Block, headings: list[Heading], chosen: Mapping[str, str]) -> list[Heading]:
    settled = [replace(heading, role=_by_values(block, heading)) for heading in headings]
    if any(words_of(heading.text) in ("number", "fish", "numbers") for heading in headings):
        settled = [replace(h, role=UNKNOWN) if words_of(h.text) == "landings" else h for h in settled]  # deliveries
    letters = {heading.text.lower() for heading in headings}
    if {"l", "v"} <= letters:  # the usual symbols in area-under-the-curve work
        symbols = {"l": "stream_life", "v": "observer_efficiency"}
        settled = [replace(h, role=symbols.get(h.text.lower(), h.role)) for h in settled]
    return [
        replace(heading, role=chosen[key], family=_family(settled, heading)) if key in chosen else heading
        for key, heading in zip(column_keys(headings), settled, strict=True)
    ]


def _family(headings: list[Heading], heading: Heading) -> int:
    """A column that the user calls an age joins the nearest set of ages."""
    ages = [other for other in headings if is_age_column(other.role)]
    return min(ages, key=lambda other: abs(other.column - heading.column)).family if ages else 0


def _by_values(block: Block, heading: Heading) -> str:
    grid, role = block.grid, UNKNOWN if heading.role in (NOT_FISH, UNUSED_YEAR) else heading.role
    if block.anchor and heading.column == block.anchor.column:
        return role if role in KEYS and (role == "date") == (block.anchor.role == "date") else block.anchor.role
    if block.anchor and role == block.anchor.role and role in YEARS:
        return UNUSED  # the years of a second table, within a range that the user says is one
    rows = block.anchor.rows if block.anchor else block.body
    values = [value for row in rows[:: len(rows) // 500 + 1] if (value := grid.get(row, heading.column)) is not None]
    if not values or role == UNUSED:
        return role
    dates = sum(read_day(value) is not None for value in values)
    if dates > len(values) / 2:
        return "date" if role in ("date", "day") else UNKNOWN
    if role in ("source", "species") and all(map(holds_number, values)):
        return UNKNOWN
    words = [text_of(value) for value in values if is_wording(value)]
    # One word in a column of counts is a mistake to report, but a column of nothing else is a column of names.
    if is_text_role(role) or role in (*KEYS, "month") or any(map(holds_number, values)) or len(words) < 2:
        return role
    if all(method_in(word) for word in words):
        return "method"
    if role in ("run", "return") and not any(re.search(r"\d", word) for word in words):
        return "stock"
    return "note" if re.search(r"\b(basis|notes?|comments?)\b", words_of(heading.own)) else UNKNOWN
