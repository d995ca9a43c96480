"""Where each stock stands: its answers, from the analyses that it has decided on, and all that they rest on."""

import math
import re
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from analysis.core.messages import Message, Remedy, note
from analysis.core.method import Goal
from analysis.core.result import Result
from analysis.core.table import Cell
from analysis.core.words import listed, period
from analysis.numerics.summed_forecasts import summed_limits
from analysis.salmon.kinds import COUNTS
from analysis.salmon.results import FORECAST_LEVEL
from analysis.salmon.yearly import escapements, numbers
from analysis.salmon.zones import LISTED, TYPED
from analysis.study.cautions import Caution, Cautions
from analysis.study.guidance.integrating import several_series
from analysis.study.import_record import Question
from analysis.study.planning.feeds import METHOD_OF, Feeds
from analysis.study.providers import data_read
from analysis.study.questions import open_questions
from analysis.study.runner import Outcome, table_if_any
from analysis.study.stock import Framework, Part, Role
from analysis.study.study import Study

_A_TOTAL = re.compile(r"\b(tot|total|all|aggregate|combined|whole)\b", re.IGNORECASE)


class Forecast(NamedTuple):
    year: int
    median: float
    lower: float | None
    upper: float | None
    of_escapement: bool
    errors: Mapping[int, float]
    """The log errors of its hindcast, by year."""


class Rating(NamedTuple):
    """A stock's benchmarks, and its latest rapid status. What is not known is None."""

    lower: float | None
    upper: float | None
    basis: str | None
    year: int | None
    generational_mean: float | None
    status: str | None
    confidence: str | None
    rule: str | None


class Standing:
    """`outcomes` must hold only current ones. An answer whose step has none is left unknown.

    Each part is worked out when it is first wanted, so that a list of many stocks is quick to show.
    """

    def __init__(self, study: Study, outcomes: Mapping[str, Outcome], name: str) -> None:
        self.study, self.stock, self.title = study, study.stocks[name], study.stock_title(name)
        self._outcomes, self.feeds = outcomes, Feeds(study, self.stock)
        self._fit, self._goal, self._forecast = (
            outcomes[key].result if (key := self.stock.chain.get(role, "")) in outcomes else Result()
            for role in (Role.FIT, self.stock.framework.role, Role.FORECAST)
        )
        self.s_msy = self._fit.values.get("s_msy")
        self.corrected = bool(self._fit.recipe and self._fit.recipe.corrected)
        self.has_benchmarks = self.stock.framework is Framework.BENCHMARKS
        lower, upper = (self._goal.values.get(end) for end in ("lower", "upper"))
        self.goal = None if lower is None or self.has_benchmarks else Goal(lower, upper)
        self.adopted = self.goal is not None and self._goal.tables["goal"]["rule"][0] == "Adopted"

    @cached_property
    def broods(self) -> str:
        """The years of those that were fitted."""
        if estimated := self._fit.tables.get("broods") if "broods" in self._fit_outputs else None:
            return period(row["brood_year"] for row in estimated if row["spawners"] and row["recruits"])
        fitted = next((table for table in self._fit.tables.values() if table.has("brood_year")), None)
        return period(fitted.years) if fitted else ""

    @cached_property
    def rating(self) -> Rating | None:
        row = next(iter(self._goal.tables.get("latest", ())), None)
        return Rating._make(row[name] for name in Rating._fields) if row else None

    @property
    def benchmarks_given(self) -> bool:
        """Whether they were typed or imported, and not estimated."""
        return bool(self.rating and self.rating.basis in (TYPED, LISTED))

    @cached_property
    def rules(self) -> Mapping[int, str | None]:
        """The rule that decided each year's rapid status."""
        status = self._goal.tables.get("status") if self.has_benchmarks else None
        return dict(zip(status["year"], status["rule"], strict=True)) if status else {}

    @cached_property
    def basis(self) -> str:
        if self.goal is None:
            return ""
        step = self.study.steps[self.stock.chain[Role.GOAL]]
        if self.adopted:
            return "The workbook" if step.settings.lower is None else step.settings.basis or "Typed"
        source = step.inputs["goal"][0]
        return self.study.steps[source.source].title if source.output else self.study.title_of(source.source)

    @cached_property
    def escapements(self) -> Mapping[int, float]:
        if status := self._goal.tables.get("status"):
            return numbers(status, self._counted)
        counts = next((table_if_any(self.study, self._outcomes, link) for link in self.feeds.escapements), None)
        return escapements(counts) if counts else {}

    @property
    def latest_cell(self) -> Cell | None:
        """The latest escapement, with its footnotes."""
        rows = self._goal.tables.get("status", ())
        return next((row.cell(self._counted) for row in rows if row["year"] == self.latest), None)

    @property
    def _counted(self) -> str:
        return "spawners" if self.has_benchmarks else "escapement"

    @cached_property
    def statuses(self) -> Mapping[int, str]:
        status = self._goal.tables.get("status")
        return dict(zip(status["year"], status["status"], strict=True)) if status else {}

    @cached_property
    def forecast(self) -> Forecast | None:
        values = self._forecast.values
        year, median = values.get("year"), values.get("forecast")
        if year is None or median is None:
            return None
        recipe = self._forecast.tables["total"].recipe
        of_escapement = bool(recipe and recipe.read["broods"].kind is COUNTS)
        past = [row for row in self._forecast.tables.get("hindcast", ()) if row["forecast"] and row["actual"]]
        errors = {row["year"]: math.log(row["actual"] / row["forecast"]) for row in past}
        return Forecast(int(year), median, values["lower"], values["upper"], of_escapement, errors)

    @cached_property
    def questions(self) -> list[Question]:
        return open_questions(self.study, self.stock.name)

    @cached_property
    def cautions(self) -> list[Caution]:
        """With failures, and notes about its data."""
        found = Cautions(self.study, self._outcomes, lambda name: self.questions).of_stock(self.stock.name)
        found += [Caution(message, "") for message in _idle(self.study, self.feeds)]
        answer = self.stock.chain.get(Role.FIT) or self.stock.chain.get(Role.GOAL)
        if answer and (reason := several_series(self.feeds)):
            found.append(Caution(note(reason, remedy=Remedy("Add the model", method="state-space")), answer))
        return found

    @property
    def doubts(self) -> list[Caution]:
        """The failures, and the cautions that have not been accepted."""
        return [own for own in self.cautions if own.message.is_open or own.message.level == "error"]

    @cached_property
    def needs(self) -> dict[Part | Role, str]:
        """By the part to supply, or the role to add an analysis for."""
        needs: dict[Part | Role, str] = dict(self.feeds.parts.lacking().items())
        answers = (
            *[Role.BROODS] * ("broods" not in self._fit_outputs),
            Role.FIT,
            Role.GOAL,
            Role.STATUS,
            Role.FORECAST,
        )
        if absent := [role for role in answers if role in self.feeds.parts.roles and role not in self.stock.chain]:
            needs[Role.FIT] = f"The data support {listed(METHOD_OF[role].title for role in absent)}, not yet added."
        return needs

    @property
    def _fit_outputs(self) -> Container[str]:
        fit = self.study.steps.get(self.stock.chain.get(Role.FIT, ""))
        return fit.method.outputs if fit else ()

    @property
    def latest(self) -> int | None:
        return max(self.escapements, default=None)

    @property
    def status(self) -> str | None:
        return self.statuses.get(self.latest or 0)

    def to_json(self) -> dict[str, Any]:
        doubts = [own.message.text for own in self.cautions if own.message.level != "note"]
        reasons = {own.message.text: own.message.accepted for own in self.cautions if own.message.accepted}
        return {
            "species": self.stock.species or None,
            "s_msy": self.s_msy,
            "goal": self.goal and {**self.goal._asdict(), "adopted": self.adopted, "basis": self.basis},
            "framework": self.stock.framework,
            "benchmarks": self.rating and self.rating._asdict(),
            "status": self.status,
            "escapement": self.latest and {"year": self.latest, "fish": self.escapements[self.latest]},
            "forecast": self.forecast
            and {name: own for name, own in self.forecast._asdict().items() if name != "errors"},
            "cautions": [*(question.caution for question in self.questions), *doubts],
            "accepted": reasons,
            "needs": list(self.needs.values()),
            "steps": dict(self.stock.chain),
        }


def totals(stocks: Sequence[Standing]) -> dict[str, tuple[float, int]]:
    """Each sum, with the number of stocks in it. Escapements and forecasts are added only for the commonest year."""
    if any(_A_TOTAL.search(own.title) for own in stocks):  # it would count the others' fish again
        return {}
    latest = _commonest(own.latest for own in stocks)
    forecasts = [own.forecast for own in stocks if own.forecast and not own.forecast.of_escapement]
    year = _commonest(own.year for own in forecasts)
    ranges = [own.goal for own in stocks if own.goal]
    parts = {
        "s_msy": [own.s_msy for own in stocks if own.s_msy is not None],
        "lower": [goal.lower for goal in ranges],
        "upper": [goal.upper for goal in ranges if goal.upper] if all(goal.upper for goal in ranges) else [],
        "escapement": [own.escapements[latest] for own in stocks if latest in own.escapements],
        "forecast": [own.median for own in forecasts if own.year == year],
    }
    found = {name: (sum(own), len(own)) for name, own in parts.items() if own}
    found |= _limits([own for own in forecasts if own.year == year])
    years = {"year": ("escapement", latest), "forecast_year": ("forecast", year)}
    return found | {name: (when, found[of][1]) for name, (of, when) in years.items() if of in found}


def _limits(forecasts: list[Forecast]) -> dict[str, tuple[float, int]]:
    if len(forecasts) < 2 or not all(own.lower for own in forecasts):
        return {}
    years = sorted({year for own in forecasts for year in own.errors})
    errors = np.array([[own.errors.get(year) for own in forecasts] for year in years], float).reshape(
        -1, len(forecasts)
    )
    medians, uppers = np.array([(own.median, own.upper) for own in forecasts], float).T
    lower, upper = summed_limits(medians, uppers, errors, FORECAST_LEVEL)
    return {"forecast_lower": (lower, len(forecasts)), "forecast_upper": (upper, len(forecasts))}


def _commonest(years: Iterable[int | None]) -> int:
    counts = Counter(year for year in years if year)
    return max(counts, key=lambda year: (counts[year], year), default=0)


def _idle(study: Study, feeds: Feeds) -> list[Message]:
    """A series that a stock was given, and that none of its answers rests on, is named."""
    stock = feeds.stock
    behind = study.upstream(stock.chain.values(), stock.name)
    read = {link.source for key in behind & set(study.steps) for link in study.steps[key].links}
    idle = [own.link for own in stock.series if own.link.source not in read]
    idle += [
        own.link
        for own in feeds.parts.indices
        if feeds.parts.counts and not stock.fill and not feeds.parts.fitted_whole
    ]
    return [note(f"Not used in the curve, goal or forecast: {data_read(study, idle)}.")] if idle else []
