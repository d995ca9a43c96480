"""The analyses that a study's tables support, added already wired."""

import re
from typing import Any

from analysis.core import kinds
from analysis.core.ages import total_age
from analysis.core.columns import Kind
from analysis.core.kinds import AGES, BROODS, COUNTS, HARVEST, RUNS, RUNS_BY_AGE, SURVEYS
from analysis.core.table import Table
from analysis.study.registry import METHODS
from analysis.study.study import Dataset, Link, Step, Study
from analysis.study.wiring import add_step, candidates, missing_inputs, providers, stocks_for

# The methods to propose for a kind of table, each with the columns that it needs.
_FIRST_STEPS: dict[Kind, list[tuple[str, tuple[str, ...]]]] = {
    SURVEYS: [("peak-count", ()), ("area-under-curve", ())],
    kinds.PERIOD_COUNTS: [("period-expansion", ()), ("season-passage", ())],
    kinds.DAILY_COUNTS: [("season-passage", ())],
    kinds.TAG_RECORDS: [("tag-fates", ())],
    kinds.FISH_SAMPLES: [("selectivity", ())],
    kinds.TAGS: [("mark-recapture", ("recaptured", "examined"))],
    kinds.RECAPTURES: [("stratified-petersen", ())],
    kinds.POSTERIOR: [("goal-profiles", ())],
    kinds.WATERSHEDS: [("habitat-expansion", ("surrogate",))],
}
_ABOVE = re.compile(r"\b(above|upstream)\b", re.IGNORECASE)
_PART_OF_A_STOCK = re.compile(
    r"\b(jacks?|adults?|males?|females?|large|small|wild|hatchery|peak|live|total)\b", re.IGNORECASE
)


def with_suggestions(study: Study, new_tables: set[str] | None = None) -> Study:
    """Add each supported analysis that the study lacks, or only those that `new_tables` make possible."""
    planner = _Planner(study)
    planner.expand_surveys()
    planner.expand_other_counts()
    planner.reconstruct_runs()
    planner.analyse_stocks()
    planned = planner.study
    if new_tables is not None:
        fed = {step for table in new_tables for step in planned.downstream(table)}
        needed = planned.upstream(fed)
        for step in set(planned.steps) - set(study.steps) - needed:
            planned = planned.without(step)
    return planned


class _Planner:
    def __init__(self, study: Study) -> None:
        self.study = study

    def expand_surveys(self) -> None:
        counted = {site: data for data in self._datasets(COUNTS) for site in data.table.distinct("site")}
        surveyed = {
            site: data
            for data in self._datasets(SURVEYS)
            if data.table.has("rating") and data.table.has("reference_to_date")
            for site in data.table.distinct("site")
        }
        reference = next((site for site in surveyed if site in counted), None)
        if reference is None:
            return
        totals = (Link(counted[reference].id),)
        links = {"surveys": (Link(surveyed[reference].id),), "counts": totals}
        self._add("survey-visibility", settings={"site": reference}, links=links)
        for site, data in surveyed.items():
            if site not in counted:
                sites = {"site": site, "reference": reference}
                self._add("survey-expansion", settings=sites, links={"surveys": (Link(data.id),), "counts": totals})
                if set(counted[reference].table.years) - set(data.table.where("site", site).years):
                    self._add("regression-infill", settings=sites)

    def expand_other_counts(self) -> None:
        for data in self.study.datasets.values():
            table, link = data.table, (Link(data.id),)
            if table.kind not in _FIRST_STEPS or self.study.downstream(data.id):
                continue
            for name, needed in _FIRST_STEPS[table.kind]:
                method = METHODS[name]
                wanted = all(table.has(column) for column in needed) and not missing_inputs(self.study, method)
                if wanted and (name != "area-under-curve" or self._datasets(kinds.STREAM_LIFE)):
                    taking = next((need.name for need in method.inputs if table.kind in need.kinds), "")
                    self.study, _ = add_step(self.study, method, links={taking: link} if taking else {})

    def reconstruct_runs(self) -> None:
        """Only where it is plain which counts a harvest came from: a guess here would look like a result."""
        harvests, counts = self._datasets(HARVEST), self._datasets(COUNTS)
        if self._datasets(kinds.RUN_ESTIMATES) and sum(len(data.table.distinct("site")) for data in counts) > 1:
            self._add("multi-index-run")
        for harvest in harvests:
            beside = [data for data in counts if data.source and data.source == harvest.source]
            ours = beside or (counts if len(harvests) == 1 else [])
            has_runs = any(
                data.source and data.source == harvest.source and data.table.has("escapement")
                for data in self._datasets(RUNS)
            )
            if not ours or has_runs or not _are_stocks(ours) or self.study.downstream(harvest.id):
                continue
            links = {"counts": (Link(beside[0].id),)} if beside else {}
            links["harvest"] = (Link(harvest.id),)
            if None in harvest.table["harvest"]:
                self.study, step = add_step(self.study, METHODS["harvest-infill"], links={"harvest": links["harvest"]})
                links["harvest"] = (Link(step.id, "harvest"),)
            above = {name: 1 for name in harvest.table.distinct("fishery") if _ABOVE.search(name)}
            self.study, _ = add_step(self.study, METHODS["catch-allocation"], "", {"above_count": above}, links)

    def analyse_stocks(self) -> None:
        for stock in stocks_for(self.study, METHODS["ricker"]):
            tables = self._tables_of(stock)
            by_age = any(table.kind in (BROODS, RUNS_BY_AGE) and table.age_columns for table in tables)
            aged = [table for table in tables if table.kind in (RUNS, AGES) and table.age_columns]
            # With several sets of samples, which of them stands for the run is the biologist's choice.
            if not by_age and len(aged) == 1 and all(total_age(age) for age in aged[0].age_columns):
                self._add("brood-table", stock)
            built = self._steps("brood-table", stock)
            if built or any(t.has("spawners") or (t.kind is RUNS_BY_AGE and t.has("escapement")) for t in tables):
                self._add("ricker", stock)
                self._add("goal-status", stock)
            if built or by_age:
                self._add("forecast", stock)

    def _datasets(self, kind: Kind) -> list[Dataset]:
        return [data for data in self.study.datasets.values() if data.table.kind is kind]

    def _tables_of(self, stock: str) -> list[Table]:
        available = providers(self.study)
        needs = (*METHODS["brood-table"].inputs, *METHODS["ricker"].inputs)
        sources = {provider.link.source for need in needs for provider in candidates(available, need, stock)}
        return [data.table for key, data in self.study.datasets.items() if key in sources]

    def _steps(self, name: str, stock: str) -> list[Step]:
        return [step for step in self.study.steps.values() if step.method.name == name and step.stock == stock]

    def _add(self, name: str, stock: str = "", settings: dict[str, Any] | None = None, **wiring: Any) -> None:
        site = (settings or {}).get("site")
        present = any(site is None or step.settings.site == site for step in self._steps(name, stock))
        if not present and not missing_inputs(self.study, METHODS[name], stock):
            self.study, _ = add_step(self.study, METHODS[name], stock, settings, **wiring)


def _are_stocks(counts: list[Dataset]) -> bool:
    """Whether each site is a whole stock of its own, and not an index or another count of the same fish."""
    sites = [site for data in counts for site in data.table.distinct("site") or [""]]
    methods = {method for data in counts for method in data.table.distinct("method")}
    indices = methods & {"aerial", "foot", "ground", "boat", "helicopter", "snorkel"}
    return (
        not indices
        and len(methods) <= 1
        and len(set(sites)) == len(sites)
        and not any(map(_PART_OF_A_STOCK.search, sites))
    )
