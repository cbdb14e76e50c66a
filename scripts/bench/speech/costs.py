"""What ranking, the routes and boosting cost in speed, on one core."""

import random
from collections.abc import Callable
from functools import partial

from lexicon.ngram.table import Ngrams
from recognizer import Recognizer
from recognizer.settings import RANKING_PARTS
from scripts.bench.speech.bench import Bench
from scripts.bench.speech.timing import Race, timed
from scripts.common import print_table

_BOOSTED_WORDS = 1000


def costs(bench: Bench) -> None:
    """What features cost. Words' analyses are cached by then, as they are in a long run."""
    plain, unranked = bench.recognizer(), bench.recognizer(without=RANKING_PARTS)
    work: dict[str, Callable[[], object]] = {
        "default": partial(bench.texts, plain),
        "with times and confidences read": partial(_words, bench, plain),
        "without re-ranking": partial(bench.texts, unranked),
        "stored route alone": partial(bench.texts, bench.recognizer(routes=("stored",))),
        f"{_BOOSTED_WORDS:,} boosted words": partial(bench.texts, _boosted(bench)),
    }
    for warm_up in work.values():
        warm_up()
    race = Race({name: timed(job) for name, job in work.items()}, 3 * bench.rounds)
    rows = [
        [name, f"{bench.seconds / race.seconds(name):,.0f}", f"{race.ratio(name, 'default'):.2f}"]
        for name in work
    ]
    print_table(["decoding", "times real time", "times the default's speed"], rows)


def _words(bench: Bench, recognizer: Recognizer) -> int:
    return sum(len(recognizer.decode(recording.matrix).words) for recording in bench.recordings)


def _boosted(bench: Bench) -> Recognizer:
    """With a seeded sample of the trigram model's words boosted."""
    recognizer = bench.recognizer()
    words = [word for word in recognizer.model.view("ngram", Ngrams).words if word.isalpha()]
    for word in random.Random(0).sample(words, _BOOSTED_WORDS):
        recognizer.boost(word)
    return recognizer
