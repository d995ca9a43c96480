"""The inputs and settings that add a stock's fisheries to its counts. Stocks that share a catch are done together."""

from collections import Counter
from dataclasses import replace
from typing import Any

from analysis.core.words import unused
from analysis.study.links import Link
from analysis.study.planning.feeds import Feeds, Links
from analysis.study.stock import Part, Role, Series, Stock
from analysis.study.study import Study


def sharing(study: Study, stock: Stock) -> list[Stock]:
    """The stock and, in the study's order, all that are joined to it by a mixed catch."""
    group, tables = {stock.name}, _mixed_tables(stock)
    while joined := [o for o in study.stocks.values() if o.name not in group and tables & _mixed_tables(o)]:
        group.update(other.name for other in joined)
        tables.update(*map(_mixed_tables, joined))
    return [own for own in study.stocks.values() if own.name in group]


def _mixed_tables(stock: Stock) -> set[str]:
    return {series.link.source for series in stock.playing(Part.HARVEST) if series.link.narrowing.mixed}


class Fisheries:
    def __init__(self, study: Study, stock: Stock) -> None:
        self.study, self.stock = study, stock
        everyone = (Feeds(study, own) for own in sharing(study, stock))
        self.group = [feeds for feeds in everyone if feeds.parts.builds_runs]
        self.years = sorted({year for feeds in self.group for year in feeds.parts.count_years})
        self.named = self._named()

    @property
    def catches(self) -> Links:
        return tuple(self._within_counts(series.link) for series in self.named)

    @property
    def inputs(self) -> dict[str, Links]:
        filled = self.stock.chain.get(Role.HARVEST)
        counts = tuple(link for feeds in self.group for link in feeds.counts)
        return {"counts": counts, "harvest": (Link(filled, "harvest"),) if filled else self.catches}

    @property
    def settings(self) -> dict[str, Any]:
        named = {name: series for series in self.named if (name := _name(series))}
        closed = {name: years for name, series in named.items() if (years := self._closed(series))}
        return {
            "above_count": {name: 1 for name, series in named.items() if series.above_count},
            "fishery_shares": {name: series.share for name, series in named.items() if series.share != 1},
            "closed": closed,
        }

    def _named(self) -> list[Series]:
        """Each fishery once, credited to its stock, under a name that no other table's fishery has."""
        found: dict[tuple[object, ...], Series] = {}
        for feeds in self.group:
            for series in feeds.parts.fisheries:
                own = len(self.group) > 1 and not series.link.narrowing.mixed
                link = series.link.narrowed(owner=feeds.site) if own else series.link
                found.setdefault((*series.identity, link.narrowing.owner), replace(series, link=link))
        tables = Counter(name for name, _ in {(_name(series), series.link.source) for series in found.values()})
        named, taken = [], set[tuple[str, str]]()
        for series in found.values():
            name, cut = _name(series), series.link.narrowing
            needs_name = series.share != 1 or series.above_count or cut.first or cut.last
            if series.link.source in self.study.datasets and (tables[name] > 1 or (needs_name and not name)):
                data = self.study.datasets[series.link.source]
                caption = data.about.caption if data.about.caption and data.about.caption in data.table.title else ""
                name = ", ".join(filter(None, (name, caption or data.table.title)))
            if series.link.source in self.study.datasets:
                name = unused(name, [own for own, owner in taken if owner == cut.owner], " ")
            taken.add((name, cut.owner))
            named.append(series if name == _name(series) else replace(series, link=series.link.narrowed(called=name)))
        return named

    def _within_counts(self, link: Link) -> Link:
        """Blank years before the first count or after the last are no gap, and must not be filled."""
        table = self.group[0].parts.table(link)
        blank = [row["year"] for row in table or () if row["harvest"] is None and isinstance(row["year"], int)]
        known = [row["year"] for row in table or () if row["harvest"] is not None and isinstance(row["year"], int)]
        if not (blank and known and self.years):
            return link
        first, last = min(*known, self.years[0]), max(*known, self.years[-1])
        link = link.narrowed(first=first) if min(blank) < first else link
        return link.narrowed(last=last) if max(blank) > last else link

    def _closed(self, series: Series) -> list[int]:
        cut = series.link.narrowing
        span = range(self.years[0], self.years[-1] + 1) if self.years else ()
        return [year for year in span if not (cut.first or year) <= year <= (cut.last or year)]


def _name(series: Series) -> str:
    return series.link.narrowing.called or "".join(series.link.narrowing.names[:1])
