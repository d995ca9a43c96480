"""Putting a proposed import into a study. A revised one changes only what differs from its first proposal, so
whatever the user has since done to its tables and stocks is kept."""

from collections.abc import Iterable
from dataclasses import replace

from analysis.core.messages import Message, warning
from analysis.core.words import unused
from analysis.study.choosing.proposal import Proposal
from analysis.study.import_record import Import
from analysis.study.planning.chain import replanned
from analysis.study.regions import with_units
from analysis.study.reload import has_typed_values, with_edits_kept
from analysis.study.renaming import under_new_names
from analysis.study.stock import Part, Stock
from analysis.study.stock_edits import renamed, without_stock
from analysis.study.study import Dataset, Study


def with_proposal(study: Study, proposal: Proposal) -> tuple[Study, list[Message]]:
    old = study.imports.get(proposal.record.id, Import(proposal.record.id))
    proposal = under_new_names(proposal, [study.datasets[key] for key in old.datasets if key in study.datasets])
    new = proposal.record
    merged, messages = replace(study, imports={**study.imports, new.id: new}), []
    for key, data in proposal.datasets.items():
        if key in study.datasets:
            data, said = _revised(study.datasets[key], data, unchanged=old.files == new.files)
            messages += said
        if key in study.datasets or key not in old.datasets:
            merged = merged.with_dataset(data)
    for key, step in proposal.steps.items():
        if key not in old.steps and key not in merged.steps and all(_holds(merged, source) for source in step.sources):
            merged = merged.with_step(step)
    merged = _with_stocks(merged, old.stocks, new.stocks)
    dropped = {*old.steps, *old.datasets} - {*new.steps, *new.datasets}
    typed_in = sorted(key for key in dropped if key in study.datasets and has_typed_values(study.datasets[key].table))
    for key in dropped - set(typed_in):
        merged = merged.without(key)
    # They stay with the import, so that the typed values are there again if it goes back to them.
    merged = replace(merged, imports={**merged.imports, new.id: replace(new, datasets=(*new.datasets, *typed_in))})
    messages += [
        warning(f"The values typed in {study.title_of(key)} are kept, but that table is no longer used.")
        for key in typed_in
        if any(key in stock.sources for stock in old.stocks)
    ]
    messages += _lost_stocks(study, merged)
    return with_units(replanned(study, merged), set(merged.datasets) - set(study.datasets)), messages


def _lost_stocks(before: Study, after: Study) -> list[Message]:
    kept = {key for stock in after.stocks.values() for key in stock.chain.values()}
    gone = [
        own for own in before.stocks.values() if own.name not in after.stocks and kept.isdisjoint(own.chain.values())
    ]
    return [
        warning(f"{before.stock_title(own.name)} is removed, with what you decided for it. Undo brings it back.")
        for own in gone
        if own.adoptions or own.settled
    ]


def _holds(study: Study, source: str) -> bool:
    return source in study.datasets or source in study.steps


def _revised(held: Dataset, fresh: Dataset, unchanged: bool) -> tuple[Dataset, list[Message]]:
    if unchanged and held.source and held.source == fresh.source:
        return held, []
    table, messages = with_edits_kept(replace(fresh.table, title=held.table.title), held.table)
    return (replace(fresh, table=held.table), []) if table == held.table else (replace(fresh, table=table), messages)


def _with_stocks(study: Study, old: Iterable[Stock], new: Iterable[Stock]) -> Study:
    was, now = ({stock.found_as or stock.name: stock for stock in own} for own in (old, new))
    gone, come = [key for key in was if key not in now], [key for key in now if key not in was]
    if len(gone) == len(come) == 1 and _is_renamed(was[gone[0]], now[come[0]]) and (held := _held(study, gone[0])):
        name = unused(now[come[0]].name, set(study.stocks) - {held.name}, " ") if held.name == gone[0] else held.name
        study = renamed(study, held.name, name)
        study = study.with_stock(replace(study.stocks[name], found_as=come[0]))
        was, gone = {come[0]: was[gone[0]], **was}, []
    for key in gone:
        if held := _held(study, key):
            left = _changed(held, was[key], replace(was[key], series=()))
            founded = any(map(left.link, (Part.ESCAPEMENT, Part.RUNS, Part.RETURNS, Part.RECRUITS)))
            study = study.with_stock(left) if founded else without_stock(study, held.name)
    for key, stock in now.items():
        stock = replace(stock, series=tuple(own for own in stock.series if _holds(study, own.link.source)))
        if held := _held(study, key):
            study = study.with_stock(_changed(held, was.get(key, replace(stock, series=())), stock))
        elif key not in was:  # or else the user has deleted it
            study = study.with_stock(replace(stock, name=unused(stock.name, study.stocks, " ")))
    return study


def _is_renamed(old: Stock, new: Stock) -> bool:
    """Whether it has the same series. Another river must not inherit its goal."""
    labels = [{own.link.narrowing.stock for own in stock.series} for stock in (old, new)]
    return old.sources == new.sources and labels[0] == labels[1]


def _held(study: Study, key: str) -> Stock | None:
    return next((stock for stock in study.stocks.values() if (stock.found_as or stock.name) == key), None)


def _changed(held: Stock, old: Stock, new: Stock) -> Stock:
    """The user's stock, with the differences between two proposals for it."""
    was, now = ({series.identity: series for series in stock.series} for stock in (old, new))
    added = [series for identity, series in now.items() if was.get(identity) != series]
    dropped = {*(set(was) - set(now)), *(series.identity for series in added)}
    replaced = {series.part for series in added if not series.part.many}
    kept = [series for series in held.series if series.identity not in dropped and series.part not in replaced]
    facts = {name: getattr(new, name) for name in ("species", "line") if getattr(new, name) != getattr(old, name)}
    return replace(held, series=(*kept, *added), **facts)
