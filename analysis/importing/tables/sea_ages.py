"""Atlantic salmon by their winters at sea. With no river age these are not total ages, so they give no brood table."""

import re

from analysis.core.table import Table
from analysis.core.words import listed
from analysis.importing.cells.vocabulary import MEASURES, TOTAL, UNKNOWN, role_of, words_of
from analysis.importing.meaning.column_checks import added
from analysis.importing.meaning.series import Frame, Series
from analysis.importing.tables.assembly import names_in, tabled
from analysis.salmon.kinds import RUNS_BY_AGE

_SEA_AGE = re.compile(r"\b(?:(\d|m|multi|one|two|three) ?(?:sw|sea winters?)|(grilse))\b")
_IN_WORDS = {"one": "1", "two": "2", "three": "3", "multi": "m", None: "1"}


def sea_age_table(frame: Frame) -> Table | None:
    """The returns by sea age. In the frame, the sea ages of each quantity become one column of their sum."""
    by_quantity: dict[str, dict[str, Series]] = {}
    for series in frame.series:
        if (found := _SEA_AGE.search(words_of(series.heading.own))) and any(series.numbers) and not series.chosen:
            role = role_of(_SEA_AGE.sub("", words_of(series.heading.whole)))
            role = _role_around(frame) if role in (UNKNOWN, "generic") else "run" if role == "return" else role
            by_quantity.setdefault(role, {}).setdefault(f"age_{_IN_WORDS.get(found[1], found[1])}sw", series)
    table = None
    for role, columns in by_quantity.items():
        if "age_msw" in columns and "age_2sw" in columns:
            frame.drop(columns.pop("age_msw"), "the total of the older sea ages")
        if role in MEASURES and len(columns) > 1:
            if role == "run":
                keys = {"year": frame.first("year", "brood_year"), "stock": names_in(frame, "stock", "site")}
                table = tabled(RUNS_BY_AGE, keys | {name: series.copy() for name, series in columns.items()})
            headings = listed(series.heading.own for series in columns.values())
            for total in [own for own in frame.having(role, TOTAL) if own not in columns.values()]:
                frame.drop(total, "the total of the sea ages")
            added(frame, list(columns.values()), blank_is_none=False).role = role
            frame.findings.note(f"{headings} were added to give the {role}.")
    return table


def _role_around(frame: Frame) -> str:
    named = [role for role in map(role_of, frame.context.split()) if role in ("harvest", "escapement")]
    return named[0] if len(set(named)) == 1 else "run"
