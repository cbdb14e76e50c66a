"""What the operator has put on offer. Clients choose by name, and never reach a path."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from lattice.errors import LexchartError
from lattice.transcription import phone_line
from lexicon.model import Model, load_model
from lexicon.morphology import has_morphology
from recognizer.audio import AudioStream, FrontEnd, load_front_end
from recognizer.grammar import SentenceGrammar
from recognizer.profile import load_profile
from recognizer.recognizer import Recognizer
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.fields import quoted
from recognizer.settings import Settings

if TYPE_CHECKING:
    from recognizer.analysis import Analyzer
    from recognizer.text import Segmenter

T = TypeVar("T")

_KEPT_BULKY = 2  # The largest takes some 50 MB.


class Catalog:
    """Each model and profile is a built-in name, a path, or ``name=path``."""

    def __init__(
        self, models: Iterable[str], profiles: Iterable[str] = (), front_end: str = "hama"
    ) -> None:
        self._models = {name: load_model(path) for name, path in _by_name(models).items()}
        self._profiles = {name: load_profile(path) for name, path in _by_name(profiles).items()}
        self._front_end = front_end
        self._recognizer = cache(Recognizer)
        self._bulky = lru_cache(_KEPT_BULKY)(lambda model, profile, _: Recognizer(model, profile))
        self._segmenter = cache(_segmenter)
        self._analyzer = cache(_analyzer)
        self.models, self.profiles = list(self._models), list(self._profiles)
        self.listening_models = self.models
        """Those that can read the front end's output, once `warm_up_audio` has found out."""

    def recognizer(
        self, model: str | None, profile: str | None, bulky: Hashable = None
    ) -> Recognizer:
        """A recogniser remembers dozens of set-ups, so a `bulky` one, by this key, has its own."""
        chosen = None if profile is None else _choose("profile", profile, self._profiles)
        if bulky is not None:
            return self._bulky(self._model(model), chosen, bulky)
        return self._recognizer(self._model(model), chosen)

    def listener(self, model: str | None, profile: str | None) -> tuple[FrontEnd, Recognizer]:
        """The front end, and a recogniser with its profile unless another is named."""
        front_end = load_front_end(self._front_end)
        if profile is None and front_end.profile:
            return front_end, self._recognizer(self._model(model), front_end.profile)
        return front_end, self.recognizer(model, profile)

    def segmenter(self, model: str | None) -> "Segmenter":
        return self._segmenter(self._model(model))

    def analyzer(self, model: str | None) -> "Analyzer":
        return self._analyzer(self._model(model))

    def warm_up(self) -> None:
        """Build and compile now, so that no client has to wait for it."""
        for name, model in self._models.items():
            if model.has("letters"):
                self.segmenter(name).segment("warmup")
            if has_morphology(model):
                self.analyzer(name).analyze("warming", 1)
            if model.has("phones"):
                self._warm_up_speech(name)

    def warm_up_audio(self, grammar: SentenceGrammar | None) -> None:
        """The same for protocols that take only audio. Refuses a set-up that cannot hear any."""
        refusals, self.listening_models = [], []
        for name in self.models:
            front_end, recognizer = self.listener(name, None)
            try:
                audio = AudioStream(recognizer, front_end, live=True)
                audio.use_grammar(grammar)
            except LexchartError as error:
                refusals.append(error)
                continue
            audio.feed(np.zeros(front_end.sample_rate, np.float32))
            audio.finish()
            self.listening_models.append(name)
        if not self.listening_models:
            raise refusals[0]

    def _warm_up_speech(self, model: str) -> None:
        said, keeping = phone_line("W AO R M"), Settings(keep_lattice=True)
        stream = self.recognizer(model, None).open_edges(said.alphabet, settings=keeping)
        with suppress(LexchartError):  # Not every model can pronounce a new word.
            stream.boost("warmup warmupest")
        stream.feed(said.edges)
        stream.finish()
        stream.nbest(2)
        for name, profile in self._profiles.items():
            if tokens := profile.tokens:
                flat = np.zeros((1, len(tokens.alphabet.symbols)))
                with suppress(LexchartError):  # Not every profile suits every model.
                    for precision in (np.float16, np.float32):
                        self.recognizer(model, name).open_ctc().feed(flat.astype(precision))

    def _model(self, name: str | None) -> Model:
        return _choose("model", self.models[0] if name is None else name, self._models)


def _segmenter(model: Model) -> "Segmenter":
    from recognizer.text import Segmenter

    return Segmenter(model)


def _analyzer(model: Model) -> "Analyzer":
    from recognizer.analysis import Analyzer

    return Analyzer(model)


def _by_name(entries: Iterable[str]) -> dict[str, str]:
    paths: dict[str, str] = {}
    for entry in entries:
        name, _, path = entry.partition("=")
        if not path or Path(entry).exists():
            name, path = Path(entry).stem, entry
        if paths.setdefault(name, path) != path:
            raise LexchartError(f"two files are called {name}; name them with NAME=PATH", path)
    return paths


def _choose(what: str, name: str, offered: Mapping[str, T]) -> T:
    if name not in offered:
        raise ServiceError(
            "unavailable",
            f"no {what} is called {quoted(name)}; this server has {', '.join(offered) or 'none'}",
        )
    return offered[name]
