"""Bringing the manifest of an older study file up to today's format, with its numbers as they were."""

from typing import Any

from analysis.study.registry import find_method


def migrated(manifest: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has no stocks: with `stocks` left as None, they are inferred from its steps."""
    if manifest["format_version"] > 1:
        return manifest
    steps = [
        {**step, "settings": {**step["settings"], **find_method(step["method"]).format_1_settings}}
        for step in manifest["steps"]
    ]
    return {**manifest, "steps": steps, "stocks": None, "imports": []}
