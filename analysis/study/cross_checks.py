"""A stock's tables checked against each other. Each can be sound by itself and still not be of the same fish."""

from collections.abc import Iterator, Mapping

from analysis.core.messages import Message, note, warning
from analysis.core.table import Table
from analysis.core.words import listed, spans
from analysis.salmon import yearly
from analysis.salmon.ages import ages_in
from analysis.salmon.season_kinds import STOCK_SHARES
from analysis.study.choosing.names import species_in
from analysis.study.links import Link
from analysis.study.planning.feeds import Feeds
from analysis.study.providers import data_read
from analysis.study.runner import Outcome, table_if_any
from analysis.study.stock import Part, Role, Stock
from analysis.study.study import Step, Study

_WORTH_SAYING, _WORTH_A_WARNING = 0.005, 0.05
Finding = tuple[Message, str]
"""With the table or step that it is about."""


def pooled_species(study: Study, step: Step, outcomes: Mapping[str, Outcome]) -> list[Message]:
    """A shared fit sees only the stocks' names, and it is the study that knows their species."""
    fitted = outcomes[step.id].result.tables.get("stocks") if step.method.pools and step.id in outcomes else None
    if not fitted:
        return []
    stated = {name: stock.species for name, stock in study.stocks.items()}
    species = {stated.get(name) or species_in(name) for name in fitted["stock"]} - {""}
    text = f"The hierarchical fit pools {listed(sorted(species))}, whose productivities are not alike."
    return [warning(text, "Fit each species by itself.")] if len(species) > 1 else []


class CrossChecks:
    def __init__(self, study: Study, outcomes: Mapping[str, Outcome], stock: Stock) -> None:
        self._study, self._outcomes, self._stock, self._feeds = study, outcomes, stock, Feeds(study, stock)
        runs = self._table(self._feeds.runs)
        self._runs = yearly.runs(runs) if runs else {}

    def findings(self) -> list[Finding]:
        return [
            *self._returns_against_runs(),
            *self._recruits_against_rebuilt(),
            *self._spawners_against_escapements(),
            *self._aged(),
            *self._forecast_year(),
            *self._shares_unread(),
            *self._pooled_with_others(),
            *self._years_without_status(),
        ]

    def _years_without_status(self) -> list[Finding]:
        """The status is taken from the series that reaches the latest year, which may not be the longest."""
        step, table = self._stock.chain.get(self._stock.framework.role), self._table(self._feeds.escapements)
        first = min(yearly.escapements(table), default=0) if table else 0
        earlier = [year for year in self._feeds.parts.escapement_years if year < first]
        if not (step and earlier):
            return []
        source = data_read(self._study, list(self._feeds.escapements))
        text = (
            f"The status leaves out {spans(earlier)}, because it is taken from {source}, which reaches the latest year."
        )
        return [(note(text, "To have every year, press Change beside Escapement and tick both."), step)]

    def _pooled_with_others(self) -> list[Finding]:
        pools = (step for step in self._study.steps.values() if step.method.pools)
        ours = [step for step in pools if self._stock.name in step.pooled]
        return [(own, step.id) for step in ours for own in pooled_species(self._study, step, self._outcomes)]

    def _shares_unread(self) -> list[Finding]:
        study, runs = self._study, self._stock.chain.get(Role.RUNS)
        idle = [
            own.table.title
            for key, own in study.datasets.items()
            if own.table.kind is STOCK_SHARES and not study.downstream(key)
        ]
        text = (
            f"The stock shares in {listed(idle)} are not used, so a mixed catch may be counted whole as this stock's."
        )
        advice = "Import the catch as “Catch by period”, add Stock composition, and choose its result as the harvest."
        return [(warning(text, advice), runs)] if idle and runs else []

    def _table(self, links: tuple[Link | None, ...]) -> Table | None:
        return next((table_if_any(self._study, self._outcomes, link) for link in links if link), None)

    def _name(self, part: Part) -> str:
        return data_read(self._study, [series.link for series in self._stock.playing(part)])

    def _source(self, part: Part) -> str:
        return self._stock.playing(part)[0].link.source

    def _returns_against_runs(self) -> Iterator[Finding]:
        for part in (Part.RETURNS, Part.RECRUITS):
            table = self._table((self._stock.link(part),))
            if not table or not ages_in(table):
                continue
            implied = yearly.runs(table)
            if (gap := yearly.usual_gap(implied, self._runs)) and gap > _WORTH_A_WARNING:
                ratio = yearly.usual_ratio(implied, self._runs)
                text = f"The returns by age in {self._name(part)} usually add to {ratio:.0%} of the run."
                advice = "Check that they are all the ages, and that each row is the year it is read as."
                yield warning(text, advice), self._source(part)
            span = range(min(self._runs, default=0), max(self._runs, default=0))
            if unknown := [year for year in implied if year in span and year not in self._runs]:
                text = (
                    f"The total run is unknown in {spans(unknown)}, but the returns by age include those years. "
                    "They were used as given."
                )
                yield warning(text, "If they are guesses, or count a blank as zero, clear them."), self._source(part)
            last = max([*self._runs, *yearly.escapements(table), *self._feeds.parts.escapement_years], default=9999)
            if len(later := [year for year in implied if year > last]) > 1:
                text = f"{self._name(part)} gives runs for {spans(later)}, though all other data end in {last}."
                yield warning(text, "Check whether its rows are brood years or years of return."), self._source(part)

    def _recruits_against_rebuilt(self) -> Iterator[Finding]:
        built = self._stock.chain.get(Role.BROODS)
        own, rebuilt = (
            self._table((self._stock.link(Part.RECRUITS),)),
            self._table((Link(built, "broods") if built else None,)),
        )
        ratios = yearly.ratios(yearly.recruits(rebuilt), yearly.recruits(own)) if own and rebuilt else {}
        gaps = {year: abs(ratio - 1) for year, ratio in ratios.items()}
        if gaps and max(gaps.values()) > _WORTH_SAYING:
            mean, worst = sum(gaps.values()) / len(gaps), max(gaps, key=gaps.__getitem__)
            text = (
                f"The curve uses your recruits, from {self._name(Part.RECRUITS)}. Those rebuilt from runs and ages "
                f"differ by {mean:.1%} on average, and most in {worst}, by {gaps[worst]:.1%}."
            )
            yield warning(text) if mean > _WORTH_A_WARNING else note(text), self._source(Part.RECRUITS)

    def _spawners_against_escapements(self) -> Iterator[Finding]:
        """A workbook may hold the same fish twice, and a correction may reach only one copy."""
        counts = self._table(self._feeds.escapements)
        for part in (Part.RETURNS, Part.RECRUITS):
            broods = self._table((self._stock.link(part),))
            ratios = yearly.ratios(yearly.escapements(broods), yearly.escapements(counts)) if broods and counts else {}
            differing = [year for year, ratio in ratios.items() if abs(ratio - 1) > _WORTH_A_WARNING]
            if 0 < len(differing) < len(ratios) / 2:  # if most differ, they are different things
                text = (
                    f"The spawners in {self._name(part)} differ in {spans(differing)} from the escapements in "
                    f"{data_read(self._study, list(self._feeds.escapements))}."
                )
                yield warning(text, "If you corrected one of the tables, correct the other too."), self._source(part)

    def _aged(self) -> Iterator[Finding]:
        link = self._stock.link(Part.AGES)
        ages = self._table((link,)) if link and not link.narrowing.kind else None
        aged = yearly.ratios(yearly.numbers(ages, "sample_size"), self._runs) if ages else {}
        if many := [year for year, share in aged.items() if share > 1]:
            text = f"More fish were aged than came back in {spans(many)}, according to {self._name(Part.AGES)}."
            yield (
                warning(text, "Check the units of the runs, and which column is the fish aged."),
                self._source(Part.AGES),
            )

    def _forecast_year(self) -> Iterator[Finding]:
        key = self._stock.chain.get(Role.FORECAST, "")
        year = self._outcomes[key].result.values.get("year") if key in self._outcomes else None
        last = max(self._feeds.parts.escapement_years, default=0)
        if year and year <= last and not self._study.steps[key].settings.year:
            text = f"The forecast is for {year} because runs by age end in {year - 1}. Escapements are known to {last}."
            yield warning(text, "Supply the later harvests and ages for a later forecast."), key
