"""Live audio: silence is passed over, a pause is heard at once, and partials look ahead.

Final words come from the front end's windows alone. What is not yet in a window is glanced at only
when partial words are asked for, and is searched apart, so asking never changes the final words.
"""

from collections import deque
from collections.abc import Iterator
from typing import Any

from lattice.compiled import Array
from recognizer.audio.detector import RATES, Detector, Run
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.live_hearing import LiveHearing
from recognizer.audio.pcm import Samples
from recognizer.engine.decoding import Decoding
from recognizer.grammar import SentenceGrammar
from recognizer.stream import CtcStream, EdgeStream
from recognizer.words import Word

_LEAD = 0.1
"""Seconds before speech is detected that are heard with it. They also delay the end of a pause."""
_CONTEXT_WORDS = 2


class Gate:
    """Gives speech to the front end, and only tells it how long the rest lasts."""

    def __init__(self, hearing: LiveHearing, front_end: FrontEnd) -> None:
        self._hearing, self._detector = hearing, Detector(front_end.sample_rate)

    def feed(self, samples: Samples) -> Iterator[tuple[Any, ...]]:
        for run, kind in self._detector.feed(samples):
            if kind is Run.SILENCE:
                yield from self._hearing.pass_over(run, _LEAD)
                continue
            yield from self._hearing.feed(run)
            if kind is Run.TO_PAUSE or (kind is Run.TO_LULL and self._hearing.ends_in_silence()):
                yield from self._hearing.drain()

    def drain(self) -> Iterator[tuple[Any, ...]]:
        rest, kind = self._detector.drain()
        if kind is Run.SILENCE:
            yield from self._hearing.pass_over(rest, 0.0)
        else:
            yield from self._hearing.feed(rest)
            yield from self._hearing.drain()


def gated(hearing: LiveHearing, front_end: FrontEnd) -> Gate | LiveHearing:
    can_detect = front_end.skips_silence and front_end.sample_rate in RATES
    return Gate(hearing, front_end) if can_detect else hearing


class LiveStream:
    """A stream whose `partial` also covers the audio that `hearing` still holds back."""

    def __init__(self, stream: CtcStream | EdgeStream, hearing: LiveHearing) -> None:
        self._stream, self._hearing = stream, hearing
        self._utterance_start = 0.0
        self._finals: deque[Word] = deque(maxlen=_CONTEXT_WORDS)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def feed(self, *chunk: Any) -> list[Word]:
        words = self._stream.feed(*chunk)
        self._finals.extend(words)
        return words

    def flush(self) -> list[Word]:
        return self._ended(self._stream.flush())

    def use_grammar(self, grammar: SentenceGrammar | None) -> list[Word]:
        return self._ended(self._stream.use_grammar(grammar))

    def partial(self) -> list[Word]:
        """The likeliest words after the committed ones. They may still change."""
        settled = self._stream.partial()
        start = self._finals[0].start if self._finals else self._utterance_start
        ahead = self._hearing.glance(start)
        if ahead is None or (settled and settled[0].end <= ahead["start_time"][0]):
            return settled  # Nothing is new, or the utterance is older than what is remembered.
        final_until = self._finals[-1].end if self._finals else start
        return [w for w in self._search_apart(ahead) if (w.start + w.end) / 2 >= final_until]

    def _ended(self, words: list[Word]) -> list[Word]:
        self._utterance_start = self._stream._decoding.search.chart.now
        self._finals.clear()
        return words

    def _search_apart(self, edges: Array) -> list[Word]:
        stream = self._stream
        decoding = stream._decoding_for(stream._decoding.grammar)
        if decoding is stream._free:
            # A rescorer may take a second, for words that will be dropped.
            configuration, user = stream._channel.configuration, stream._free.readout.user
            decoding = Decoding(configuration, user, ranks=False)
        spelled = stream._channel.spelled(edges, int(edges["end"].max()))
        return decoding.words(*spelled) + decoding.partial()
