"""What there is to say beside each result: its own messages, those it inherited, and the doubts about its data.

Whether a caution has been accepted, or a question answered, changes no number. So neither is part of an outcome,
and both are laid over it here.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, Remedy, warning
from analysis.study.cross_checks import CrossChecks, pooled_species
from analysis.study.import_record import Question
from analysis.study.planning.parts import Parts
from analysis.study.questions import is_question, open_questions
from analysis.study.runner import Outcome
from analysis.study.study import Study

Key = tuple[str, str]
"""A stock, or none for a table or an analysis that stocks share, and a caution's words. These hold its years and
figures, so an acceptance lapses when the cause changes."""


class Caution(NamedTuple):
    message: Message
    source: str
    """The step or table that raised it; empty for an open question."""
    key: Key | None = None
    """None for what cannot be accepted: a note, an error or a question."""


class Cautions:
    """`outcomes` must hold only current ones. `questions` gives a stock's open ones, for a caller that has them."""

    def __init__(
        self, study: Study, outcomes: Mapping[str, Outcome], questions: Callable[[str], list[Question]] | None = None
    ) -> None:
        self._study, self._outcomes = study, outcomes
        self._questions = questions or cache(partial(open_questions, study))
        self._of_step: dict[str, list[Caution]] = {}
        self._checked: dict[str, list[Caution]] = {}

    def of_step(self, step_id: str) -> list[Caution]:
        """Its own messages, and then each caution that it rests on, once."""
        if step_id not in self._of_step:
            self._of_step[step_id] = self._behind(step_id)
        return self._of_step[step_id]

    def of_stock(self, name: str) -> list[Caution]:
        """The cautions and failures of all that its answers rest on, each where it was raised."""
        study, stock = self._study, self._study.stocks[name]
        behind = study.upstream([*Parts(study, stock).standing, *stock.sources], name)
        tables = [key for key in study.datasets if key in behind]
        found = self._of_tables(tables)
        found += self._cross_checks(name)
        for key in (key for key in study.steps if key in behind and key in self._outcomes):
            # The stock's own part of a shared fit says again whatever bears on it.
            if not self._outcomes[key].blocked and (self._outcomes[key].error or not study.steps[key].method.pools):
                found += [
                    own for own in self.of_step(key) if own.source in (key, *tables) and own.message.level != "note"
                ]
        return _each_once(found)

    def of_table(self, key: str) -> list[Caution]:
        """What the importer doubted. Some of it is being asked as a question."""
        data, asked = self._study.datasets[key], self._asked_of([key])
        return [
            Caution(warning(text), "")
            if any(is_question(text, question) for question in asked)
            else self._caution(warning(text), key)
            for text in data.warnings
        ]

    def _of_tables(self, tables: Iterable[str]) -> list[Caution]:
        return [self._seen_from("", own) for key in tables for own in self.of_table(key) if own.key]

    def _behind(self, step_id: str) -> list[Caution]:
        study, step = self._study, self._study.steps[step_id]
        behind = study.upstream([step_id], step.stock)
        tables = [key for key in study.datasets if key in behind]
        stocks = [name for name, own in study.stocks.items() if step.is_of(name) or step_id in own.chain.values()]
        of_data = self._of_tables(tables)
        checked = [own for name in stocks if step.is_of(name) for own in self._cross_checks(name)]
        asked = [own for name in stocks for own in self._questions(name) if not own.tables] + self._asked_of(tables)
        # An analysis that reads the absolute counts and the indices themselves has no use for a fill.
        moot = (
            "stock",
            *["fill"] * any(study.steps[key].inputs.get("absolute", ()) != () for key in behind & set(study.steps)),
        )
        assumed = (own.caution for own in asked if own.open and own.assumed and own.key not in moot)
        return _each_once(
            [
                *self._in_result(step_id, behind, of_data),
                *(self._caution(own, step_id) for own in pooled_species(study, step, self._outcomes)),
                *of_data,
                *(self._seen_from(step_id, own) for own in checked if own.key and own.source in behind),
                *(Caution(warning(text, source="Not yet confirmed"), "") for text in assumed),
            ]
        )

    def _in_result(self, step_id: str, behind: set[str], of_data: list[Caution]) -> Iterator[Caution]:
        study = self._study
        for message in self._outcomes[step_id].result.messages if step_id in self._outcomes else ():
            # The importer says at once what an analysis of a table will find. That is the table's caution.
            same = (own for own in of_data if message.finding and own.message.finding.startswith(message.finding))
            if foreseen := next(same, None):
                yield foreseen
            elif not message.source:
                yield self._caution(message, step_id)
            elif raiser := next((key for key in study.steps if key in behind and self._raised(key, message)), None):
                yield self._seen_from(step_id, self._caution(message, raiser))
            else:
                tables = [key for key in study.datasets if key in behind]
                yield self._caution(message, min(tables, key=lambda key: study.title_of(key) != message.source))

    def _seen_from(self, step_id: str, caution: Caution) -> Caution:
        """Away from where it was raised, a caution names that place."""
        raiser = self._study.steps.get(caution.source)
        title = raiser.title if raiser else self._study.title_of(caution.source)
        return (
            caution if caution.source == step_id else caution._replace(message=caution.message._replace(source=title))
        )

    def _raised(self, step_id: str, caution: Message) -> bool:
        outcome = self._outcomes.get(step_id)
        return bool(outcome and any(own.finding == caution.finding for own in outcome.result.own_messages))

    def _caution(self, message: Message, source: str) -> Caution:
        step = self._study.steps.get(source)
        if message.remedy and not (step and _can_take(step.method.described, message.remedy)):
            message = message._replace(remedy=None)
        if message.level != "warning":
            return Caution(message, source)
        key = (step.stock, message.finding) if step else ("", f"{self._study.title_of(source)}: {message.finding}")
        return Caution(message._replace(accepted=self._study.accepted.get(key, "")), source, key)

    def _cross_checks(self, name: str) -> list[Caution]:
        if name not in self._checked:
            found = CrossChecks(self._study, self._outcomes, self._study.stocks[name]).findings()
            self._checked[name] = [self._caution(message, source) for message, source in found]
        return self._checked[name]

    def _asked_of(self, tables: Iterable[str]) -> list[Question]:
        blocks = {self._study.datasets[key].about.block for key in tables}
        return [own for record in self._study.imports.values() for own in record.questions if blocks & set(own.tables)]


def with_cautions(study: Study, outcomes: Mapping[str, Outcome]) -> dict[str, Outcome]:
    """The outcomes as a reader should see them."""
    cautions = Cautions(study, outcomes)
    told = {key: [caution.message for caution in cautions.of_step(key)] for key in outcomes}
    return {key: replace(own, result=replace(own.result, messages=told[key])) for key, own in outcomes.items()}


def accepted(study: Study, key: Key, reason: str) -> Study:
    if not reason.strip():
        raise FishwheelError("A caution is accepted with a reason, which goes in the report.")
    return replace(study, accepted={**study.accepted, key: " ".join(reason.split())})


def reopened(study: Study, key: Key) -> Study:
    return replace(study, accepted={other: reason for other, reason in study.accepted.items() if other != key})


def _can_take(settings: Iterable[str], remedy: Remedy) -> bool:
    """Code that several methods share may offer a setting that only some of them have."""
    return all(name in settings for name, _ in remedy.settings)


def _each_once(cautions: Iterable[Caution]) -> list[Caution]:
    first: dict[object, Caution] = {}
    for caution in cautions:
        first.setdefault(caution.key or caution.message, caution)
    return list(first.values())
