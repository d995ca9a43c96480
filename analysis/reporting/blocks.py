"""A document as a list of blocks, which Word and the preview each set in their own way."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from analysis.core.table import Table
from analysis.core.telling import Equation
from analysis.reporting.contents import Item

_FIRST_SENTENCE = re.compile(r"(?<=\w{3})\. ")  # not after St. or an initial
_YEARS = r"\d{4}(?:–\d{4})?"
_LIST_OF_YEARS = re.compile(
    rf"(\b(?:in|of|[Bb]roods|years|for) {_YEARS}(?:, {_YEARS})*), ({_YEARS})(?![\d–]|, \d{{4}}| and \d{{4}})"
)


class Symbol(NamedTuple):
    """Mathematics within a line."""

    latex: str


Piece = str | Symbol | Item
"""An item stands for its label, such as Table 4."""


class Text(NamedTuple):
    pieces: Sequence[Piece]
    style: str = "Normal"

    @property
    def plain(self) -> str:
        return "".join(
            own.label if isinstance(own, Item) else own if isinstance(own, str) else own.latex for own in self.pieces
        )


class Contents(NamedTuple):
    headings: Sequence[Text]
    items: Sequence[Item]

    @property
    def lists(self) -> dict[str, list[tuple[Item | Text, str]]]:
        """By title, each entry with its words. Of a caption, these are the first sentence."""
        lists: dict[str, list[tuple[Item | Text, str]]] = {"Contents": [(own, own.plain) for own in self.headings]}
        for item in sorted(self.items, key=lambda own: own.noun != "Table"):
            words = f"{item.number}.\t{_FIRST_SENTENCE.split(item.text)[0].rstrip('.')}"
            lists.setdefault(f"{item.noun}s", []).append((item, words))
        return lists


class Exhibits(NamedTuple):
    """Tables and figures, which may be interleaved so as to fill their pages."""

    items: Sequence[Item]


class Listing(NamedTuple):
    """A table with no number."""

    table: Table


Block = Text | Equation | Contents | Exhibits | Listing
NEW_PAGE = "Heading 1, new page"


def text(words: str, style: str = "Normal") -> Text:
    return Text([words], style)


def heading(words: str, level: int = 1) -> Text:
    return text(words, f"Heading {level}")


def with_symbols(words: str) -> Text:
    """From a method's prose, where $…$ holds a symbol."""
    parts = re.split(r"\$([\w\\{}^' ,+=-]{1,60})\$", words)
    return Text([Symbol(part) if at % 2 else part for at, part in enumerate(parts) if part])


def fluent(words: str) -> str:
    """With “and” before the last of a list of years."""
    return _LIST_OF_YEARS.sub(r"\1 and \2", words)


def citing(sentence: str, items: Sequence[Item]) -> list[Piece]:
    """With the items in parentheses before its last period."""
    if not items:
        return [sentence]
    labels: list[Piece] = [piece for item in items for piece in ("; ", item)]
    opening = sentence.removesuffix(".")
    if opening.endswith(")"):
        return [f"{opening[:-1]}; ", *labels[1:], ")."]
    return [f"{opening} (", *labels[1:], ")."]
