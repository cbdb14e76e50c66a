"""Speed on one core: against the peers, and what streaming, re-ranking and boosting cost."""

import random
from collections.abc import Callable
from functools import partial

from lexicon.ngram.table import Ngrams
from recognizer import Recognizer
from recognizer.settings import RANKING_PARTS
from scripts.bench.speech.bench import Bench
from scripts.bench.speech.probes import probe
from scripts.bench.speech.timing import Race, timed
from scripts.common import print_table

_COMMAND = "`lexchart decode`, start-up aside"
_CALL = "`Recognizer.decode`, matrix to words"
_BOOSTED_WORDS = 1000


def speed(bench: Bench) -> None:
    """Speed against the peers' search alone."""
    peers = bench.kaldi, bench.flashlight
    trials = {
        _COMMAND: lambda: probe(bench, "command")["seconds"],
        _CALL: timed(partial(bench.texts, bench.recognizer())),
        **{peer.name: timed(bench.peer_search(peer)) for peer in peers},
    }
    trials[_CALL]()
    race = Race(trials, bench.rounds)
    rows = [
        [
            name,
            f"{bench.seconds / race.seconds(name):,.0f}",
            *(f"{race.ratio(name, peer.name):.2f}" for peer in peers),
        ]
        for name in trials
    ]
    print_table(["work", "times real time", "times Kaldi", "times flashlight"], rows)


def costs(bench: Bench) -> None:
    """What features cost. Words' analyses are cached by then, as they are in a long run."""
    plain, unranked = bench.recognizer(), bench.recognizer(without=RANKING_PARTS)
    work: dict[str, Callable[[], object]] = {
        "default": partial(bench.texts, plain),
        "with times and confidences read": partial(_words, bench, plain),
        "fed 20 ms at a time": partial(_frame_by_frame, bench, plain),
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


def _frame_by_frame(bench: Bench, recognizer: Recognizer) -> None:
    for recording in bench.recordings:
        stream = recognizer.open_ctc()
        for frame in recording.matrix[:, None]:
            stream.feed(frame)
        stream.finish()


def _boosted(bench: Bench) -> Recognizer:
    """With a seeded sample of the trigram model's words boosted."""
    recognizer = bench.recognizer()
    words = [word for word in recognizer.model.view("ngram", Ngrams).words if word.isalpha()]
    for word in random.Random(0).sample(words, _BOOSTED_WORDS):
        recognizer.boost(word)
    return recognizer
