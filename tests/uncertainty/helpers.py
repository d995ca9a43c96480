from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.study.registry import METHODS
from analysis.uncertainty.chain import Chain, place
from analysis.uncertainty.errors import Errors, TypedError


def run(name, changes=None, stock="", **tables):
    method = METHODS[name]
    given = {key: own if isinstance(own, list) else [own] for key, own in tables.items()}
    return method.run(given, method.settings(changes), stock=stock)


def carried(ricker, **changes):
    return run("chain-uncertainty", changes, curve=ricker.tables["fit"])


def chain(size=2000, only=None, **typed):
    typed = {name: TypedError(*cvs) for name, cvs in typed.items()}
    return Chain(Errors(size, 5, 1, typed, lambda source: only is None or source.name in only), Progress(), {})


def redrawn(table, factors, replicate):
    """One replicate as a table. Origins are kept, because methods treat filled values differently."""
    values = dict(table.values)
    for column in {column for _, column in factors} & set(values):
        values[column] = tuple(
            float(row[column] * factors[place(row, column)][replicate])
            if place(row, column) in factors
            else row[column]
            for row in table
        )
    return Table(table.kind, table.columns, values, table.origins, table.title)
