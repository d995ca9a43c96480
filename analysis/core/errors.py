"""The two ways work stops short on purpose."""


class FishwheelError(Exception):
    """Input or an analysis was refused. The message is for the biologist: it names the place and the cause."""


class Cancelled(Exception):
    """The user stopped the work."""
