"""What a stock's parts amount to: which analyses they support, and what is lacking for the rest."""

from functools import cached_property
from statistics import fmean

from analysis.core.table import Table
from analysis.core.words import counted, spans
from analysis.salmon.ages import ages_in, total_age
from analysis.salmon.exploitation import HEAVY_HARVEST, mean_harvest_rate
from analysis.salmon.kinds import RUNS
from analysis.salmon.narrowing import in_line
from analysis.salmon.yearly import catches, escapements, recruits, runs
from analysis.study.links import Link
from analysis.study.providers import imported, kind_of, years_behind
from analysis.study.stock import Framework, Part, Role, Series, Stock
from analysis.study.study import Study

LEAST_YEARS = 5
_STALE_YEARS = 10


class Parts:
    def __init__(self, study: Study, stock: Stock) -> None:
        self.study, self.stock = study, stock
        self.counts = [series for series in stock.playing(Part.ESCAPEMENT) if not series.index]
        self.indices = [series for series in stock.playing(Part.ESCAPEMENT) if series.index]
        self.fisheries = stock.playing(Part.HARVEST)
        self._tables: dict[Link, Table | None] = {}

    def table(self, link: Link | None) -> Table | None:
        if link and link not in self._tables:
            self._tables[link] = imported(self.study, link)
        return self._tables[link] if link else None

    def counted_years(self, link: Link | None) -> list[int]:
        """Those with an escapement."""
        table = self.table(link)
        years = escapements(table) if table is not None else years_behind(self.study, link) if link else ()
        return [year for year in sorted(years) if in_line(year, self.stock.line)]

    @cached_property
    def count_years(self) -> list[int]:
        used = [*self.counts, *self.indices] if self.stock.fill else self.counts or self.indices[:1]
        return sorted({year for series in used for year in self.counted_years(series.link)})

    @cached_property
    def run_years(self) -> list[int]:
        if self.builds_runs:
            caught = {year for series in self.fisheries for year in self._caught(series)}
            return [year for year in self.count_years if year in caught]
        return self._run_years(self.stock.link(Part.RUNS))

    @property
    def joins_counts(self) -> bool:
        return len(self.counts) > 1 or bool(self.counts and self.indices and self.stock.fill)

    @property
    def builds_runs(self) -> bool:
        return bool(self.counts and self.fisheries) and not self.stock.link(Part.RUNS)

    @property
    def fitted_whole(self) -> bool:
        """Whether the fit that stands reads the counts and catches themselves, and so fills their gaps."""
        fit = self.study.steps.get(self.stock.chain.get(Role.FIT, ""))
        return bool(fit and "runs" in fit.method.outputs and not fit.inputs.get("runs"))

    @property
    def standing(self) -> list[str]:
        """The steps of its chain, less those that a fit of the counts and catches has made needless."""
        idle = (Role.ESCAPEMENT, Role.HARVEST, Role.RUNS, Role.BROODS) if self.fitted_whole else ()
        return [key for role, key in self.stock.chain.items() if role not in idle]

    @property
    def has_runs(self) -> bool:
        link = self.stock.link(Part.RUNS)
        return self.builds_runs or bool(link and kind_of(self.study, link) is RUNS)

    @property
    def fills_harvest(self) -> bool:
        """Only a gap in a year that was counted needs filling."""
        tables = (self.table(series.link) for series in self.fisheries)
        gaps = {row["year"] for table in tables for row in table or () if row["harvest"] is None}
        return self.builds_runs and not gaps.isdisjoint(self.count_years)

    @cached_property
    def ages(self) -> Table | None:
        """The samples that split the run."""
        tables = (self.table(self.stock.link(part)) for part in (Part.AGES, Part.RUNS))
        return next((table for table in tables if table and ages_in(table)), None)

    @property
    def has_ages(self) -> bool:
        return all(map(total_age, ages_in(self.ages))) if self.ages else bool(self.stock.return_age)

    def has_spawners(self, part: Part) -> bool:
        return bool(self.counted_years(self.stock.link(part)))

    @property
    def builds_broods(self) -> bool:
        if self.stock.link(Part.RETURNS):
            return not self.has_spawners(Part.RETURNS) and not self.stock.link(Part.RECRUITS) and self._has_escapement
        return self.has_runs and self.has_ages

    @property
    def has_recruits(self) -> bool:
        given = self.has_spawners(Part.RECRUITS) or self.has_spawners(Part.RETURNS)
        return given or (self.builds_broods and len(self.rebuilt_broods) >= LEAST_YEARS)

    @cached_property
    def rebuilt_broods(self) -> list[int]:
        """The years whose spawners are known, and whose offspring have come back at all but the oldest age."""
        by_age = self.table(self.stock.link(Part.RETURNS))
        spawned = [*self.count_years] * bool(self.counts) or self.counted_years(self.stock.link(Part.RUNS))
        if by_age:
            return sorted(set(spawned) & set(recruits(by_age)))
        ages = ages_in(self.ages) if self.ages else []
        lags = sorted({total_age(age) or 0 for age in ages if self.ages and self.ages.has(age)})
        needed, known = lags[:-1] or lags or [self.stock.return_age or 0], set(self.run_years)
        return [year for year in spawned if all(year + lag in known for lag in needed)]

    @cached_property
    def escapement_years(self) -> list[int]:
        ready = (self.counted_years(self.stock.link(part)) for part in (Part.RUNS, Part.RETURNS, Part.RECRUITS))
        return sorted({*self.count_years, *(year for years in ready for year in years)})

    @property
    def forecasts_escapement(self) -> bool:
        """With ages but no harvest, the stock is plainly being followed from year to year."""
        return bool(self.counts and self.ages) and not self.has_runs and len(self.count_years) >= LEAST_YEARS

    @cached_property
    def ended_in(self) -> int | None:
        """The last run of a stock that stops long before the others in its table, such as a closed hatchery site."""
        link = self.stock.link(Part.RETURNS) or self.stock.link(Part.RUNS)
        years = self._run_years(link) if link and link.narrowing.stock and link.source in self.study.datasets else []
        if not link or not years:
            return None
        others = self.study.datasets[link.source].table.years
        return years[-1] if years[-1] + _STALE_YEARS < others[-1] else None

    @property
    def can_forecast(self) -> bool:
        if self.stock.link(Part.RETURNS):
            return not self.ended_in
        if self.stock.link(Part.RECRUITS) and self.stock.return_age:
            return True
        return (len(self.run_years) >= LEAST_YEARS and not self.ended_in) or self.forecasts_escapement

    @property
    def is_fished_hard(self) -> bool:
        """As far as its imported tables show. A catch that is shared with other stocks is not counted."""
        ready = (self.table(self.stock.link(part)) for part in (Part.RUNS, Part.RETURNS, Part.RECRUITS))
        rates = [rate for table in ready if table and (rate := mean_harvest_rate(table)) is not None]
        if not rates and self.builds_runs and (counts := self.table(self.counts[0].link)):
            own = [(it.share, self.table(it.link)) for it in self.fisheries if not it.link.narrowing.mixed]
            fisheries = [(share, catches(table)) for share, table in own if table]
            spawned = {year: fish for year, fish in escapements(counts).items() if fish and year in self.run_years}
            caught = {year: sum(share * fish.get(year, 0) for share, fish in fisheries) for year in spawned}
            rates = [fmean(caught[year] / (caught[year] + spawned[year]) for year in spawned)] if spawned else []
        return bool(rates) and rates[0] >= HEAVY_HARVEST

    @cached_property
    def roles(self) -> set[Role]:
        counted_enough = len(self.escapement_years) >= LEAST_YEARS
        wanted = {
            Role.ESCAPEMENT: self.joins_counts,
            Role.HARVEST: self.fills_harvest,
            Role.RUNS: self.builds_runs,
            Role.BROODS: self.builds_broods,
            Role.FIT: self.has_recruits,
            Role.RANGE: counted_enough and not self.has_recruits and not self.is_fished_hard,
            Role.GOAL: counted_enough or self.has_recruits or bool(self.escapement_years and self._has(Part.GOALS)),
            Role.FORECAST: self.can_forecast,
        }
        if self.stock.framework is Framework.BENCHMARKS:
            wanted |= {Role.RANGE: False, Role.GOAL: False, Role.STATUS: bool(self.escapement_years)}
        return {role for role, needed in wanted.items() if needed}

    def lacking(self) -> dict[Part, str]:
        """For each part that would take the stock further, what to supply and what it would give."""
        needs: dict[Part, str] = {}
        by_age, any_runs = self._has(Part.RETURNS), self.builds_runs or self._has(Part.RUNS)
        if not self.has_recruits:
            if not self._has_escapement:
                what = "a count of all the spawners, since an index sees only some" if self.indices else "escapements"
                needs[Part.ESCAPEMENT] = f"A curve needs {what}."
            if not by_age and not self.has_runs:
                needs[Part.HARVEST] = "A curve needs this stock's harvest or total run, with 0 where none were caught."
            if not by_age and not self.has_ages:
                pooled = "single ages, and some here are pooled" if self.ages else "ages, or the one age of return"
                needs[Part.AGES] = f"A curve needs {pooled}."
            if self.builds_broods and not needs:
                had = f"only {spans(self.rebuilt_broods)} can be" if self.rebuilt_broods else "none can be"
                needs[Part.RECRUITS] = f"A curve needs {LEAST_YEARS} complete broods, and {had} built from these years."
        if self.ended_in:
            needs[Part.RUNS] = f"A forecast needs recent runs, and these end in {self.ended_in}."
        elif not self.can_forecast and any_runs:
            known = f"has only {spans(self.run_years)}" if self.run_years else "no year has both escapement and harvest"
            needs[Part.RUNS] = f"A forecast needs {LEAST_YEARS} total runs, and {known}."
        elif not self.can_forecast:
            needs[Part.RUNS] = "A forecast needs total runs: escapement with harvest, or returns by age."
        if self.escapement_years and self.stock.framework.role not in self.roles:
            years = counted(len(self.escapement_years), "year")
            needs.setdefault(Part.ESCAPEMENT, f"A goal needs {LEAST_YEARS} years of escapement, and has {years}.")
        return needs

    @property
    def _has_escapement(self) -> bool:
        return bool(self.counts) or self.has_spawners(Part.RUNS)

    def _has(self, part: Part) -> bool:
        return self.stock.link(part) is not None

    def _caught(self, series: Series) -> list[int]:
        table = self.table(series.link)
        return years_behind(self.study, series.link) if table is None else list(catches(table))

    def _run_years(self, link: Link | None) -> list[int]:
        table = self.table(link)
        years = runs(table) if table is not None else years_behind(self.study, link) if link else ()
        return [year for year in sorted(years) if in_line(year, self.stock.line)]
