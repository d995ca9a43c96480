"""Running a study's stale steps.

A step's fingerprint covers its method, settings, stock, seed and the fingerprints of all that feeds it. An outcome
is kept under that fingerprint, so a step is stale exactly when none is found, and an outcome can never be shown
for inputs other than its own.
"""

import hashlib
import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from analysis.core.errors import Cancelled, ChoiceNeeded, FishwheelError
from analysis.core.fields import Name
from analysis.core.messages import Choice, Message
from analysis.core.method import Given, Goal
from analysis.core.progress import Progress
from analysis.core.result import Result
from analysis.core.settings import settings_to_json
from analysis.core.table import Table
from analysis.salmon.vetting import vetted
from analysis.study.baseline import Baseline, kept_step
from analysis.study.goals import goal_of
from analysis.study.links import Link
from analysis.study.providers import data_read
from analysis.study.study import Step, Study

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    """A step's result. That of a failed step holds only the reason."""

    fingerprint: str
    result: Result
    blocked: bool = False
    """Whether it failed only because a step that feeds it did."""

    @property
    def awaits_choice(self) -> bool:
        """Whether all that stops it, or the step that feeds it, is a setting still to be given."""
        return any(message.awaits for message in self.result.messages)

    @property
    def error(self) -> str:
        return next((message.text for message in self.result.messages if message.level == "error"), "")


def fingerprints(study: Study) -> dict[str, str]:
    found = {key: str(dataset.table.serial) for key, dataset in study.datasets.items()}
    for step in study.order():
        inputs = sorted(
            (name, [(found[link.source], link.output, link.narrowing or None) for link in links])
            for name, links in step.inputs.items()
            if links
        )
        described = repr((step.method.name, step.settings, step.stock, step.seed, inputs, _goal_drawn(study, step)))
        found[step.id] = hashlib.sha256(described.encode()).hexdigest()
    return {key: found[key] for key in study.steps}


def run_steps(
    study: Study,
    known: Mapping[str, Outcome],
    progress: Progress,
    first: Iterable[str] = (),
    starting: Callable[[Step], None] = lambda step: None,
) -> Iterator[tuple[Step, Outcome]]:
    """Each step with its outcome, running only those whose fingerprint is not in `known`."""
    prints, outcomes = fingerprints(study), dict[str, Outcome]()
    for step in study.order(first):
        outcome = known.get(prints[step.id])
        if outcome is None:
            starting(step)
            outcome = _run(study, step, outcomes, prints[step.id], progress)
        outcomes[step.id] = outcome
        yield step, outcome


def run_study(study: Study, progress: Progress | None = None) -> dict[str, Outcome]:
    return {step.id: outcome for step, outcome in run_steps(study, {}, progress or Progress())}


def with_baseline(study: Study, outcomes: Mapping[str, Outcome], name: str) -> Study:
    """The study with its results, which must be current, kept under a name and chosen for comparison."""
    if any(key not in outcomes or outcomes[key].fingerprint != found for key, found in fingerprints(study).items()):
        raise FishwheelError("Results that are out of date cannot be kept as a baseline.")
    steps = {
        key: kept_step(s.full_title, s.shown_settings, outcomes[key].result, s.method.compared_figures)
        for key, s in study.steps.items()
    }
    baseline = Baseline(name, {key: dataset.table for key, dataset in study.datasets.items()}, steps)
    return replace(study, baselines={**study.baselines, name: baseline}, plan=replace(study.plan, baseline=name))


def linked_table(study: Study, outcomes: Mapping[str, Outcome], link: Link) -> Table | None:
    if link.source in study.datasets:
        return vetted(link.narrowing.apply(study.datasets[link.source].table))
    whole = outcomes[link.source].result.tables.get(link.output) if link.source in outcomes else None
    return None if whole is None else link.narrowing.apply(whole)


def table_if_any(study: Study, outcomes: Mapping[str, Outcome], link: Link) -> Table | None:
    """For display, where a table with no rows of the stock is no error."""
    try:
        return linked_table(study, outcomes, link)
    except FishwheelError:
        return None


def _goal_drawn(study: Study, step: Step) -> Goal | None:
    return goal_of(study, step.stock) if step.method.draws_goal else None


def _choice(step: Step, tables: Given, needed: ChoiceNeeded) -> Choice | None:
    if needed.setting:
        return Choice(needed.setting) if needed.setting in step.method.described else None
    for name, setting in step.method.described.items():
        if isinstance(field := setting.field, Name) and needed.options:
            names = {own for table in tables.get(field.input, ()) for own in table.distinct(field.column)}
            if names.issuperset(needed.options) and getattr(step.settings, name) not in names:
                return Choice(name, needed.options)
    return None


def _run(study: Study, step: Step, outcomes: Mapping[str, Outcome], fingerprint: str, progress: Progress) -> Outcome:
    def failed(text: str, read: str = "", blocked: bool = False, awaits: Choice | None = None) -> Outcome:
        settings = settings_to_json(step.settings)
        result = Result(
            messages=[Message("error", text, read, awaits=awaits)], method=step.method.name, settings=settings
        )
        return Outcome(fingerprint, result, blocked)

    needed = (
        link.source for need in step.method.inputs if not need.dispensable for link in step.inputs.get(need.name, ())
    )
    for source in needed:
        if source in outcomes and (upstream := outcomes[source]).error:
            # Every step down the chain names the first cause, which is what has to be put right.
            cause = f"Waiting for {study.steps[source].full_title}. {upstream.error}"
            awaits = Choice("") if upstream.awaits_choice else None
            return failed(upstream.error if upstream.blocked else cause, blocked=True, awaits=awaits)
    tables: dict[str, list[Table]] = {}
    try:
        tables = {
            name: [table for link in links if (table := linked_table(study, outcomes, link)) is not None]
            for name, links in step.inputs.items()
        }
        lost = [name for name, links in step.inputs.items() if links and not tables[name]]
        goal = _goal_drawn(study, step)
        result = step.method.run(
            tables, step.settings, stock=step.stock, seed=step.seed, progress=progress, goal=goal, failed=lost
        )
    except FishwheelError as error:
        awaits = _choice(step, tables, error) if isinstance(error, ChoiceNeeded) else None
        return failed(str(error), f"Data: {data_read(study, step.links)}." * bool(step.links), awaits=awaits)
    except Cancelled:
        raise
    except Exception as error:  # a fault in one method must leave the rest of the study working
        _log.exception("%s failed", step.method.name)
        return failed(f"Fishwheel failed here, through no fault of the data ({type(error).__name__}: {error}).")
    return Outcome(fingerprint, result)
