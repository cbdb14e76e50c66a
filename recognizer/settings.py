"""What a caller may set about a search, and the weights that stand in where nothing was learned."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from lattice.errors import LexchartError
from lexicon.networks.network import ROUTES

if TYPE_CHECKING:
    from recognizer.ranking import Scorer

RANKING_PARTS = ("pcfg", "activation", "boundaries")
AnyScorer: TypeAlias = "str | os.PathLike[str] | Scorer | type | Callable[[str], float]"


class Weights(NamedTuple):
    """The weights of the objective, which `recognizer.search` states."""

    edge_weight: float = 1.0
    lm_weight: float = 0.6
    word_cost: float = 0.0
    built_cost: float = 0.0
    blend: float = 0.0
    unknown_cost: float = 0.0  # of written input: what a spelled word pays beyond the model's price
    start_lag: float = 0.0  # seconds by which the front end's symbols come late
    confidence: tuple[float, ...] = (3.0, -0.3, -2.5, -0.2, 0.5, -0.1)


class Pruning(NamedTuple):
    beam: float
    max_active: int
    word_share: float = 0.65  # of the beam, for hypotheses between words


_WRITTEN_WEIGHTS = Weights(lm_weight=0.7, word_cost=0.4, built_cost=3.0, unknown_cost=4.0)
"""Set on the development sets of letters, word pieces and OCR together."""
DEFAULT_WEIGHTS = {
    "phones": Weights(lm_weight=0.7, word_cost=0.5, built_cost=2.0),
    "letters": _WRITTEN_WEIGHTS,
    "pieces": _WRITTEN_WEIGHTS,
}
CERTAIN_WEIGHTS = Weights(lm_weight=0.4, word_cost=0.7, built_cost=-0.75)
"""For typed phones. They hold no noise that a built word could be mistaken for."""

PRESETS = {
    "fast": Pruning(6.5, 16),
    "default": Pruning(8.0, 40, 0.45),
    "accurate": Pruning(14.0, 300),
}
"""Points of the curve that `scripts.bench.speech curve` draws."""
UNLEARNED_PHONE_PRUNING, UNLEARNED_PRUNING = Pruning(9.5, 50, 0.45), Pruning(11.0, 48, 0.5)
"""The default without a profile: guessed costs put the right path further behind."""
TYPED_PRUNING = Pruning(13.0, 80)
"""A word that is built or spelled trails at first. A wider beam finds no more novel words."""
CLOSED_PRUNING = Pruning(26.0, 200)
"""For letters and a closed vocabulary: the right word may be two wrong letters behind."""
RESCORED_PRUNING = Pruning(14.0, 300, 0.8)
"""The least for a user's scorer, which can choose only among the readings that the search kept."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to search. What is None comes from the profile, or from the kind of input.

    Args:
        beam: Hypotheses that cost this many nats more than the best are dropped.
        max_active: The most hypotheses kept at a vertex.
        max_delay: Seconds after its end by which a word is committed. None waits for agreement.
        lm_weight: The weight of the language model, pyctcdecode's alpha.
        lattice_lm_weight: That of a word lattice's own language scores. None: 1 - `lm_weight`.
        word_cost: What each word pays, in nats: the word insertion penalty.
        unknown_cost: In letters and word pieces, what an OOV word pays beyond the model's price.
        routes: How a word may come: ``"stored"``, ``"built"``, ``"spelled"``.
        without: Parts of the ranking to switch off: ``"pcfg"``, ``"activation"``, ``"boundaries"``.
        rescore: A language model to join the ranking: a function from a text to its log
            probability, a `Scorer`, a class of either, a GGUF file, ``"module:Class"`` or
            ``"smollm"``.
        rescore_weight: What its scores are multiplied by. None: the scorer's own `weight`.
        keep_lattice: Keep the words that competed, for n-best lists and word lattices.
        plain: Give letters and pieces out as the model spells words: no capitals, no punctuation.
    """

    beam: float | None = None
    max_active: int | None = None
    max_delay: float | None = 2.0
    lm_weight: float | None = None
    lattice_lm_weight: float | None = None
    word_cost: float | None = None
    unknown_cost: float | None = None
    routes: tuple[str, ...] = ROUTES
    without: tuple[str, ...] = ()
    rescore: "AnyScorer | None" = field(default=None, hash=False)
    rescore_weight: float | None = None
    keep_lattice: bool = False
    plain: bool = False

    def __post_init__(self) -> None:
        for name, choices in (("routes", ROUTES), ("without", RANKING_PARTS)):
            given = getattr(self, name)
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given))
            for value in set(getattr(self, name)) - set(choices):
                raise LexchartError(f"{name} takes {', '.join(choices)}; not {value!r}")
        for name, allowed, meaning in (
            ("routes", bool, "at least one route"),
            ("beam", lambda x: x > 0, "above 0"),
            ("max_active", lambda x: 1 <= x < 2**31 and x == int(x), "a whole number from 1"),
            ("max_delay", lambda x: x >= 0, "0 or more"),
            ("lm_weight", lambda x: 0 <= x < 1000, "from 0 to 1000"),
            ("lattice_lm_weight", lambda x: 0 <= x < 1000, "from 0 to 1000"),
            ("rescore_weight", lambda x: 0 <= x < 1000, "from 0 to 1000"),
            ("rescore_weight", lambda _: self.rescore is not None, "None without rescore"),
            ("word_cost", math.isfinite, "a finite number"),
            ("unknown_cost", math.isfinite, "a finite number"),
        ):
            value = getattr(self, name)
            if value is not None and not allowed(value):
                raise LexchartError(f"{name} must be {meaning}, not {value!r}")

    @classmethod
    def preset(cls, name: str) -> "Settings":
        """The settings of that `name`: ``"fast"``, ``"default"`` or ``"accurate"``."""
        if name not in PRESETS:
            raise LexchartError(f"the presets are {', '.join(PRESETS)}; not {name!r}")
        if name == "default":
            return cls()
        return cls(beam=PRESETS[name].beam, max_active=PRESETS[name].max_active)
