"""A method: a pure function from tables and settings to a result, with what it needs declared beside it."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from analysis.core.cautions import each_once, inherited, passed_on
from analysis.core.checks import require_sound
from analysis.core.columns import Kind
from analysis.core.errors import ChoiceNeeded, FishwheelError
from analysis.core.fields import Number
from analysis.core.messages import Message, note, set_to, warning
from analysis.core.progress import Progress
from analysis.core.result import Result
from analysis.core.settings import Setting, describe, settings_to_json, updated
from analysis.core.subjects import of_stock, stock_column
from analysis.core.table import Table
from analysis.core.telling import Telling
from analysis.core.words import listed
from analysis.core.workings import Workings

S = TypeVar("S")
Tables = Mapping[str, Table]
Given = Mapping[str, Sequence[Table]]
"""By input, the tables as they were handed to a method."""
DEFAULT_SEED = 1


class Stage(Enum):
    """The part of the work, and so the tab, that a method belongs to."""

    EXPANSION = "Survey Expansion"
    RECONSTRUCTION = "Run Reconstruction"
    STOCK_RECRUIT = "Stock-Recruit"
    FORECAST = "Forecast"


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    kinds: tuple[Kind, ...]
    """The kinds it accepts, best first."""
    optional: bool = False
    many: bool = False
    """Whether several tables may be stacked into it."""
    shared: bool = False
    """Whether a method that takes one stock at a time still gets all of it, to pick from by name."""
    automatic: bool = True
    """False for one that takes a table only when a stock or the user says so."""
    dispensable: bool = False
    """Whether the method goes on without it when the analysis that makes it has failed."""
    instead: tuple[str, ...] = ()
    """Other inputs, any of which can stand in for it."""

    def is_required(self, supplied: Container[str]) -> bool:
        return not self.optional and not any(name in supplied for name in self.instead)

    @property
    def needs(self) -> str:
        return listed((kind.title.lower() for kind in self.kinds), "or")


class Goal(NamedTuple):
    lower: float
    upper: float | None


@dataclass(frozen=True)
class Context:
    """What a method has besides its tables and settings."""

    stock: str
    rng: np.random.Generator
    progress: Progress
    goal: Goal | None = None
    """The stock's adopted goal, for a method that draws it."""
    failed: Container[str] = ()
    """The dispensable inputs that are missing because the analysis that makes them has failed."""


class Unsound(NamedTuple):
    """A setting's value that was once its default, and that a saved study may therefore hold."""

    setting: str
    value: Any
    why: str
    local: bool = False
    """Whether it spoils only this result's own interval, on which no later analysis rests."""


def _unchanged(recipe: "Recipe", given: Given) -> Given:
    return given


@dataclass(frozen=True, eq=False)
class Method(Generic[S]):
    name: str
    title: str
    summary: str
    stage: Stage
    function: Callable[[Tables, S, Context], Result]
    settings_type: type[S]
    inputs: tuple[Input, ...]
    outputs: Mapping[str, Kind] = field(default_factory=dict)
    """The result tables that later steps can read."""
    _: KW_ONLY
    question: str
    """What a biologist would ask that it answers."""
    topic: str
    """A report's heading for it, such as “Spawner-recruit analysis”."""
    tell: Callable[["Recipe"], Telling]
    """Its part of a report's Methods and Results, true for the settings and the outcome."""
    error_rule: Callable[[Any, "Recipe", Table], Any] | None = None
    """How whole-chain uncertainty redraws an output of annual numbers, given the `Chain`."""
    kept_in_step: Callable[["Recipe", Given], Given] = _unchanged
    """Its inputs made to agree with each other again, after a sensitivity analysis has scaled one."""
    compared_figures: tuple[str, ...] = ()
    """Those that a yearly update draws over last year's."""
    explain: Callable[["Recipe"], Workings] | None = None
    """For “Where did this come from?”: the data that it used, and the formulas of its main values."""
    format_1_settings: Mapping[str, Any] = field(default_factory=dict)
    """What it always did in a study of the first file format, and now has a setting for."""
    unsound: tuple[Unsound, ...] = ()
    """With one of these, the result says what today's default would give, and offers it."""
    per_stock: bool = False
    """Whether it takes one stock at a time."""
    takes_all: bool = False
    """Whether one that is `per_stock` takes every stock in its table when none is named."""
    pools: bool = False
    """Whether it fits several of a study's stocks together, each through a link that names its owner."""
    subject: str = ""
    """The setting that names the one site its outputs cover, if they do not cover all of its first input."""
    subject_column: str = ""
    """Or the column of that input whose values become the sites of its outputs."""
    whole_stock: bool = False
    """Whether its outputs are of one stock, made from all the sites of its first input."""
    draws_goal: bool = False
    """Whether it shows the stock's adopted goal, and so must run again when that changes."""
    random: bool = False

    @cached_property
    def described(self) -> dict[str, Setting]:
        return describe(self.settings_type)

    def settings(self, changes: Mapping[str, Any] | None = None) -> S:
        return updated(self.settings_type(), changes or {})

    def run(
        self,
        tables: Given,
        settings: S,
        *,
        stock: str = "",
        seed: int = DEFAULT_SEED,
        progress: Progress | None = None,
        goal: Goal | None = None,
        failed: Iterable[str] = (),
    ) -> Result:
        """Check the tables, keep the stock's rows, put them in a fixed order, and call the function."""
        progress = progress or Progress()
        progress.update(0)
        ready, lacking = {}, set(failed)
        for needed in self.inputs:
            if needed.dispensable and tables.get(needed.name) and not any(tables[needed.name]):
                lacking.add(needed.name)
            elif tables.get(needed.name):
                ready[needed.name] = _checked(needed, tables[needed.name])
            elif needed.is_required([name for name, own in tables.items() if own]):
                raise FishwheelError(f"{self.title} needs a table of {needed.needs}.")
        first = next((ready[own.name] for own in self.inputs if own.name in ready and not own.shared), None)
        of_all = self.takes_all and not stock and first and len(first.distinct(stock_column(first))) > 1
        if self.per_stock and first and not of_all:
            stock = stock or _only_stock(first)
            for needed in self.inputs:
                table = ready.get(needed.name)
                if table and not needed.shared and not (table.narrowing and table.narrowing.stock):
                    ready[needed.name] = of_stock(table, stock)

        def result_with(chosen: S, share: Progress) -> Result:
            return self.function(ready, chosen, Context(stock, np.random.default_rng(seed), share, goal, lacking))

        if unsound := [own for own in self.unsound if self._holds(settings, own)]:
            result = result_with(settings, progress.part(0, 0.5))
            advice = self._sounder(unsound, result, settings, lambda sound: result_with(sound, progress.part(0.5, 1)))
            result = replace(result, messages=[*advice, *result.messages])
        else:
            result = result_with(settings, progress)
        progress.update(1)
        result = self._with_cautions(result, ready, tables)
        inputs = tuple(table for needed in self.inputs for table in tables.get(needed.name, ()))
        recipe = Recipe(self, settings, stock, seed, tables, ready, result)
        made = {
            name: replace(table, made_from=inputs, recipe=recipe, output=name, whole=None, narrowing=None)
            for name, table in result.tables.items()
        }
        return replace(result, tables=made, method=self.name, settings=settings_to_json(settings))

    def _holds(self, settings: S, unsound: Unsound) -> bool:
        return getattr(settings, unsound.setting) == unsound.value and self.described[unsound.setting].applies(settings)

    def _sounder(
        self, unsound: list[Unsound], result: Result, settings: S, result_with: Callable[[S], Result]
    ) -> list[Message]:
        """What today's defaults would give, if that is any different."""
        defaults = {own.setting: self.described[own.setting].default for own in unsound}
        try:
            sound = result_with(updated(settings, defaults))
        except FishwheelError:
            return []
        changed = [line for line in sound.headlines if line not in result.headlines]
        if not changed:
            return []
        items = [self.described[name] for name in defaults]
        choice = listed(f"“{item.label}” set to “{item.show(item.default)}”" for item in items)
        gives = "; ".join(f"{line.label} {line.text}" + f" ({line.detail})" * bool(line.detail) for line in changed[:2])
        finding = f"{' '.join(own.why for own in unsound)} With {choice}, the result is: {gives}."
        return [warning(finding, remedy=set_to("Use that", **defaults), local=all(own.local for own in unsound))]

    def _with_cautions(self, result: Result, ready: Tables, given: Given) -> Result:
        """It names what it did not use, inherits the cautions on the rest, and hands all of them to its tables."""
        idle = [
            note(f"{listed(own.title or own.kind.title for own in given[name])} had no part in this. {why}")
            for name, why in result.unused.items()
            if name in ready and why
        ]
        used = [name for name in ready if name not in result.unused]
        # A method may find again what was found before it. The caution still belongs where it began.
        earlier = inherited(ready, used)
        began = {message.finding for message in earlier}
        messages = [*(own for own in (*result.messages, *idle) if own.finding not in began), *earlier]
        cautions = passed_on(each_once(messages), self.title)
        tables = {
            name: replace(
                table, cautions=tuple(inherited(ready, result.rests_on[name])) if name in result.rests_on else cautions
            )
            for name, table in result.tables.items()
        }
        return replace(result, messages=messages, tables=tables)


@dataclass(frozen=True, eq=False)
class Recipe:
    """One run of a method. Each table that it made holds this, so a later method can look back through the chain."""

    method: Method[Any]
    settings: Any
    stock: str
    seed: int
    given: Given
    read: Tables
    """The given tables as the function saw them: stacked, sorted and of one stock."""
    result: Result

    @cached_property
    def workings(self) -> Workings | None:
        return self.method.explain(self) if self.method.explain else None

    @property
    def corrected(self) -> bool:
        """Whether its curve has the lognormal correction. One stock's part of a shared fit is as that fit chose."""
        if shared := self.read.get("shared"):
            return recipe_of(shared).corrected
        return bool(getattr(self.settings, "bias_correction", False))

    def run_again(self, given: Given, settings: Any = None) -> Result:
        """For point estimates only, so any bootstrap is cut to its least."""
        settings = settings or self.settings
        if (draws := self.method.described.get("draws")) and isinstance(draws.field, Number):
            settings = updated(settings, {"draws": draws.field.minimum})
        return self.method.run(given, settings, stock=self.stock, seed=self.seed)


def choose(table: Table, column: str, name: str, role: str) -> tuple[str, Table]:
    """The rows of one site or fishery: the one named, or the only one there is."""
    names = table.distinct(column)
    if not name and len(set(table[column])) <= 1:
        return "".join(names), table
    if name not in names:
        problem = f"There is no {column} “{name}” in the {table.kind.title.lower()}. " if name else ""
        options = f": {listed(names, 'or')}" if names else ", or leave it blank"
        raise ChoiceNeeded(f"{problem}Choose the {role}{options}.", options=tuple(names))
    return name, table.where(column, name)


def require_known(names: Iterable[str], known: Sequence[str], what: str) -> None:
    """A name in a setting that matches nothing would otherwise be ignored in silence."""
    if unknown := [name for name in names if name not in known]:
        raise FishwheelError(f"{what} names {listed(unknown)}, but the data have {listed(known) or 'none'}.")


def _checked(needed: Input, tables: Sequence[Table]) -> Table:
    for table in tables:
        if table.kind not in needed.kinds:
            raise FishwheelError(f"{needed.label} must be {needed.needs}, not {table.kind.title.lower()}.")
        require_sound(table)
    if len(tables) > 1 and not (needed.many and all(table.kind == tables[0].kind for table in tables)):
        raise FishwheelError(f"{needed.label} takes one table, and {len(tables)} were given.")
    table = Table.stack(tables)
    if len(tables) > 1:
        require_sound(table)
    if not len(table):
        empty = (
            f"{table.title} has no rows."
            if table.title
            else f"The analysis before this gave no {table.kind.title.lower()}."
        )
        raise FishwheelError(empty)
    return table.in_key_order()


def _only_stock(table: Table) -> str:
    stocks = table.distinct(stock_column(table))
    if len(stocks) > 1:
        raise FishwheelError(f"The table holds several stocks. Choose one: {listed(stocks, 'or')}.")
    return "".join(stocks)


def is_fitted(table: Table) -> bool:
    """Whether its runs or broods are those of a model that was fitted to all its years together."""
    return bool(table.recipe and "posterior" in table.recipe.method.outputs)


def recipe_of(table: Table) -> Recipe:
    if table.recipe is None:
        raise FishwheelError("This needs the result of an analysis in the same study.")
    return table.recipe
