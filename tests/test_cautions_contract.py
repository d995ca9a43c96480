"""No method drops a caution on its inputs, or ignores in silence a table that is linked to it."""

import json
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pytest

from analysis.catalogue import examples
from analysis.core.errors import FishwheelError
from analysis.core.messages import warning
from analysis.core.units import Unit
from analysis.study.registry import METHODS
from benchmarks.simulated_rivers import river
from tests.helpers import example, table
from tests.test_method_contract import case, run

DOUBT = warning("These were counted in a fog.", source="Field notes")
pytestmark = pytest.mark.parametrize(
    ("name", "key"), [(name, need.name) for name, method in METHODS.items() for need in method.inputs]
)


@cache
def tables_of(kind):
    """Every table of the kind in the examples, imported or made, and some kinds that they lack."""
    found = [
        table("stream-life", site=["Any"], stream_life=9).with_values({(0, "site"): None}),
        table("past-forecasts", year=range(1985, 2020), forecast=20_000),
        table("status-units", stock=["Alastair"], generation=4, lower=4000, upper=9000),
        table("trend-series", year=range(1990, 2020), trend_spawners=range(100, 130)),
        table("sampling-strata", first_date=[date(2019, 6, 25), date(2019, 7, 10), date(2019, 7, 20)], se=[90, 80, 70]),
    ]
    found += river(np.random.default_rng(1)).tables[2:4]
    for study, outcomes in map(example, examples()):
        found += [data.table for data in study.datasets.values()]
        found += [own for outcome in outcomes.values() for own in outcome.result.tables.values()]
    return [own for own in found if own.kind is kind and len(own)]


def numbers_in(result):
    figures = {key: figure.numbers() for key, figure in result.figures.items()}
    return json.dumps([result.values, result.to_json()["tables"], figures], default=float)


def changed(table, times=1):
    """Every number moved, and by different amounts, so that no ratio or share hides the change."""
    names = [c.name for c in table.columns if c.unit.numeric and c.unit not in (Unit.YEAR, Unit.WHOLE)]
    scaled = {
        (row.index, name): times * row[name] * (0.9 - 0.02 * (row.index % 3) - 0.01 * at)
        for at, name in enumerate(names)
        for row in table
        if row[name] is not None
    }
    return table.with_values(scaled)


def linked(name, key):
    """The example's tables for the input, or if it has none, the first from any example that the method takes."""
    usual = case(name)[1]
    need = next(need for need in METHODS[name].inputs if need.name == key)
    spare = ([table] for kind in need.kinds for table in tables_of(kind))
    for tables in [usual[key]] if usual.get(key) else spare:
        marked = [replace(table, title=f"Linked {key}", cautions=(DOUBT,)) for table in tables]
        try:
            return marked, run(name, {**usual, key: marked})
        except FishwheelError:
            continue
    pytest.fail(f"No example has a table that {name} takes as its {key}")


def is_named(result, tables):
    names = {tables[0].title, *(name for column in ("name", "site") for name in tables[0].distinct(column))}
    return any(name in message.text for message in result.own_messages for name in names)


def fed_an_earlier_step(name, key):
    """Such as the ages that split the run in the brood table."""
    return any(own.recipe and key in own.recipe.read for tables in case(name)[1].values() for own in tables)


def changes_the_result(name, key, tables, result):
    for change in (changed, lambda table: changed(table, 50), lambda table: table.take(range(len(table) // 2))):
        try:
            if numbers_in(run(name, {**case(name)[1], key: list(map(change, tables))})) != numbers_in(result):
                return True
        except FishwheelError:
            return True
    return False


def test_a_linked_table_is_used_and_passes_on_its_caution_or_is_named_as_unused(name, key):
    tables, result = linked(name, key)
    if key in result.unused:
        assert is_named(result, tables) or fed_an_earlier_step(name, key)
        return
    assert DOUBT in result.messages
    carriers = [out for out in METHODS[name].outputs if key in result.rests_on.get(out, (key,))]
    assert all(DOUBT in result.tables[out].cautions for out in carriers)
    # These take only the recipe from their inputs. tests/uncertainty and tests/stocks follow them there.
    assert name in ("chain-uncertainty", "sensitivity", "shared-curve") or changes_the_result(name, key, tables, result)
