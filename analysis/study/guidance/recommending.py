"""The one analysis that would help a stock most next, at each stage of the work, and why."""

import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from analysis.core.errors import FishwheelError
from analysis.core.method import Method, Stage
from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.words import counted, listed
from analysis.salmon import kinds
from analysis.salmon.exploitation import HEAVY_HARVEST, mean_harvest_rate
from analysis.salmon.yearly import recruits
from analysis.study.cautions import Cautions
from analysis.study.guidance.fill_trials import Trial, gaps_in, try_fills, try_totals
from analysis.study.guidance.integrating import several_series
from analysis.study.guidance.uses import Use
from analysis.study.links import Link
from analysis.study.planning.adding import add_step, missing_inputs
from analysis.study.planning.chain import completed
from analysis.study.planning.feeds import METHOD_OF, Feeds
from analysis.study.planning.field_steps import FIRST_STEPS
from analysis.study.planning.pools import poolable
from analysis.study.providers import kind_of
from analysis.study.regions import LEAST_STOCKS, SHARED_FIT
from analysis.study.registry import METHODS
from analysis.study.runner import Outcome, linked_table, table_if_any
from analysis.study.stock import Role, Series
from analysis.study.stock_edits import changed
from analysis.study.study import Study

Addition = Callable[[Study], tuple[Study, str]]
"""Gives the study with the analysis added, and its id."""
_SURVEYS_FOR_A_CURVE, _SEASONS_TO_PROJECT, _LARGE_CV = 3, 6, 0.15
_SHORT_SERIES = 20
_INDEX = "the index"
_REASONS = {
    Role.HARVEST: "Some catches are missing in years that were counted, which leaves those runs unknown.",
    Role.RUNS: "The stock has counts and harvests, and the curve and forecast need them as total runs.",
    Role.BROODS: "The stock has runs and ages, and a curve needs them credited to their brood years.",
    Role.FIT: "The stock has spawners and recruits, and this is the usual first curve.",
    Role.GOAL: "The stock has escapements, and nothing compares them with a goal yet.",
    Role.STATUS: "The stock has escapements, and nothing gives them a status yet.",
    Role.FORECAST: "The stock has enough past returns to learn from, and to test the forecast on.",
}


class Recommendation(NamedTuple):
    method: Method[Any]
    reason: str
    add: Addition | None = None
    """For one that is added with particular tables or settings."""


def recommend(
    study: Study, outcomes: Mapping[str, Outcome], stock: str, stage: Stage, progress: Progress
) -> Recommendation | None:
    """`outcomes` must hold only current ones."""
    of_stock = _Adviser(study, outcomes, stock).ideas(stage, progress) if stock in study.stocks else ()
    ideas = chain(_unread_tables(study), of_stock, _totals(study, progress) if stage is Stage.EXPANSION else ())
    had = {step.method for step in study.steps.values() if step.is_of(stock) or stock in step.pooled}
    for idea in ideas:
        if idea.method.stage is stage and idea.method not in had and not missing_inputs(study, idea.method, stock):
            return idea
    return None


def _unread_tables(study: Study) -> Iterator[Recommendation]:
    for key, data in study.datasets.items():
        table = data.table
        if table.kind not in FIRST_STEPS or study.downstream(key):
            continue
        name, reason = FIRST_STEPS[table.kind][0][0], f"No analysis reads {table.title} yet."
        if table.kind is kinds.SURVEYS and len(table):
            seasons = Counter((row["site"], getattr(row["date"], "year", 0)) for row in table)
            usual = round(statistics.median(seasons.values()))
            name = "area-under-curve" if usual >= _SURVEYS_FOR_A_CURVE else "peak-count"
            reason = f"{table.title} has {counted(usual, 'survey')} in a usual season, and no analysis reads it yet."
        method = METHODS[name]
        links = {need.name: (Link(key),) for need in method.inputs if table.kind in need.kinds}
        yield Recommendation(method, reason, partial(_added, method, {}, links))


def _totals(study: Study, progress: Progress) -> Iterator[Recommendation]:
    """For sites that belong to groups, or to no stock, what is wanted is their total."""
    for key, data in study.datasets.items():
        stages = {study.steps[step].method.stage for step in study.downstream(key)}
        wants_total = Stage.EXPANSION not in stages and (data.table.has("group") or not stages)
        if data.table.kind is kinds.COUNTS and wants_total and (trials := try_totals(data.table, progress)):
            reason = f"It gives a total for the sites of {data.table.title}. {_record(trials)}"
            yield Recommendation(
                trials[0].method, reason, partial(_added, trials[0].method, {}, {"counts": (Link(key),)})
            )


def _in_season(daily: Table) -> Iterator[Recommendation]:
    if (seasons := len({day.year for day in daily["date"] if isinstance(day, date)})) > _SEASONS_TO_PROJECT:
        reason = f"{daily.title} has {seasons} seasons of daily counts, enough to project a run while it is under way."
        yield Recommendation(METHODS["in-season"], reason)


class _Adviser:
    def __init__(self, study: Study, outcomes: Mapping[str, Outcome], stock: str) -> None:
        self._study, self._outcomes, self._stock = study, outcomes, study.stocks[stock]
        self._feeds = Feeds(study, self._stock)

    def ideas(self, stage: Stage, progress: Progress) -> Iterator[Recommendation]:
        """The most pressing first."""
        if stage is Stage.EXPANSION:
            yield from self._fills(progress)
        if stage is Stage.FORECAST and (daily := self._table(self._feeds.inputs(METHODS["in-season"])["daily"])):
            yield from _in_season(daily)
        for role, reason in _REASONS.items():
            if role in self._feeds.parts.roles and role not in self._stock.chain:
                yield Recommendation(METHOD_OF[role], reason, partial(_completed, self._stock.name, role))
        for caution in Cautions(self._study, self._outcomes).of_stock(self._stock.name):
            if (remedy := caution.message.remedy) and remedy.method and caution.message.is_open:
                yield Recommendation(METHODS[remedy.method], caution.message.finding)
        yield from self._beyond_the_curve() if Role.FIT in self._stock.chain else self._without_a_curve()

    def _table(self, links: tuple[Link, ...]) -> Table | None:
        return table_if_any(self._study, self._outcomes, links[0]) if links else None

    def _without_a_curve(self) -> Iterator[Recommendation]:
        if Role.STATUS not in self._stock.chain and (escapements := self._table(self._feeds.escapements)):
            rate = mean_harvest_rate(escapements)
            if rate is None:
                reason = "There are no recruits for a curve. It suits a stock that is lightly fished, if this one is."
                yield Recommendation(METHODS["percentile-goal"], reason)
            elif rate < HEAVY_HARVEST:
                reason = f"There are no recruits for a curve, and the harvest rate of {rate:.0%} is light enough."
                yield Recommendation(METHODS["percentile-goal"], reason)

    def _beyond_the_curve(self) -> Iterator[Recommendation]:
        if reason := several_series(self._feeds):
            yield Recommendation(METHODS["state-space"], reason)
        runs, broods = self._table(self._feeds.runs), self._table(self._feeds.recruits)
        alike = [name for name in poolable(self._study) if self._study.stocks[name].species == self._stock.species]
        if broods and len(alike) >= LEAST_STOCKS and (known := len(recruits(broods))) < _SHORT_SERIES:
            reason = f"The stock has only {counted(known, 'brood')}, and can borrow from {len(alike) - 1} other stocks."
            yield Recommendation(SHARED_FIT, reason)
        cvs = [cv for cv in runs["escapement_cv"] if isinstance(cv, float)] if runs and runs.kind is kinds.RUNS else []
        if cvs and statistics.median(cvs) >= _LARGE_CV and self._feeds.parts.ages:
            reason = f"The escapements have a CV of about {statistics.median(cvs):.0%}, which a simple curve ignores."
            yield Recommendation(METHODS["state-space"], reason)
        cells = [row.cell("spawners") for row in broods or ()] if broods and broods.has("spawners") else []
        if filled := sum(bool(cell.marks) for cell in cells):
            reason = (
                f"The spawners of {counted(filled, 'brood')} are filled or expanded, and the curve takes them as exact."
            )
            yield Recommendation(METHODS["chain-uncertainty"], reason)
        yield Recommendation(METHODS["goal-profiles"], "It turns the stock's Bayesian fit into a goal range.")
        yield Recommendation(METHODS["curve-checks"], "The goal rests on one curve, which has not been checked yet.")
        yield Recommendation(METHODS["bayesian-ricker"], "It gives the chance of a good yield at each escapement.")

    def _fills(self, progress: Progress) -> Iterator[Recommendation]:
        parts = self._feeds.parts
        series = next(iter(parts.counts or parts.indices), None)
        if series is None or self._stock.fill or kind_of(self._study, series.link) is not kinds.COUNTS:
            return
        whole, site = self._table((series.link.whole,)), series.link.narrowing.stock
        sites = whole.distinct("site") if whole else []
        trials = try_fills(whole, site, progress) if whole and site in sites and gaps_in(whole, site) else []
        index = self._by_own_index(progress) if parts.counts and parts.indices else None
        ranked = sorted([*trials, *filter(None, [index])], key=lambda trial: trial.error)
        if not ranked:
            return
        best = ranked[0]
        reason = f"It fills {counted(best.gaps_filled, 'missing year')} from {best.donor}. {_record(ranked)}"
        add = (
            partial(_by_index, self._stock.name) if best is index else partial(_filled, best, self._stock.name, series)
        )
        yield Recommendation(best.method, reason, add)

    def _by_own_index(self, progress: Progress) -> Trial | None:
        """The stock's own aerial or foot surveys, which are often in another table."""
        joined = Feeds(self._study, replace(self._stock, fill=True)).counts_to_join
        links = joined["counts"][0].narrowed(called="Count"), joined["indices"][0].narrowed(called=_INDEX)
        try:
            tables = [table for link in links if (table := linked_table(self._study, self._outcomes, link))]
        except FishwheelError:
            return None
        trials = try_fills(Table.stack(tables), "Count", progress) if len(tables) == 2 else []
        return next((own for own in trials if own.method is METHOD_OF[Role.ESCAPEMENT]), None)


def _record(ranked: list[Trial]) -> str:
    best, *others = ranked
    rivals = (f"{own.error:.0%} by “{own.method.title}”{f' from {own.donor}' if own.donor else ''}" for own in others)
    against = f", against {listed(rivals, most=4)}" if others else ""
    return f"With counted years hidden in turn, it missed them by {best.error:.0%} on average{against}."


def _added(
    method: Method[Any], settings: Mapping[str, Any], links: Mapping[str, tuple[Link, ...]], study: Study
) -> tuple[Study, str]:
    study, step = add_step(study, method, "", settings, links)
    return study, step.id


def _completed(stock: str, role: Role, study: Study) -> tuple[Study, str]:
    study = completed(study)
    return study, study.stocks[stock].chain[role]


def _by_index(name: str, study: Study) -> tuple[Study, str]:
    stock = study.stocks[name]
    study = changed(study, replace(stock, fill=True, settled=stock.settled | {"fill"}))
    return study, study.stocks[name].chain[Role.ESCAPEMENT]


def _filled(trial: Trial, stock: str, series: Series, study: Study) -> tuple[Study, str]:
    """The stock takes the filled series as its escapement."""
    study, key = _added(trial.method, trial.settings, {"counts": (series.link.whole,)}, study)
    link = Link(key, next(iter(trial.method.outputs))).narrowed(stock=series.link.narrowing.stock)
    return Use(stock, series, replace(series, link=link)).applied(study), key
