"""What the user has chosen for the report: its style, and which items it has, in what order, under what captions."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from analysis.core import fields
from analysis.core.settings import setting, settings_to_json, updated

PAPERS = {"letter": (8.5, 11.0), "a4": (8.27, 11.69)}
MOST_TEMPLATE_BYTES = 10_000_000


@dataclass(frozen=True)
class Style:
    subject: str = setting(
        "", "Species and place", fields.Text(), "Added to captions, so that each stands alone.", blank="none"
    )
    font: str = setting(
        "Times New Roman", "Font", fields.Text(), "For Word and Excel. Figures take a serif or sans-serif like it."
    )
    size: float = setting(
        12, "Text size (pt)", fields.Number(8, 16), "Captions, tables and notes are 1, 2 and 3 points smaller."
    )
    paper: str = setting(
        "letter", "Paper", fields.Choice({"letter": "US Letter", "a4": "A4"}), "A template's own paper comes first."
    )
    colour: bool = setting(False, "Figures in colour", fields.Flag(), "The colours suit colour-blind readers.")
    figure_width: float = setting(6.5, "Figure width (in)", fields.Number(4, 9), "At 300 dpi.")
    figure_height: float = setting(
        3.7, "Figure height (in)", fields.Number(2.5, 8), "A long list of names can make one taller."
    )


@dataclass(frozen=True)
class Plan:
    """Items are known by name, so a choice outlives a rerun. One that names nothing is kept, and ignored."""

    style: Style = field(default_factory=Style)
    order: tuple[str, ...] = ()
    hidden: frozenset[str] = frozenset()
    captions: Mapping[str, str] = field(default_factory=dict)
    template: bytes = field(default=b"", repr=False)
    """The agency's own .docx."""
    baseline: str = ""
    """The name of the one to compare with."""

    def to_json(self) -> dict[str, Any]:
        return {
            "style": settings_to_json(self.style),
            "order": self.order,
            "hidden": sorted(self.hidden),
            "captions": self.captions,
            "template": base64.b64encode(self.template).decode(),
            "baseline": self.baseline,
        }

    @classmethod
    def from_json(cls, entry: Mapping[str, Any]) -> "Plan":
        return cls(
            updated(Style(), entry.get("style", {})),
            tuple(map(str, entry.get("order", ()))),
            frozenset(map(str, entry.get("hidden", ()))),
            {name: str(text) for name, text in entry.get("captions", {}).items()},
            base64.b64decode(entry.get("template", "")),
            str(entry.get("baseline", "")),
        )
