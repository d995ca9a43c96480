"""A report's parts: each analysis with its account, and whether it is one on which the answers stand."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from analysis.core.method import Stage
from analysis.core.result import Result
from analysis.core.telling import Finding, Telling
from analysis.reporting.overview import data_tables, fits_side_by_side, stock_summary
from analysis.reporting.update import compare
from analysis.salmon.kinds import GOAL_RANGES
from analysis.salmon.results import PROJECTION
from analysis.study.drawn_goal import goal_to_draw, with_goal
from analysis.study.goals import basis_step
from analysis.study.planning.parts import Parts
from analysis.study.runner import Outcome, fingerprints
from analysis.study.stock import Framework, Role
from analysis.study.study import Step, Study

# These hold an underscore, which no step's id can.
SUMMARY, UPDATE, FITS, DATA = "all_stocks", "the_update", "all_fits", "the_data"


@dataclass(frozen=True, eq=False)
class Section:
    key: str
    title: str
    result: Result
    step: Step | None = None
    main: bool = False
    """Whether the default report tells of it. The rest are for the appendices."""

    @property
    def stock(self) -> str:
        return self.step.stock if self.step else ""

    @cached_property
    def telling(self) -> Telling:
        if self.step is None:
            return Telling((), [Finding("", tuple(self.result.shown_tables), tuple(self.result.figures))])
        recipe = self.result.recipe
        return self.step.method.tell(recipe) if recipe else Telling((), ())


def sections_of(study: Study, outcomes: Mapping[str, Outcome]) -> list[Section]:
    """In the order of the text: what stocks share, and then each stock. Every outcome must be current."""
    for key, found in fingerprints(study).items():
        if outcomes[key].fingerprint != found:
            raise ValueError(f"The outcome of {key} is stale")
    sections = [Section(SUMMARY, "All stocks", stock_summary(study, outcomes), main=True)]
    if baseline := study.baselines.get(study.plan.baseline):
        sections.append(Section(UPDATE, f"Since “{baseline.name}”", compare(study, outcomes, baseline), main=True))
    main, places = _main_steps(study), {name: at for at, name in enumerate(study.stocks)}
    steps = sorted(study.order(), key=lambda step: list(Stage).index(step.method.stage))
    for step in sorted(steps, key=lambda step: _place(study, step, places)):
        result = outcomes[step.id].result
        goal = goal_to_draw(study, outcomes, step, result)
        result = replace(result, figures={name: with_goal(own, goal) for name, own in result.figures.items()})
        sections.append(Section(step.id, step.full_title, result, step, step.id in main))
    return [
        *sections,
        Section(FITS, "All fits", fits_side_by_side(study, outcomes)),
        Section(DATA, "Tables as imported", data_tables(study)),
    ]


def _place(study: Study, step: Step, places: Mapping[str, int]) -> int:
    """A shared analysis comes before the stocks, unless it rests on one of them."""
    if step.method.pools:  # the stocks' own results come from it
        return -1
    behind = (study.steps[key] for key in study.upstream([step.id]) if key in study.steps)
    ours = [places[own.stock] for own in behind if own.stock in places and own.is_of(own.stock)]
    return places[step.stock] if step.is_of(step.stock) and step.stock in places else len(places) if ours else -1


def _main_steps(study: Study) -> set[str]:
    """Those that stand for a stock, with their whole-chain intervals, and the first of each sort that no stock has."""
    fits = {stock.chain.get(Role.FIT) for stock in study.stocks.values()}
    main = study.upstream(key for stock in study.stocks.values() for key in Parts(study, stock).standing)
    chained = {key for stock in study.stocks.values() for key in stock.chain.values()}
    main |= study.upstream(step.id for name in study.stocks if (step := basis_step(study, name)))
    from_fits = [step for step in study.steps.values() if step.method.outputs and not fits.isdisjoint(step.sources)]
    rated = {stock.name for stock in study.stocks.values() if stock.framework is Framework.BENCHMARKS}
    main |= {own.id for own in from_fits if not (own.stock in rated and GOAL_RANGES in own.method.outputs.values())}
    main |= study.upstream(key for key, step in study.steps.items() if PROJECTION in step.method.outputs.values())
    for step in (step for step in study.steps.values() if step.id not in chained):
        stands_alone = not step.method.per_stock or not (step.stock in study.stocks and study.stocks[step.stock].chain)
        if stands_alone and not any(_are_rivals(step, study.steps[key]) for key in main if key in study.steps):
            main |= study.upstream([step.id])
    return main


def _are_rivals(one: Step, other: Step) -> bool:
    """Whether they are one method on the same site of the same table."""
    first, subject = one.method.inputs[0].name, one.method.subject
    alike = one.method is other.method and one.inputs.get(first) == other.inputs.get(first)
    return alike and (not subject or getattr(one.settings, subject) == getattr(other.settings, subject))
