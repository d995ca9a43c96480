"""The analyses that a study's tables support, added already wired."""

from typing import Any

from analysis.core.kinds import AGES, BROODS, COUNTS, HARVEST, RUNS, SURVEYS, Kind
from analysis.core.table import Table
from analysis.study.registry import METHODS
from analysis.study.study import Dataset, Link, Step, Study
from analysis.study.wiring import add_step, candidates, missing_inputs, providers, stocks_for


def with_suggestions(study: Study) -> Study:
    """Add each supported analysis that the study does not have yet."""
    planner = _Planner(study)
    planner.expand_surveys()
    planner.reconstruct_runs()
    planner.analyse_stocks()
    return planner.study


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

    def reconstruct_runs(self) -> None:
        if missing_inputs(self.study, METHODS["catch-allocation"]):
            return
        if any(None in data.table["harvest"] for data in self._datasets(HARVEST)):
            self._add("harvest-infill")
        self._add("catch-allocation")

    def analyse_stocks(self) -> None:
        for stock in stocks_for(self.study, METHODS["goal-status"]):
            tables = self._tables_of(stock)
            if any(table.kind in (RUNS, AGES) and table.age_columns for table in tables):
                self._add("brood-table", stock)
            if self._steps("brood-table", stock) or any(table.kind is BROODS for table in tables):
                self._add("forecast", stock)
            if self._steps("brood-table", stock) or any(table.has("spawners") for table in tables):
                self._add("ricker", stock)
                self._add("goal-status", stock)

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
