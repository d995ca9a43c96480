"""What feeds a fit that several stocks share. Each link names the stock that owns it, and follows that stock."""

from collections.abc import Iterable
from dataclasses import replace

from analysis.salmon.kinds import SPAWNERS_RECRUITS
from analysis.salmon.region_kinds import CAPACITIES
from analysis.study.links import Link
from analysis.study.planning.feeds import Feeds, Links
from analysis.study.study import Step, Study


def poolable(study: Study) -> list[str]:
    """The stocks that have spawners and recruits."""
    return [name for name, stock in study.stocks.items() if name and Feeds(study, stock).recruits]


def pooled_inputs(study: Study, names: Iterable[str]) -> dict[str, Links]:
    feeds = [Feeds(study, study.stocks[name]) for name in names]
    return {
        "broods": tuple(link for own in feeds for link in _broods(own)),
        "capacities": (*(link for own in feeds for link in own.rows_in(CAPACITIES)), *_strays(study)),
    }


def repooled(study: Study, names: Iterable[str]) -> Study:
    """With the links of each shared fit that has any of these stocks made again."""
    changed = set(names)
    for step in [own for own in study.steps.values() if own.method.pools and changed.intersection(own.pooled)]:
        study = with_stocks(study, step, [name for name in step.pooled if name in study.stocks])
    return study


def with_stocks(study: Study, step: Step, names: list[str]) -> Study:
    """An input that the user chose for the fit stays as it is."""
    chosen = {name: step.inputs[name] for name in step.own}
    kept = {name: [row for row in getattr(step.settings, name) if row[0] in names] for name in ("periods", "omitted")}
    return study.with_step(replace(step.with_settings(kept), inputs=pooled_inputs(study, names) | chosen))


def under_new_name(step: Step, old: str, new: str) -> Step:
    inputs = {
        name: tuple(link.narrowed(owner=new) if link.narrowing.owner == old else link for link in links)
        for name, links in step.inputs.items()
    }
    rows = {
        name: [(new if row[0] == old else row[0], *row[1:]) for row in getattr(step.settings, name)]
        for name in ("periods", "omitted")
    }
    return replace(step.with_settings(rows), inputs=inputs)


def _broods(feeds: Feeds) -> Links:
    return tuple(link.narrowed(kind=SPAWNERS_RECRUITS.name, owner=feeds.stock.name) for link in feeds.recruits)


def _strays(study: Study) -> Links:
    """The capacities of no stock in the study, so that the fit can say so."""
    tables = {key: data.table for key, data in study.datasets.items() if data.table.kind is CAPACITIES}
    known = {name for stock in study.stocks.values() for name in stock.aliases}
    named = ((key, name) for key, table in tables.items() for name in table.distinct("stock"))
    return tuple(Link(key).narrowed(stock=name, owner=name) for key, name in named if name.casefold() not in known)
