"""A running search with the user's words, the ranking, the read-out, the word lattice."""

from lattice.compiled import Array
from lattice.errors import LexchartError
from recognizer.engine.archive import NEEDS_LATTICE, Archive
from recognizer.engine.configuration import Configuration
from recognizer.engine.readout import Readout
from recognizer.engine.vocabulary import UserTrees, UserWords, install
from recognizer.ranking.ranker import Ranker
from recognizer.search.chart import NONE, WORD
from recognizer.search.search import NO_ROWS, Search
from recognizer.words import Alternative, Word, WordEdge


class Decoding:
    grammar = sentence = None  # See `SentenceDecoding`.

    def __init__(
        self,
        configuration: Configuration,
        user: UserWords,
        latency: float = 0.0,
        ranks: bool = True,
    ) -> None:
        self.search = Search(configuration.parameters, latency)
        self.readout = Readout(configuration, user)
        plan = configuration.ranking if ranks else None
        self.ranker = Ranker(plan, self.readout.words) if plan else None
        if self.ranker:
            self.search.chart.rivalry, self.search.consult = self.ranker.rivalry, self.ranker.take
        keeps = configuration.settings.keep_lattice
        self._archive = Archive(self.search, self.readout) if keeps else None
        self._shared = user
        self._installed: UserTrees | None = None
        self._changed, self._has_words = True, False

    def own_words(self) -> UserWords:
        """The user's words, to be changed. They are shared with other streams until then."""
        if self.readout.user is self._shared:
            self.readout.user = self._shared.copy()
        self._changed = True
        return self.readout.user

    def settle(self) -> None:
        """Hand the user's words to the search, which the next chunk would otherwise wait for."""
        tree = self.readout.user.compiled(self.readout.configuration.variants)
        install(tree, self._installed, self.search)
        self._installed, self._changed = tree, False

    def rows(self, edges: Array, mark: int | None) -> Array:
        """Search on to `mark`, or with None to the end of the utterance."""
        if self._changed:
            self.settle()
        search, ranker = self.search, self.ranker
        if ranker is None:
            return search.finish(edges) if mark is None else search.feed(edges, mark)
        if ranker.has_failed:
            raise LexchartError("a scorer has failed, and words were lost; open another stream")
        if mark is not None:
            rows = search.feed(edges, mark)
            return rows if rows is NO_ROWS else ranker.rank(rows)
        try:
            return ranker.rank(search.finish(edges), is_end=True)
        finally:
            if search.chart.furthest == NONE:  # A faulty chunk does not end the utterance.
                ranker.reset()

    def words(self, edges: Array, mark: int | None) -> list[Word]:
        rows = self.rows(edges, mark)
        if rows is NO_ROWS and self._archive is None:
            return []
        words = self.readout.words(rows) if len(rows) else []
        self._has_words = mark is not None and (self._has_words or bool(words))
        if self._archive is not None:
            self._archive.update(words, rows["record"][rows["kind"] == WORD].tolist())
            if mark is None:
                self._archive.end_utterance()
        return words

    def partial(self) -> list[Word]:
        return self._held() + self.readout.words(self.search.tail())[::-1]

    def _held(self) -> list[Word]:
        return self.readout.words(self.ranker.held(self.search.chart.now)) if self.ranker else []

    def has_heard(self) -> bool:
        """Whether the utterance holds a word yet, final or not."""
        return self._has_words or len(self.search.tail()) > 0 or bool(self._held())

    def nbest(self, count: int) -> list[Alternative]:
        return self.archive.nbest(count)

    def take_lattice(self) -> list[WordEdge]:
        return self.archive.take()

    @property
    def archive(self) -> Archive:
        if self._archive is None:
            raise LexchartError(NEEDS_LATTICE)
        return self._archive
