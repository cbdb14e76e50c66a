"""The one error that bad input raises, anywhere in lexchart."""

from os import PathLike


class LexchartError(ValueError):
    """Input that cannot be used. The message reads ``source: place: cause``."""

    def __init__(
        self, cause: str, source: str | PathLike[str] | None = None, place: str | None = None
    ) -> None:
        super().__init__(cause, source, place)
        self.cause = cause
        self.source = source
        self.place = place

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.source, self.place, self.cause) if part)

    def within(self, source: str | PathLike[str], place: str | None = None) -> "LexchartError":
        """The same error, with the file and place filled in where they were not known."""
        return LexchartError(self.cause, self.source or source, self.place or place)
