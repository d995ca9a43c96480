"""The two ways work stops short on purpose."""


class FishwheelError(Exception):
    """Input or an analysis was refused. The message is for the biologist: it names the place and the cause."""


class ChoiceNeeded(FishwheelError):
    """Nothing is wrong: an analysis cannot go on until a setting is given. One that offers `options` may leave the
    setting unnamed, as it is the one that could hold them."""

    def __init__(self, text: str, setting: str = "", options: tuple[str, ...] = ()) -> None:
        super().__init__(text)
        self.setting, self.options = setting, options


class WouldReplace(FishwheelError):
    """A file of the user's own is in the way, and is replaced only if they say so."""


class Cancelled(Exception):
    """The user stopped the work."""
