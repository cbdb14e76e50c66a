"""All that it takes to make the same recogniser in every worker: names, settings and word lists."""

from dataclasses import dataclass

from recognizer.corpus.word_files import WordFiles
from recognizer.grammar import SentenceGrammar
from recognizer.recognizer import Recognizer
from recognizer.settings import Settings

_NO_WORDS = WordFiles()


@dataclass(frozen=True)
class Setup:
    model: str
    profile: str | None
    settings: Settings
    words: WordFiles = _NO_WORDS
    versions: tuple[int, ...] = ()  # when the model's and the profile's files were last written
    grammar: SentenceGrammar | None = None

    def recognizer(self) -> Recognizer:
        recognizer = Recognizer(self.model, self.profile, self.settings, grammar=self.grammar)
        self.words.enter(recognizer._words)
        return recognizer
