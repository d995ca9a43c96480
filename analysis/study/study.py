"""A study: imported tables, stocks, and steps that each apply a method to tables or to other steps' results.

A study is immutable. Each change returns a new one that shares whatever did not change, which makes undo a swap
and lets a worker thread read a study while the user edits the next.
"""

import graphlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from analysis.core.errors import FishwheelError
from analysis.core.method import DEFAULT_SEED, Method
from analysis.core.settings import updated
from analysis.core.table import Table
from analysis.core.words import listed, slug, unused
from analysis.importing.source import Source
from analysis.study.baseline import Baseline
from analysis.study.import_record import About, Import
from analysis.study.links import Link
from analysis.study.report_plan import Plan
from analysis.study.stock import Stock


@dataclass(frozen=True)
class Dataset:
    id: str
    table: Table
    stock: str = ""
    """What its sheet or file calls the stock, where no column does."""
    source: Source | None = None
    warnings: tuple[str, ...] = ()
    """What the importer doubted."""
    about: About = field(default_factory=About)
    typed: bool = False
    """Whether it was begun empty in the window."""
    renamed: tuple[tuple[str, str, str], ...] = ()
    """`site` or `fishery`, with its old and new name, for each renaming that a reload must repeat."""


@dataclass(frozen=True)
class Step:
    id: str
    title: str
    method: Method[Any]
    settings: Any
    inputs: Mapping[str, tuple[Link, ...]] = field(default_factory=dict)
    stock: str = ""
    seed: int = DEFAULT_SEED
    own: frozenset[str] = frozenset()
    """The inputs that were chosen for this step, and so do not follow its stock."""

    @property
    def links(self) -> list[Link]:
        return [link for links in self.inputs.values() for link in links]

    @property
    def sources(self) -> list[str]:
        return [link.source for link in self.links]

    @property
    def pooled(self) -> list[str]:
        """The stocks that it fits together."""
        owners = (link.narrowing.owner for link in self.inputs.get("broods", ()) if self.method.pools)
        return list(dict.fromkeys(filter(None, owners)))

    def sources_for(self, stock: str) -> list[str]:
        """A stock rests only lightly on the others in a shared fit, so their tables are not counted as its own."""
        if not (stock and self.method.pools):
            return self.sources
        return [link.source for link in self.links if link.narrowing.owner in ("", stock)]

    def is_of(self, stock: str) -> bool:
        """A step that names no stock serves them all, unless it is of a stock that has no name."""
        return self.stock == stock and bool(stock or self.method.per_stock)

    @property
    def full_title(self) -> str:
        return f"{self.stock}: {self.title}" if self.stock else self.title

    @property
    def shown_settings(self) -> dict[str, str]:
        shown = {item.label: item.show(getattr(self.settings, name)) for name, item in self.method.described.items()}
        return {**shown, "Random seed": str(self.seed)} if self.method.random else shown

    def with_settings(self, changes: Mapping[str, Any]) -> "Step":
        return replace(self, settings=updated(self.settings, changes))


class Whereabouts(NamedTuple):
    """Where else a workbook may be, now that its study has been opened from a file."""

    with_study: Path | None = None
    """Where it is if it was moved or copied with the study."""
    beside: Path | None = None
    """Where it is if the two were mailed, and saved in one folder."""


@dataclass(frozen=True)
class Study:
    title: str = "Untitled study"
    notes: str = ""
    datasets: Mapping[str, Dataset] = field(default_factory=dict)
    steps: Mapping[str, Step] = field(default_factory=dict)
    plan: Plan = field(default_factory=Plan)
    baselines: Mapping[str, Baseline] = field(default_factory=dict)
    stocks: Mapping[str, Stock] = field(default_factory=dict)
    imports: Mapping[str, Import] = field(default_factory=dict)
    accepted: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """The reason for each accepted caution, by its stock and its words."""
    whereabouts: Mapping[str, Whereabouts] = field(default_factory=dict, compare=False)
    """By the path from which each workbook was last read."""

    def stock_title(self, name: str) -> str:
        return name or self.title

    def steps_of(self, stock: str) -> list[Step]:
        return [step for step in self.steps.values() if step.is_of(stock)]

    def with_stock(self, stock: Stock) -> "Study":
        """Its steps are left as they are: `planning.chain.replanned` brings them into line."""
        return replace(self, stocks={**self.stocks, stock.name: stock})

    def step(self, step_id: str) -> Step:
        if step_id not in self.steps:
            known = listed(self.steps, "or", most=40) or "none"
            raise FishwheelError(f"The study has no step “{step_id}”. Its steps: {known}.")
        return self.steps[step_id]

    def new_id(self, name: str) -> str:
        return unused(slug(name), {*self.datasets, *self.steps})

    def title_of(self, source: str) -> str:
        return self.steps[source].full_title if source in self.steps else self.datasets[source].table.title

    def with_dataset(self, dataset: Dataset) -> "Study":
        return replace(self, datasets={**self.datasets, dataset.id: dataset})

    def with_table(self, dataset_id: str, table: Table) -> "Study":
        return self.with_dataset(replace(self.datasets[dataset_id], table=table))

    def with_step(self, step: Step) -> "Study":
        """The study with a step added, or put in place of the one with its id."""
        study = replace(self, steps={**self.steps, step.id: step})
        if step.id in study.upstream(step.sources):
            raise FishwheelError(f"{step.full_title} would feed itself.")
        return study

    def with_settings(self, step_id: str, changes: Mapping[str, Any]) -> "Study":
        return self.with_step(self.step(step_id).with_settings(changes))

    def without(self, source: str) -> "Study":
        """The study less a table or step. Steps that it fed stay, and say what they now lack."""

        def unlinked(step: Step) -> Step:
            inputs = {
                name: tuple(link for link in links if link.source != source) for name, links in step.inputs.items()
            }
            return replace(step, inputs=inputs) if source in step.sources else step

        return replace(
            self,
            datasets={key: dataset for key, dataset in self.datasets.items() if key != source},
            steps={key: unlinked(step) for key, step in self.steps.items() if key != source},
            stocks={name: stock.without(source) for name, stock in self.stocks.items()},
        )

    def order(self, first: Iterable[str] = ()) -> list[Step]:
        """Each step after those that feed it, reaching the steps in `first` as early as possible."""
        try:
            graphlib.TopologicalSorter({key: step.sources for key, step in self.steps.items()}).prepare()
        except graphlib.CycleError as error:
            raise FishwheelError(f"{self.title_of(error.args[1][0])} would feed itself.") from None
        ordered: dict[str, Step] = {}

        def visit(source: str) -> None:
            if source in self.steps and source not in ordered:
                for upstream in self.steps[source].sources:
                    visit(upstream)
                ordered[source] = self.steps[source]

        for source in (*first, *self.steps):
            visit(source)
        return list(ordered.values())

    def upstream(self, steps: Iterable[str], stock: str = "") -> set[str]:
        """These, and every table and step that feeds them. With a stock, a shared fit leads to that one's alone."""
        reached, waiting = set[str](), list(steps)
        while waiting:
            if (source := waiting.pop()) not in reached:
                reached.add(source)
                waiting += self.steps[source].sources_for(stock) if source in self.steps else []
        return reached

    def downstream(self, source: str) -> set[str]:
        """The steps that a change to this table or step makes stale."""
        reached = {source}
        for step in self.order():
            if reached.intersection(step.sources):
                reached.add(step.id)
        return reached - {source}
