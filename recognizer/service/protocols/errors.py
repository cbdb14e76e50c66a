"""What the server reports in an `error` message, and the client raises in turn."""

from typing import Any, Literal

from lattice.errors import LexchartError

Code = Literal[
    "bad_message",
    "bad_input",
    "too_large",
    "limit",
    "unauthorized",
    "unavailable",
    "busy",
    "timeout",
    "truncated",
    "shutdown",
    "internal",
    "connection",
]


class ServiceError(LexchartError):
    """A request failed. Unless it is `fatal`, the connection and its stream go on.

    `words` are those that the server committed during the call that failed.
    """

    def __init__(self, code: Code, cause: str, fatal: bool = True) -> None:
        super().__init__(cause)
        self.args = (code, cause, fatal)
        self.code = code
        self.fatal = fatal
        self.words: list[Any] = []

    def as_message(self) -> dict[str, Any]:
        return {"type": "error", "code": self.code, "message": self.cause, "fatal": self.fatal}
