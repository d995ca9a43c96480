"""The rows of a table that are of one stock, for a method that takes one at a time."""

from analysis.core.errors import FishwheelError
from analysis.core.table import Table
from analysis.core.words import listed


def year_column(table: Table) -> str:
    return next((name for name in ("year", "brood_year") if name in table.values), "")


def stock_column(table: Table) -> str:
    """To a method that takes one stock at a time, each site of a table of counts is a stock."""
    return "site" if table.kind.declares("site") else "stock"


def of_stock(table: Table, stock: str) -> Table:
    """The stock's own rows, and the rows that serve every stock for the years in which it has none."""
    column, year = stock_column(table), year_column(table)
    stocks = table.distinct(column)
    if not stocks or (len(stocks) == 1 and (not stock or column == "site")):
        return table
    own, unnamed = ([at for at, name in enumerate(table[column]) if name == wanted] for wanted in (stock, None))
    keys = [table[name] for name in (year, "name") if name in table.values]
    covered = {tuple(key[at] for key in keys) for at in own}
    shared = [at for at in unnamed if tuple(key[at] for key in keys) not in covered]
    rows = table.take(sorted((*shared, *own)))
    if not len(rows):
        name = table.title or table.kind.title
        raise FishwheelError(f"{name} has no rows for {stock or 'this stock'}, only for {listed(stocks)}.")
    return rows.in_key_order(year) if year and shared else rows
