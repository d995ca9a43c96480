"""What a stock hands to each analysis of it. This is the only place where an input is matched to a table."""

from typing import Any

from analysis.core.columns import Kind
from analysis.core.method import Input, Method, Stage
from analysis.salmon.kinds import COUNTS, GOAL_RANGES
from analysis.salmon.narrowing import Narrowing
from analysis.study.links import Link
from analysis.study.planning.parts import Parts
from analysis.study.providers import kind_of
from analysis.study.registry import METHODS
from analysis.study.stock import Part, Role, Series, Stock
from analysis.study.study import Study

Links = tuple[Link, ...]
METHOD_OF = {
    Role.ESCAPEMENT: METHODS["index-calibration"],
    Role.HARVEST: METHODS["harvest-infill"],
    Role.RUNS: METHODS["catch-allocation"],
    Role.BROODS: METHODS["brood-table"],
    Role.FIT: METHODS["ricker"],
    Role.RANGE: METHODS["percentile-goal"],
    Role.GOAL: METHODS["goal-status"],
    Role.STATUS: METHODS["rapid-status"],
    Role.FORECAST: METHODS["forecast"],
}


class Feeds:
    def __init__(self, study: Study, stock: Stock) -> None:
        self.study, self.stock, self.parts = study, stock, Parts(study, stock)

    def inputs(self, method: Method[Any]) -> dict[str, Links]:
        """For a method that takes one stock. An input that the stock cannot supply is empty."""
        found = {need.name: self._feed(method, need) for need in method.inputs}
        return {need.name: tuple(own for own in found[need.name] if self._fits(own, need)) for need in method.inputs}

    def _feed(self, method: Method[Any], need: Input) -> Links:
        is_brood_table, is_forecast = method is METHOD_OF[Role.BROODS], method.stage is Stage.FORECAST
        by_age = self._part(Part.RETURNS)
        match need.name:
            case "broods" if is_forecast:
                return self.returns
            case "broods" if need.optional:  # it only supplies the ages at return
                return self._fitted("broods") or self._step(Role.BROODS, "broods") or by_age
            case "broods":
                return self.recruits
            case "runs" if need.instead and self.describes_river:
                return ()
            case "absolute":
                return tuple(self._of_line(self._named(own)) for own in self.parts.counts if self.describes_river)
            case "harvest" | "harvest_above":
                return self._catches(need.name == "harvest_above") if self.describes_river else ()
            case "runs":
                return (by_age if is_brood_table else ()) or self.runs
            case "ages":
                return () if is_brood_table and by_age else self._part(Part.AGES)
            case "spawners":
                return self._spawners_apart
            case "escapements":
                return self.escapements
            case "counts":
                return tuple(self._of_line(self._named(series)) for series in self.parts.indices)
            case "goal" if is_forecast:
                return self._step(Role.GOAL, "goal") or self._part(Part.GOALS, whole_years=True)
            case "goal":
                return self.suggestion
            case "daily":
                return self._daily or self._made(need.kinds[0], method)
            case "totals":
                return self._part(Part.RUNS)
            case "history":
                return self._part(Part.GOALS, whole_years=True)
            case "covariates":
                return self._part(Part.PREDICTORS, whole_years=True)
            case "published":
                return self._part(Part.PUBLISHED, whole_years=True)
            case "fit":
                fit = self.study.steps.get(self.stock.chain.get(Role.FIT, ""))
                return tuple(Link(fit.id, name) for name in fit.method.outputs) if fit else ()
            case "shared":
                pools = [step for step in self.study.steps.values() if self.stock.name in step.pooled]
                return tuple(Link(step.id, "shared") for step in pools[-1:])
            case "trend":
                return self.rows_in(need.kinds[0])
            case "units":  # a table that lacks the stock is still given, for the analysis to say so
                return self.rows_in(need.kinds[0]) or self._made(need.kinds[0], method)
        return self._made(need.kinds[0], method)

    def rows_in(self, kind: Kind) -> Links:
        """Its rows in the latest table of this kind that has any. One that names no stock must lie beside its data."""
        datasets, aliases = self.study.datasets, self.stock.aliases
        blocks = {datasets[key].about.block for key in self.stock.sources if key in datasets}
        for data in reversed([own for own in datasets.values() if own.table.kind is kind]):
            names = data.table.distinct("stock")
            if ours := [name for name in names if name.casefold() in aliases]:
                return (Link(data.id).narrowed(stock=ours[0], owner=self.stock.name),)
            if not names and (data.about.block in blocks or len(self.study.stocks) == 1):
                return (Link(data.id),)
        return ()

    @property
    def describes_river(self) -> bool:
        """Whether its own counts and catches can go into one fit. A catch that stocks share must be divided first."""
        counted, fisheries = self.stock.playing(Part.ESCAPEMENT), self.parts.fisheries
        unshared = fisheries and not any(own.link.narrowing.mixed for own in fisheries)
        return bool(counted and unshared) and not self.stock.link(Part.RUNS)

    @property
    def site(self) -> str:
        """What the stock is called in its counts, and so in the runs that are made from them."""
        for link in self.counts:
            if link.source in self.study.steps and not self.parts.joins_counts:
                return link.narrowing.stock
        return self.stock.name

    @property
    def counts(self) -> Links:
        if joined := self._step(Role.ESCAPEMENT, "estimates"):
            return joined
        series = (self.parts.counts or self.parts.indices)[:1]
        return tuple(self._of_line(self._as_counts(own.link).narrowed(called=self.stock.name)) for own in series)

    @property
    def is_index(self) -> bool:
        """Whether its escapements, and so its goal or benchmarks, are in the units of a survey."""
        return bool(self.counts) and not self.parts.counts and self.escapements == self.counts

    @property
    def counts_to_join(self) -> dict[str, Links]:
        indices = self.parts.indices if self.stock.fill else []
        return {
            name: tuple(self._of_line(self._named(series)) for series in own)
            for name, own in (("counts", self.parts.counts), ("indices", indices))
        }

    @property
    def runs(self) -> Links:
        if given := self._part(Part.RUNS):
            return given
        return tuple(link.narrowed(stock=self.site) for link in self._step(Role.RUNS, "runs"))

    @property
    def recruits(self) -> Links:
        """The user's own come before any that are rebuilt."""
        for part in (Part.RECRUITS, Part.RETURNS):
            if self.parts.has_spawners(part):
                return self._part(part)
        built = self._step(Role.BROODS, "broods")
        return built or (self.runs if self.parts.ages and not self.stock.link(Part.AGES) else ())

    @property
    def returns(self) -> Links:
        by_age = self._fitted("broods") or self._step(Role.BROODS, "broods") or self._part(Part.RETURNS)
        one_age = self._part(Part.RECRUITS) if self.stock.return_age else ()
        return by_age or self.runs or one_age or self.counts

    @property
    def escapements(self) -> Links:
        """The series that reaches the latest year. Runs come first, since they also give the harvest rate."""
        if fitted := self._fitted("runs"):
            return fitted
        if self.parts.builds_runs and self.runs:
            return self.runs
        options = [
            (self._part(part), self.parts.counted_years(self.stock.link(part)))
            for part in (Part.RUNS, Part.RETURNS, Part.RECRUITS)
        ]
        if self.parts.counts or not any(years for _, years in options):
            options.insert(1, (self.counts, self.parts.count_years))
        known = [(links, years[-1]) for links, years in options if years]
        return max(known, key=lambda option: option[1])[0] if known else ()

    @property
    def suggestion(self) -> Links:
        """The range that is suggested until a goal is adopted. A posterior gives one through its profiles."""
        fit = self.stock.chain.get(Role.FIT)
        standing = [self.study.steps[key] for key in (self.stock.chain.get(Role.RANGE), fit) if key]
        from_fit = [step for step in self.study.steps_of(self.stock.name) if fit in step.sources]
        for step in (*standing, *from_fit):
            if step.method.outputs.get("goal") is GOAL_RANGES and step.method is not METHOD_OF[Role.GOAL]:
                return (Link(step.id, "goal"),)
        return ()

    @property
    def _daily(self) -> Links:
        """The daily counts that its escapement was added up from."""
        for series in self.stock.playing(Part.ESCAPEMENT):
            if (step := self.study.steps.get(series.link.source)) and (links := step.inputs.get("daily")):
                return tuple(link.narrowed(stock=series.link.narrowing.stock) for link in links)
        return ()

    @property
    def _spawners_apart(self) -> Links:
        """For a brood table whose runs or returns come without their escapements."""
        by_age = self.stock.link(Part.RETURNS)
        if self.parts.has_spawners(Part.RETURNS if by_age else Part.RUNS) or (self.parts.builds_runs and not by_age):
            return ()
        if self.parts.counts:
            return self.counts
        return tuple(map(self._as_counts, self._part(Part.RUNS))) if self.parts.has_spawners(Part.RUNS) else ()

    def _made(self, kind: Kind, method: Method[Any]) -> Links:
        """Another analysis's result: that of the one that stands, or else of the stock's latest."""
        steps = [step for step in reversed(self.study.steps_of(self.stock.name)) if step.method is not method]
        steps.sort(key=lambda step: step.id not in self.stock.chain.values())
        made = (Link(step.id, name) for step in steps for name, own in step.method.outputs.items() if own is kind)
        given = [Link(key) for key, data in self.study.datasets.items() if data.table.kind is kind]
        return tuple([*made, *(given if len(given) == 1 else ())][:1])

    def _part(self, part: Part, whole_years: bool = False) -> Links:
        links = (series.link for series in self.stock.playing(part))
        return tuple(links if whole_years else map(self._of_line, links))

    def _step(self, role: Role, output: str) -> Links:
        return (Link(self.stock.chain[role], output),) if role in self.stock.chain else ()

    def _fitted(self, output: str) -> Links:
        """The runs or broods of the fit that stands, if it estimates its own."""
        fit = self.study.steps.get(self.stock.chain.get(Role.FIT, ""))
        return (Link(fit.id, output),) if fit and output in fit.method.outputs else ()

    def _catches(self, above_count: bool) -> Links:
        """Each fishery under a name of its own."""
        names = ["".join(own.link.narrowing.names[:1]) for own in self.parts.fisheries]
        links = []
        for name, series in zip(names, self.parts.fisheries, strict=True):
            if not name or names.count(name) > 1:
                name = ", ".join(filter(None, (name, self.study.title_of(series.link.source))))
            if series.above_count == above_count:
                links.append(self._of_line(series.link.narrowed(called=name, share=series.share)))
        return tuple(links)

    def _of_line(self, link: Link) -> Link:
        return link.narrowed(line=self.stock.line)

    def _as_counts(self, link: Link) -> Link:
        return link if kind_of(self.study, link) is COUNTS else link.narrowed(kind=COUNTS.name)

    def _named(self, series: Series) -> Link:
        """Under a name that tells a weir from an aerial count of the same river."""
        site, title = series.link.narrowing.stock, self.study.title_of(series.link.source)
        alike = [own for own in self.stock.playing(Part.ESCAPEMENT) if own.link.narrowing.stock == site]
        name = site if site and len(alike) == 1 else ", ".join(filter(None, (site, title)))
        return self._as_counts(series.link).narrowed(called=name)

    def _fits(self, link: Link, need: Input) -> bool:
        """A result cannot be turned into another kind, as an imported table can."""
        if link.narrowing.kind and link.source in self.study.datasets:
            return any(kind.name == link.narrowing.kind for kind in need.kinds)
        return kind_of(self.study, link) in need.kinds


def same_data(ours: Links, theirs: Links) -> bool:
    """Whether two inputs read the same rows of one stock, however each names them."""

    def rows(link: Link) -> tuple[Link, Narrowing]:
        return link.whole, link.narrowed(stock="", called="").narrowing

    return list(map(rows, ours)) == list(map(rows, theirs))
