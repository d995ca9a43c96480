"""Bringing the manifest of an older study file up to today's format, with its numbers as they were."""

from typing import Any

# What format 1 always did, and later formats have a setting for.
_FORMAT_1_SETTINGS: dict[str, dict[str, Any]] = {
    "goal-status": {"in_force": False},
    "forecast": {"suggested_surplus": True},
}


def migrated(manifest: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has no stocks: with `stocks` left as None, they are inferred from its steps."""
    if manifest["format_version"] > 1:
        return manifest
    steps = [
        {**step, "settings": {**step["settings"], **_FORMAT_1_SETTINGS.get(step["method"], {})}}
        for step in manifest["steps"]
    ]
    return {**manifest, "steps": steps, "stocks": None, "imports": []}
