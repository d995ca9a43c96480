"""The roles that a column can have, by name."""

import re

from analysis.core.errors import FishwheelError
from analysis.core.words import listed
from analysis.importing.cells.vocabulary import (
    CLOCK,
    DERIVED,
    TOTAL,
    UNKNOWN,
    UNUSED,
)
from analysis.salmon.ages import age_label, is_age_column
from analysis.salmon.kinds import KINDS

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
    CLOCK: "Time of day",
    "return": "Return",
    "generic": "Number of fish",
    TOTAL: "Total of other columns",
    DERIVED: "Worked out from others",
}
_SPELT_OTHERWISE = re.compile(r"spawners|value|name|fish|catch|release.*|recovery.*|fate|.*_cv")
for _column in (column for kind in KINDS.values() for column in kind.columns):
    if not _SPELT_OTHERWISE.fullmatch(_column.name):
        ROLE_LABELS.setdefault(_column.name, _column.label)


COMMON_ROLES = ("year", "date", "escapement", "recruits", "run", "harvest", "count", "covariate", "se", "site", "stock")
SINGLE_ROLES = ("year", "brood_year", "date", "escapement", "recruits", "run", "site", "stock")
"""Those that one column of a table has."""


def find_role(name: str) -> str:
    """A role as it is typed on the command line: its name or its label."""
    typed = name.strip().lower()
    labels = {label.lower(): role for role, label in ROLE_LABELS.items()} | {"spawners": "escapement", "plain": UNKNOWN}
    role = labels.get(typed, re.sub(r"^age[-_ ]?(?=\d)", "age_", typed) if typed.startswith("age") else typed)
    role = role if is_age_column(role) else role.replace("-", "_")
    if role not in ROLE_LABELS and not is_age_column(role):
        common = listed([*COMMON_ROLES, UNUSED, "an age such as age_4 or age_1.3"], "or", most=99)
        raise FishwheelError(f"A column cannot be “{name}”. The usual roles: {common}.")
    return role


def role_label(role: str) -> str:
    return f"Age {age_label(role)}" if is_age_column(role) else ROLE_LABELS.get(role, role)
