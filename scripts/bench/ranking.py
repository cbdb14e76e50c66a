"""What the ranking is worth: the morphology's scorers, and SmolLM2, which needs `rescore`."""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from lattice import read_inputs
from recognizer import Recognizer, Segmenter, Settings
from recognizer.settings import RANKING_PARTS
from scripts.bench import languages
from scripts.bench.letters import read_set
from scripts.bench.speech.bench import SETS, Bench, error_rate
from scripts.bench.text.scoring import lines_right, read_answers, unspaced, word_f1
from scripts.common import DATA, chosen, print_table

_RESCORERS = None, "smollm"
_LETTER_SETS = "speech-letters-arctic", "speech-pieces-arctic", "easyocr-hard", "ppocr-mid"


def ablation() -> None:
    """Word F1 in % in putting spaces back."""
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        bench = languages.Bench(DATA, Path(scratch), False)
        models: dict[str, str | Path] = {"en-news": "en", "nl": "nl"}
        for text, model in (
            models | {name: bench.built(name, True) for name in ("ky", "cs")}
        ).items():
            answers = read_answers(DATA / "text" / f"{text}.txt")
            offs = (), ("pcfg", "activation"), RANKING_PARTS
            found = (Segmenter(model, without=off).segment_all(unspaced(answers)) for off in offs)
            rows.append([text, *(f"{word_f1(answers, lines):.2f}" for lines in found)])
    print_table(["text", "all scorers", "without PCFG and activation", "no ranking"], rows)


def speech() -> None:
    """Word error rate in %, with the profile, and speed by CPU time."""
    bench, rows = Bench(DATA, "hama"), []
    for rescore in _RESCORERS:
        recognizer = bench.recognizer(rescore=rescore)
        recognizer.decode(bench.recordings[0].matrix)
        start = time.process_time()
        texts = bench.texts(recognizer)
        speed = bench.seconds / (time.process_time() - start)
        rows.append([rescore, *bench.error_rates(texts), f"{speed:,.1f}"])
    print_table(["--rescore", *SETS, "times real time"], rows)


def _lattice_errors(rescore: str | None) -> float:
    right = {recording.name: recording.text for recording in Bench(DATA, "hama").recordings}
    recognizer = Recognizer(settings=Settings(rescore=rescore))
    paths = sorted((DATA / "speech" / "word-lattices").glob("*.slf.gz"))
    lattices = (lattice for path in paths for lattice in read_inputs(path))
    return error_rate((right[each.name], recognizer.decode(each).text) for each in lattices)


def _letter_errors(name: str, rescore: str | None) -> float:
    data, recognizer = read_set(name), Recognizer(settings=Settings(rescore=rescore))
    decode = partial(recognizer.decode, tokens=data.tokens, frame_seconds=data.frame_seconds)
    return data.error_rate([decode(matrix).text for matrix in data.matrices])


def _text_score(name: str, rescore: str | None) -> float:
    answers = read_answers(DATA / "text" / f"{name}.txt")
    lines = Segmenter(rescore=rescore).segment_all(unspaced(answers))
    return (lines_right if name == "hashtags" else word_f1)(answers, lines)


def _measures() -> Iterator[tuple[str, Callable[[str | None], float]]]:
    yield "word lattices, WER", _lattice_errors
    for name in _LETTER_SETS:
        yield f"{name}, WER", partial(_letter_errors, name)
    yield "en-news, word F1", partial(_text_score, "en-news")
    yield "hashtags, lines right", partial(_text_score, "hashtags")


def others() -> None:
    """SmolLM2 on other input, in %."""
    rows = ([name, *(f"{measure(r):.2f}" for r in _RESCORERS)] for name, measure in _measures())
    print_table(["input", "default", "--rescore smollm"], rows)


def main() -> None:
    for part in chosen((ablation, speech, others), sys.argv[1:]):
        if part is ablation or find_spec("llama_cpp"):
            part()
        else:
            print("Left out: install the extra `rescore`.\n")


if __name__ == "__main__":
    main()
