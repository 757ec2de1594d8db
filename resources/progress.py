"""How far an update has come."""


class Progress:
    """Hears of each step and its finished partitions. This one tells nobody."""

    def begin(self, name: str, partitions: int) -> None:
        """A step starts."""

    def advance(self, partitions: int) -> None:
        """More partitions of the current step are done."""

    def note(self, message: str) -> None:
        """Something happened that the user should know."""
