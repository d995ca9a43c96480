"""A report's Methods, from each analysis's own account."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from analysis.core.telling import Equation
from analysis.core.words import listed
from analysis.reporting.blocks import Block, fluent, heading, text, with_symbols
from analysis.reporting.sections import Section

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_Account = tuple[str | Equation, ...]


def methods_text(sections: Iterable[Section]) -> Iterator[Block]:
    """Each method once. Where stocks were treated differently, only the difference is told."""
    topics: dict[str, dict[str, dict[_Account, list[str]]]] = {}
    for section in (own for own in sections if own.step and own.telling.methods):
        assert section.step
        accounts = topics.setdefault(section.step.method.topic, {}).setdefault(section.step.method.name, {})
        accounts.setdefault(tuple(section.telling.methods), []).append(section.stock)
    for topic, methods in topics.items():
        yield heading(topic, 2)
        for accounts in methods.values():
            usual, *others = sorted(accounts, key=lambda account: -len(accounts[account]))
            yield from _set(usual)
            for other in others:
                if fresh := _differences(other, usual):
                    whose = listed(dict.fromkeys(filter(None, accounts[other])), most=30) or "another analysis"
                    yield from _told_of(whose, fresh)


def _told_of(whose: str, differences: list[str | Equation]) -> Iterator[Block]:
    """A single plain sentence needs no introduction."""
    first, *rest = differences
    if not rest and isinstance(first, str) and first.startswith("The ") and not _SENTENCE_END.search(first):
        yield from _set([f"For {whose}, the {first.removeprefix('The ')}"])
    else:
        yield text(f"For {whose}, the method differed as follows.", "Lead")
        yield from _set(differences)


def _set(account: Iterable[str | Equation]) -> Iterator[Block]:
    return (with_symbols(fluent(part)) if isinstance(part, str) else part for part in account)


def _differences(account: _Account, usual: _Account) -> list[str | Equation]:
    """The sentences that the usual account lacks. An equation is part of a sentence, and comes with the rest of it."""
    known = set(_sentences(usual))
    fresh = [part for sentence in _sentences(account) if sentence not in known for part in sentence]
    parts: list[str | Equation] = []
    for are_words, own in groupby(fresh, lambda part: isinstance(part, str)):
        run = list(own)
        parts += [" ".join(map(str, run))] if are_words else run
    return parts


def _sentences(account: _Account) -> Iterator[_Account]:
    sentence: list[str | Equation] = []
    for whole in account:
        for part in _SENTENCE_END.split(whole) if isinstance(whole, str) else [whole]:
            sentence.append(part)
            if (part if isinstance(part, str) else part.latex).endswith("."):
                yield tuple(sentence)
                sentence = []
