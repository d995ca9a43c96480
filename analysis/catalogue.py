"""The examples and the commands. It imports nothing heavy, so that the start page can show at once."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

COMMANDS = ("examples", "run", "inspect", "import", "methods", "method", "self-test")
# The same relative place in a checkout, an installed wheel and a frozen build.
ROOT = Path(__file__).resolve().parent.parent
RELEASED_LABELS = ROOT / "resources" / "released_labels.json"
"""By method, the label that each setting had in a release. Saved studies and scripts may name a setting by it."""
# A wheel or an installer carries the pages under resources.
MANUAL = ROOT / "resources" / "help" if (ROOT / "resources" / "help").is_dir() else ROOT / "docs"
METHOD_PICTURES = ROOT / "resources" / "methods"


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    summary: str
    folder: Path
    description: dict[str, Any]

    @property
    def workbook(self) -> Path:
        return self.folder / f"{self.name}.xlsx"


def examples() -> dict[str, Example]:
    found = []
    for path in (ROOT / "data").glob("*/example.json"):
        described = json.loads(path.read_text(encoding="utf-8"))
        found.append(Example(path.parent.name, described["title"], described["summary"], path.parent, described))
    return {example.name: example for example in sorted(found, key=lambda e: e.description["order"])}
