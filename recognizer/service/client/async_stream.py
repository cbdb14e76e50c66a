"""A stream in this process, for trio or asyncio: its search runs in a thread."""

import threading
from collections import deque
from typing import Any

from recognizer.service.client.loops import running_loop


class AsyncStream:
    """Wraps a speech, audio or text stream. Each call is that of the stream, awaited.

    A cancelled call still runs to its end, and the next call returns its words too.
    """

    def __init__(self, stream: Any) -> None:
        self.stream = stream
        self._turn = threading.Lock()  # A cancelled call's thread may still be at work.
        self._committed: deque[Any] = deque()

    async def feed(self, *chunk: Any) -> list[Any]:
        return await self._words("feed", *chunk)

    async def flush(self) -> list[Any]:
        return await self._words("flush")

    async def finish(self) -> list[Any]:
        return await self._words("finish")

    async def partial(self) -> Any:
        return await self._call("partial")

    async def nbest(self, n: int) -> Any:
        return await self._call("nbest", n)

    async def add_word(self, *entry: Any, **options: Any) -> None:
        await self._call("add_word", *entry, **options)

    async def boost(self, *phrase: Any, **options: Any) -> None:
        await self._call("boost", *phrase, **options)

    async def block(self, word: str) -> None:
        await self._call("block", word)

    async def use_grammar(self, grammar: Any) -> list[Any]:
        return await self._words("use_grammar", grammar)

    async def _call(self, name: str, *arguments: Any, **options: Any) -> Any:
        def work() -> Any:
            with self._turn:
                return getattr(self.stream, name)(*arguments, **options)

        return await running_loop().in_thread(work)

    async def _words(self, name: str, *arguments: Any) -> list[Any]:
        def work() -> None:
            with self._turn:
                self._committed.extend(getattr(self.stream, name)(*arguments))

        await running_loop().in_thread(work)
        return [self._committed.popleft() for _ in range(len(self._committed))]
