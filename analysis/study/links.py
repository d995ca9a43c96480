"""What feeds an analysis."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from analysis.salmon.narrowing import Narrowing


class Link(NamedTuple):
    """An imported table or one output of a step, whole or in part."""

    source: str
    output: str = ""
    narrowing: Narrowing = Narrowing()

    @property
    def whole(self) -> "Link":
        return Link(self.source, self.output)

    def narrowed(self, **changes: Any) -> "Link":
        return self._replace(narrowing=replace(self.narrowing, **changes))

    def to_json(self) -> list[Any]:
        return [self.source, self.output, *[self.narrowing.to_json()] * bool(self.narrowing)]

    @classmethod
    def from_json(cls, saved: Sequence[Any]) -> "Link":
        return cls(str(saved[0]), *map(str, saved[1:2]), *map(Narrowing.from_json, saved[2:]))  # type: ignore[arg-type]
