"""What an analysis says beside its numbers. A warning is a caution, and travels with them to later analyses."""

import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from analysis.core.words import stopped


class Remedy(NamedTuple):
    """One click's worth of help: other settings for the analysis that raised a caution, or a method to add."""

    label: str
    settings: tuple[tuple[str, Any], ...] = ()
    method: str = ""


class Choice(NamedTuple):
    """The setting that an analysis is waiting for; none if it waits on an earlier one."""

    setting: str
    options: tuple[str, ...] = ()


class Message(NamedTuple):
    level: Literal["note", "warning", "error"]
    finding: str
    advice: str = ""
    """What the analyst might do about it, which a report's readers are spared."""
    remedy: Remedy | None = None
    local: bool = False
    """Whether it is only about this result's own interval or diagnostics, on which no later analysis rests."""
    site: str = ""
    years: tuple[int, ...] = ()
    """With `site`, the values that it is about, if not all. An analysis that reads none of them does not inherit it."""
    source: str = ""
    """Where an inherited caution was raised."""
    accepted: str = ""
    """The biologist's reason for living with it."""
    awaits: Choice | None = None
    """For an error that is only a choice still to be made."""
    told: bool = False
    """Whether the method's account of its results says the same, so that a report need not repeat it."""

    @property
    def statement(self) -> str:
        return f"{self.source}: {self.finding}" if self.source else self.finding

    @property
    def text(self) -> str:
        """Advice is given only where it can be acted on."""
        return self.statement if self.source or self.accepted else f"{self.finding} {self.advice}".strip()

    @property
    def with_reason(self) -> str:
        return f"{self.text} Accepted: {stopped(self.accepted)}" if self.accepted else self.text

    @property
    def is_open(self) -> bool:
        """Whether it is a caution that has not been accepted."""
        return self.level == "warning" and not self.accepted

    def to_json(self) -> dict[str, str]:
        extras = {"source": self.source, "accepted": self.accepted}
        return {"level": self.level, "text": self.text, **{key: text for key, text in extras.items() if text}}


def note(finding: str, advice: str = "", remedy: Remedy | None = None) -> Message:
    return Message("note", finding, advice, remedy)


def warning(finding: str, advice: str = "", remedy: Remedy | None = None, **reach: Any) -> Message:
    """`reach` is `local`, `site`, `years`, `source` or `told`."""
    return Message("warning", finding, advice, remedy, **reach)


def alike(messages: Iterable[Message]) -> list[list[Message]]:
    """In groups that differ only in their names, years and figures."""
    groups: dict[tuple[object, ...], list[Message]] = {}
    for own in messages:
        words = tuple(re.findall(r"\b[a-z]{3,}\b", own.finding.replace(" and ", " ")))
        groups.setdefault((own.level, own.source, bool(own.accepted), words or own), []).append(own)
    return list(groups.values())


def set_to(label: str, **settings: Any) -> Remedy:
    return Remedy(label, tuple(settings.items()))
