"""What a report holds, numbered once for every format."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count

from analysis.core.figure import Figure
from analysis.core.method import Stage
from analysis.core.result import Result
from analysis.core.table import Table
from analysis.core.words import slug
from analysis.study.runner import Outcome, fingerprints
from analysis.study.study import Step, Study


@dataclass(frozen=True)
class Item:
    number: int
    name: str
    """Safe as a file name, and unique in the report."""
    content: Table | Figure

    @property
    def label(self) -> str:
        return f"{'Table' if isinstance(self.content, Table) else 'Figure'} {self.number}"

    @property
    def caption(self) -> str:
        return f"{self.label}.–{(self.content.caption or self.content.title).rstrip('.')}."


@dataclass(frozen=True)
class Section:
    step: Step
    result: Result
    tables: list[Item]
    figures: list[Item]

    @property
    def settings(self) -> list[tuple[str, str]]:
        step = self.step
        shown = [(item.label, item.show(getattr(step.settings, name))) for name, item in step.method.described.items()]
        return [*shown, ("Random seed", str(step.seed))] if step.method.random else shown


@dataclass(frozen=True)
class Report:
    study: Study
    sections: list[Section]

    @property
    def tables(self) -> list[Item]:
        return [item for section in self.sections for item in section.tables]

    @property
    def figures(self) -> list[Item]:
        return [item for section in self.sections for item in section.figures]


def assemble(study: Study, outcomes: Mapping[str, Outcome]) -> Report:
    """Every step's tables and figures, in the order of the work. Each outcome must be current."""
    current, table_numbers, figure_numbers, sections = fingerprints(study), count(1), count(1), []
    for step in sorted(study.steps.values(), key=lambda step: list(Stage).index(step.method.stage)):
        if outcomes[step.id].fingerprint != current[step.id]:
            raise ValueError(f"The outcome of {step.id} is stale")
        result = outcomes[step.id].result
        tables = [Item(next(table_numbers), f"{step.id}_{slug(k)}", t) for k, t in result.shown_tables.items()]
        figures = [Item(next(figure_numbers), f"{step.id}_{slug(k)}", f) for k, f in result.figures.items()]
        sections.append(Section(step, result, tables, figures))
    return Report(study, sections)
