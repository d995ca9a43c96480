"""Fishwheel's analyses, without the window. The names in `__all__` are public; submodules may change."""

from typing import TYPE_CHECKING, Any

from analysis.core.errors import FishwheelError

if TYPE_CHECKING:
    from analysis.api import load_study, make_table, read_tables, run_method, run_study, save_study

__all__ = ["FishwheelError", "load_study", "make_table", "read_tables", "run_method", "run_study", "save_study"]


def __getattr__(name: str) -> Any:
    """Load numpy and the methods on first use, so that the window can paint before they are needed."""
    if name not in __all__:
        raise AttributeError(f"module 'analysis' has no attribute '{name}'")
    from analysis import api

    return getattr(api, name)
