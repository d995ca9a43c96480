"""Settings are frozen dataclasses. One declaration drives the form, the command line and the reference page."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from analysis.core.errors import FishwheelError
from analysis.core.fields import Choice, Field, Flag
from analysis.core.words import listed

S = TypeVar("S")


@dataclass(frozen=True)
class Setting:
    name: str
    default: Any
    label: str
    field: Field
    help: str
    blank: str
    """What leaving it empty means; empty if it needs a value."""
    advanced: bool
    applies: Callable[[Any], bool]
    """Whether it has any effect, given the other settings."""

    def read(self, raw: Any) -> Any:
        if self.blank and (raw is None or (isinstance(raw, str) and not raw.strip())):
            return self.default if self.default in ("", ()) else None
        try:
            return self.field.read(raw)
        except ValueError:
            raise FishwheelError(f"{self.label} cannot be “{raw}”. It must be {self.field.accepts}.") from None

    def to_json(self, value: Any) -> Any:
        return None if value is None else self.field.to_json(value)

    def to_text(self, value: Any) -> str:
        return "" if value is None else self.field.to_text(value)

    def show(self, value: Any) -> str:
        """The value as a reader should see it."""
        if isinstance(self.field, Choice):
            return self.field.options[value]
        if isinstance(self.field, Flag):
            return "yes" if value else "no"
        return self.to_text(value) or self.blank


def setting(
    default: Any,
    label: str,
    field: Field,
    help: str,
    *,
    blank: str = "",
    advanced: bool = False,
    when: Callable[[Any], bool] = lambda settings: True,
) -> Any:
    """Declare one field of a settings dataclass."""
    return dataclasses.field(default=default, metadata={"setting": (label, field, help, blank, advanced, when)})


def describe(settings_type: type) -> dict[str, Setting]:
    fields = dataclasses.fields(settings_type)
    return {field.name: Setting(field.name, field.default, *field.metadata["setting"]) for field in fields}


def updated(settings: S, changes: Mapping[str, Any]) -> S:
    """The settings with some changed, each given as text or JSON and checked."""
    described = describe(settings.__class__)
    for name in changes:
        if name not in described:
            raise FishwheelError(f"There is no setting “{name}”. Choose {listed(described, 'or', most=30)}.")
    values = {name: described[name].read(raw) for name, raw in changes.items()}
    return dataclasses.replace(settings, **values)  # type: ignore[type-var]


def settings_to_json(settings: Any) -> dict[str, Any]:
    return {name: item.to_json(getattr(settings, name)) for name, item in describe(settings.__class__).items()}
