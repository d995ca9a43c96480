"""The questions of one import, and the answers in use."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NoReturn

from analysis.core.errors import FishwheelError
from analysis.core.words import listed, slug, unused
from analysis.study.import_record import Question


class Asker:
    def __init__(self, answers: Mapping[str, str]) -> None:
        self._answers = answers
        self._asked: list[Question] = []

    def ask(
        self,
        key: str,
        text: str,
        options: Mapping[str, str],
        assumed: str,
        *,
        of: str = "",
        stocks: Iterable[str] = (),
        part: str = "",
        doubtful: bool = True,
        lists: bool = False,
    ) -> str:
        """The answer to go on with. `of` tells this question from others with its key, and a bare key answers them
        all. One that is not `doubtful` is only offered. With `lists`, the caller reads any other answer itself."""
        for at, earlier in enumerate(self._asked):
            if (earlier.key, earlier.text, earlier.answers) == (key, text, options):  # asked once, for several stocks
                self._asked[at] = replace(earlier, stocks=(*earlier.stocks, *stocks))
                return earlier.assumed
        name = unused(f"{key}:{slug(of)}" if of else key, [question.id for question in self._asked])
        answer = self._answers.get(name) or self._answers.get(key, "")
        answer = next((option for option in options if slug(option) == slug(answer)), answer) if answer else ""
        if answer and answer not in options and not lists:
            if name in self._answers or not of:
                self.refuse(text, answer, options)
            answer = ""  # meant for another stock, or else reported as answering nothing
        question = Question(name, text, options, answer or assumed, tuple(stocks), doubtful and not answer, part)
        self._asked.append(question)
        return question.assumed

    def add(self, question: Question) -> None:
        self._asked.append(replace(question, id=unused(question.id, [own.id for own in self._asked])))

    @property
    def questions(self) -> tuple[Question, ...]:
        return tuple(self._asked)

    @staticmethod
    def refuse(text: str, answer: str, options: Iterable[str]) -> NoReturn:
        raise FishwheelError(f"“{answer}” does not answer “{text}” Choose {listed(options, 'or', most=30)}.")
