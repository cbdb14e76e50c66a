"""A channel: the way from one alphabet of tokens into a model, shared by all who take it."""

import logging
from collections.abc import Callable

import numpy as np

from lattice.compiled import Array
from lattice.ctc import CtcSlots
from lattice.edges import Alphabet
from lattice.errors import LexchartError
from lattice.matrix import ScoreKind
from lattice.pieces import speller_for
from lattice.tokens import Tokens
from lexicon.model import Model
from lexicon.networks.network import ROUTES, SPELLED, Network
from recognizer.engine.configuration import Configuration, network_of, variant_network
from recognizer.engine.decoding import Decoding
from recognizer.engine.script import Script
from recognizer.engine.transcript import Transcript
from recognizer.engine.word_lattice import WordEdges, word_configuration
from recognizer.engine.word_store import WordStore
from recognizer.profile import Profile
from recognizer.ranking.morphology import InputKind, fitted_for
from recognizer.search.chart import ROW
from recognizer.search.costs import default_costs, letter_costs, pack_costs
from recognizer.search.search import check_edges
from recognizer.settings import (
    CERTAIN_WEIGHTS,
    CLOSED_PRUNING,
    DEFAULT_WEIGHTS,
    PRESETS,
    TYPED_PRUNING,
    UNLEARNED_PHONE_PRUNING,
    UNLEARNED_PRUNING,
    Pruning,
    Settings,
)


def configure(
    model: Model, profile: Profile | None, given: Alphabet, alphabet: Alphabet, settings: Settings
) -> Configuration:
    """`given` is the input's alphabet, and `alphabet` what the search sees of it."""
    if given.kind == "words" and (profile is None or profile.alphabet.kind != "phones"):
        if profile is not None:
            logging.getLogger("lexchart").warning("a word lattice has no use for a profile")
        return word_configuration(model, given, settings)
    kind = "phones" if given.kind == "phones" else "letters"
    network = network_of(model, kind)
    if profile and (profile.alphabet.kind == "phones") != (kind == "phones"):
        raise LexchartError(
            f"the profile is for {profile.alphabet.kind}, and the input is {given.kind}; "
            "leave out --profile"
        )
    is_written = given.kind != "phones"
    is_closed = not _spells(network) or ROUTES[SPELLED] not in settings.routes
    if is_written:
        costs = letter_costs(alphabet, network.symbols, edits=is_closed, plain=settings.plain)
        weights = DEFAULT_WEIGHTS[given.kind]
    else:
        costs = default_costs(alphabet, network.symbols)
        weights = CERTAIN_WEIGHTS if given.certain else DEFAULT_WEIGHTS[given.kind]
    if profile:
        costs, weights = profile.costs(alphabet, network.symbols, costs), profile.weights
    packed, script = pack_costs(*costs), None
    if is_written:
        pruning = CLOSED_PRUNING if is_closed else UNLEARNED_PRUNING
        unknown = weights.unknown_cost if settings.unknown_cost is None else settings.unknown_cost
        script = Script(
            alphabet,
            len(given.symbols),
            network,
            packed,
            unknown_cost=unknown,
            is_closed=is_closed,
            plain=settings.plain,
            keeps_spellings=settings.keep_lattice or not model.has("ngram"),
        )
    elif profile:
        pruning = PRESETS["default"]
    else:
        pruning = TYPED_PRUNING if given.certain else UNLEARNED_PHONE_PRUNING
    if settings.beam is not None:
        # The narrow beam for word ends suits the default alone. It would thin n-best lists.
        pruning = Pruning(settings.beam, pruning.max_active)
    return Configuration(
        model,
        kind,
        packed,
        settings,
        weights=weights,
        pruning=pruning,
        variants=variant_network(network, profile.variants) if profile else None,
        tokens=alphabet.symbols,
        script=script,
        fitted=(profile and profile.ranking) or fitted_for(model, _input_kind(given, profile)),
    )


def _input_kind(alphabet: Alphabet, profile: Profile | None) -> InputKind:
    if alphabet.kind != "phones":
        return "letters"
    return "typed" if alphabet.certain and not profile else "phones"


def _spells(network: Network) -> bool:
    return network.trees.spelled_root < len(network.trees.nodes) - 1


class Channel:
    def __init__(
        self,
        model: Model,
        profile: Profile | None,
        alphabet: Alphabet,
        settings: Settings,
        words: WordStore | None = None,
    ) -> None:
        self.alphabet = alphabet
        if not alphabet.symbols:  # an empty input is of no kind, so no profile is wrong for it
            profile = None
        pieces = speller_for(alphabet)
        self.speller = WordEdges(alphabet) if alphabet.kind == "words" else pieces
        heard = pieces.alphabet if pieces else alphabet
        self.configuration = configure(model, profile, alphabet, heard, settings)
        # A weight that was given, or learned with costs of its own, holds as it is.
        keeps_defaults = profile is None or profile.corrections is not None
        self._weighs = keeps_defaults and settings.lm_weight is None
        self._words = words or WordStore(model)
        # Making a search takes longer than a short utterance does, so `decode` reuses them.
        self._idle: dict[object, Decoding] = {}
        self._idle_slots: dict[object, CtcSlots] = {}

    def spelled(self, edges: Array, mark: int) -> tuple[Array, int]:
        """Edges as the search takes them: word pieces become letters."""
        return self.speller.feed(edges, mark) if self.speller else (edges, mark)

    def open(self, latency: float = 0.0) -> Decoding:
        return Decoding(self.configuration, self._words.lend(self.configuration), latency)

    def slots(self, tokens: Tokens, frame_seconds: float) -> CtcSlots:
        return CtcSlots(tokens, frame_seconds, weighs=self._weighs)

    def decode_frames(
        self,
        matrix: Array,
        kind: ScoreKind | None,
        tokens: Tokens,
        frame_seconds: float,
        search: Callable[[Array, float], Transcript] | None = None,
    ) -> Transcript:
        """`search` stands in for the channel's own. It is given the edges and their latency."""
        key = tokens.blank, frame_seconds
        slots = self._idle_slots.pop(key, None) or self.slots(tokens, frame_seconds)
        slots.reset()
        edges = slots.feed(matrix, kind or slots.kind_of(matrix), last=True)
        transcript = (search or self.decode_spelled)(self.spelled(edges, 0)[0], slots.latency)
        self._idle_slots[key] = slots
        return transcript

    def decode(
        self, edges: Array, search: Callable[[Array, float], Transcript] | None = None
    ) -> Transcript:
        if self.speller is not None:
            check_edges(edges, 0, len(self.alphabet.symbols))
        return (search or self.decode_spelled)(self.spelled(edges, 0)[0], 0.0)

    def decode_spelled(self, edges: Array, latency: float) -> Transcript:
        if self.configuration.settings.keep_lattice:
            decoding = self.open(latency)
            words = decoding.words(edges, None)
            transcript = Transcript(decoding.readout, edges[:0], decoding.archive.take())
            transcript.words = words
            return transcript
        idle = self._idle.pop(latency, None)
        is_current = idle and idle.readout.user is self._words.lend(self.configuration)
        decoding = idle if idle and is_current else self.open(latency)
        decoding.search.reset()
        # numpy would copy records field by field, which takes ten times as long.
        rows = np.frombuffer(bytearray(decoding.rows(edges, None).tobytes()), ROW)
        transcript = Transcript(decoding.readout, rows, None)
        self._idle[latency] = decoding
        return transcript
