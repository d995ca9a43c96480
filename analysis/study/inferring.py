"""The stocks of a study that lists only steps: an example, or one saved in format 1. No step's wiring is changed."""

from dataclasses import replace

from analysis.core.subjects import stock_column
from analysis.salmon.ages import ages_in
from analysis.salmon.kinds import COUNTS, RUNS
from analysis.study.choosing.asking import Asker
from analysis.study.choosing.gathering import Gathering
from analysis.study.choosing.names import species_in
from analysis.study.links import Link
from analysis.study.planning.adding import role_for
from analysis.study.planning.feeds import METHOD_OF, Feeds, same_data
from analysis.study.providers import imported, kind_of, providers
from analysis.study.stock import Part, Role, Series, Stock
from analysis.study.study import Step, Study


def with_inferred_stocks(study: Study) -> Study:
    names = dict.fromkeys(step.stock for step in study.steps.values() if step.method.per_stock)
    for name in names:
        study = study.with_stock(_stock(study, name))
    if not names:
        study = _from_results(study)
    for stock in study.stocks.values():
        feeds = Feeds(study, stock)
        for step in study.steps_of(stock.name):
            usual = feeds.inputs(step.method)
            own = frozenset(name for name in usual if not same_data(usual[name], step.inputs.get(name, ())))
            study = replace(study, steps={**study.steps, step.id: replace(step, own=own)})
    return study


def _stock(study: Study, name: str) -> Stock:
    steps = study.steps_of(name)
    chain: dict[Role, str] = {}
    for step in steps:
        if (role := role_for(step.method)) and role is not Role.RANGE:
            chain.setdefault(role, step.id)
    # The fit that stands is the one behind the goal, and its broods are the stock's.
    suggested = study.steps[chain[Role.GOAL]].inputs.get("goal", ()) if Role.GOAL in chain else ()
    for link in (link for link in suggested if link.source in study.steps):
        behind = [step for step in steps if step.id in study.upstream([link.source])]
        chain.update((Role.FIT, step.id) for step in behind if role_for(step.method) is Role.FIT)
        chain |= {Role.RANGE: link.source} if link.source != chain.get(Role.FIT) else {}
    fit = study.steps.get(chain.get(Role.FIT, ""))
    chain.update((Role.BROODS, step.id) for step in steps if fit and step.id in fit.sources and _builds_broods(step))
    leading = [study.steps[chain[role]] for role in Role if role in chain]
    series: dict[Part, list[Series]] = {}
    for step in (*leading, *steps):
        for need, links in step.inputs.items():
            for link in links:
                made_here = link.source in study.steps and study.steps[link.source].is_of(name)
                part = None if made_here else _part(study, need, link)
                if part and (part not in series or (part is Part.PREDICTORS and step in leading)):
                    series.setdefault(part, []).append(Series(part, _narrowed(study, link, name, part)))
    if Role.BROODS in chain:  # a ready-made table that only some other fit reads is that fit's departure
        ready = {part for part in (Part.RECRUITS, Part.RETURNS) if part in series}
        read = {source for step in leading for source in step.sources}
        series = {part: own for part, own in series.items() if part not in ready or own[0].link.source in read}
    broods = study.steps.get(chain.get(Role.BROODS, ""))
    return Stock(
        name,
        _species(study, name),
        series=tuple(dict.fromkeys(own for part in Part for own in series.get(part, ()))),
        age_at_return=broods.settings.age_at_return if broods else None,
        chain={role: chain[role] for role in Role if role in chain},
        settled=frozenset({"lines", "age"}),
    )


def _builds_broods(step: Step) -> bool:
    return step.method is METHOD_OF[Role.BROODS]


def _part(study: Study, need: str, link: Link) -> Part | None:
    kind = kind_of(study, link)
    if kind is COUNTS:
        return Part.ESCAPEMENT if need != "counts" else None
    table = imported(study, link)
    by_age = bool(table and ages_in(table))
    parts = (
        Part.AGES,
        Part.RUNS,
        Part.RETURNS if by_age else Part.RECRUITS,
        Part.GOALS,
        Part.PREDICTORS,
        Part.PUBLISHED,
    )
    return next((part for part in parts if kind in part.kinds and (part is not Part.AGES or need == "ages")), None)


def _narrowed(study: Study, link: Link, name: str, part: Part) -> Link:
    table = imported(study, link)
    made = (provider.subjects for provider in providers(study) if provider.link == link)
    names = table.distinct(stock_column(table)) if table else next(made, ())
    return link.narrowed(stock=name) if name in names and part not in (Part.PREDICTORS, Part.PUBLISHED) else link


def _species(study: Study, name: str) -> str:
    return species_in(name) or species_in(study.plan.style.subject) or species_in(study.title)


def _from_results(study: Study) -> Study:
    """With no analysis of any one stock, the stock is that of the reconstructed runs, or else of the tables."""
    for provider in providers(study):
        if provider.link.output and provider.kind is RUNS:
            for name in provider.subjects or ("",):
                series = (Series(Part.RUNS, provider.link.narrowed(stock=name)),)
                study = study.with_stock(Stock(name, _species(study, name), series=series, settled=frozenset({"age"})))
            return study
    if study.steps:
        return study
    for stock in Gathering(study, list(study.datasets), [], set(), Asker({})).stocks:
        study = study.with_stock(stock)
    return study
