"""Setting a reading by hand: the few slots that a kind of table has, and the columns that fill them."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from analysis.core.columns import Kind
from analysis.importing.cells.values import is_wording
from analysis.importing.cells.vocabulary import UNUSED, text_of
from analysis.importing.meaning.roles import ROLE_LABELS
from analysis.importing.reading import Choices, ColumnReading, Reading
from analysis.importing.sheet import Grid
from analysis.salmon import kinds

_ROLE_OF_COLUMN = {"spawners": "escapement", "catch": "harvest", "fish": "generic", "index": "generic"}
_ROLE_IN_KIND = {(kinds.COVARIATES, "value"): "covariate"}
_ALSO_FILLED_BY = {"brood_year": "year", "year": "brood_year", "stock": "site", "site": "stock", "count": "escapement"}
_SEVERAL = ("count", "harvest", "covariate")
_MOST_LABELS = 200


class Slot(NamedTuple):
    role: str
    label: str
    required: bool
    several: bool
    """Whether it takes a column for each site, fishery or predictor."""


def slots_of(kind: Kind) -> list[Slot]:
    """Those that are needed come first. Ages are not among them, since each column of ages has a role of its own."""
    found = []
    for column in kind.columns:
        role = _ROLE_IN_KIND.get((kind, column.name)) or _ROLE_OF_COLUMN.get(column.name, column.name)
        if role in ROLE_LABELS:
            several = role in _SEVERAL and kind is not kinds.CATCH_EFFORT
            found.append(Slot(role, column.label, column.required, several))
    return sorted(found, key=lambda slot: not slot.required)


def filling(slot: Slot, reading: Reading, choices: Choices) -> list[str]:
    """The keys of the columns that are in a slot."""
    roles = {column.key: choices.roles.get(column.key, column.role) for column in reading.columns}
    own = [key for key, role in roles.items() if role == slot.role]
    others = [key for key, role in roles.items() if role == _ALSO_FILLED_BY.get(slot.role) and key not in choices.roles]
    return own or others


def filled(slot: Slot, keys: Collection[str], reading: Reading, choices: Choices) -> Choices:
    """The choices with these columns in the slot. Those that were in it are no longer used."""
    displaced = dict.fromkeys(filling(slot, reading, choices), UNUSED)
    return replace(choices, roles={**choices.roles, **displaced, **dict.fromkeys(keys, slot.role)})


def labels_in(reading: Reading, column: ColumnReading) -> list[str]:
    """The names that a column holds, by which rows can be chosen. Empty for numbers, or if there are too many."""
    area = column.area
    if area.left != area.right:
        return []
    cells = set(Grid(reading.sheet, None).column(area.left, area.rows)) - {None}
    labels = set(map(text_of, cells)) - {column.heading}
    named = len(cells) <= _MOST_LABELS and sum(map(is_wording, cells)) > len(cells) / 2
    return sorted(labels, key=str.casefold) if named and len(labels) > 1 else []
