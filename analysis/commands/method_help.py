"""A method's inputs and settings in words, for `fishwheel methods NAME` and the reference page."""

import textwrap
from typing import Any

from analysis.core.method import Input, Method
from analysis.core.settings import Setting
from analysis.core.words import listed
from analysis.study.registry import METHODS


def describe_method(method: Method[Any]) -> str:
    lines = [f"{method.name}: {method.title}", method.summary, "", "Inputs"]
    lines += [f"  {need.label}: {_kinds(need)}" for need in method.inputs]
    lines += ["", "Settings"]
    for item in method.described.values():
        lines.append(f"  {item.name} (default: {_default(item)})")
        text = f"{item.label}. {item.help} Takes {item.field.accepts}."
        lines += textwrap.wrap(text, 96, initial_indent=" " * 6, subsequent_indent=" " * 6)
    return "\n".join(lines)


def reference_page() -> str:
    """docs/settings.md. A test fails when the two differ."""
    lines = [
        "# Settings",
        "",
        "Every method's inputs and settings, as `--set` takes them. `python -m analysis.commands.method_help`",
        "writes this page from the methods' own declarations.",
    ]
    for method in METHODS.values():
        lines += ["", f"## {method.title} (`{method.name}`)", "", method.summary, ""]
        lines += [f"- {need.label}: {_kinds(need)}" for need in method.inputs]
        lines += ["", "| Setting | Default | Takes | What it does |", "|---|---|---|---|"]
        lines += [
            f"| `{item.name}` | {_default(item)} | {item.field.accepts} | {item.label}. {item.help} |"
            for item in method.described.values()
        ]
    return "\n".join(lines) + "\n"


def _kinds(need: Input) -> str:
    kinds = listed((kind.name for kind in need.kinds), "or")
    return kinds + ", one table or several" * need.many + " (optional)" * need.optional


def _default(item: Setting) -> str:
    return item.to_text(item.default) or f"blank, meaning {item.blank}"


if __name__ == "__main__":
    from analysis.catalogue import ROOT

    (ROOT / "docs" / "settings.md").write_text(reference_page(), encoding="utf-8")
