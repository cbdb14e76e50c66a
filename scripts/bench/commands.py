"""Sentence grammars: commands heard exactly, other speech rejected, and the time that it takes."""

import random
import time
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.tokens import read_tokens
from recognizer import Recognizer, Sentence, SentenceGrammar, Transcript
from recognizer.corpus.transcripts import read_transcripts
from scripts.common import DATA, print_table

SPEECH, LETTERS = DATA / "speech", DATA / "letters"
_THRESHOLDS = (0.1, 0.5, 0.9)
_LISTED, _UNLISTED = 100, 200

Decode = Callable[..., Transcript]


class Utterance(NamedTuple):
    text: str
    matrix: Array


def load(*folders: Path) -> list[Utterance]:
    found = []
    for folder in folders:
        archive = folder / "matrices.npz"
        matrices = np.load(archive) if archive.exists() else None
        for name, words in read_transcripts(folder / "transcripts.tsv").items():
            matrix = matrices[name] if matrices else np.load(folder / f"{name}.npy")
            found.append(Utterance(" ".join(words), matrix))
    return found


def stretches(decode: Decode, utterances: Sequence[Utterance], seconds: float) -> list[Utterance]:
    """One to five words, cut out between two that free decoding gets right. Each text once."""
    rng, found = random.Random(0), {}
    for text, matrix in utterances:
        heard, said = decode(matrix).words, text.split()
        blocks = SequenceMatcher(None, said, [word.text for word in heard]).get_matching_blocks()
        right = {a + n: b + n for a, b, size in blocks for n in range(size)}
        cuts = [(one.end + other.start) / 2 for one, other in pairwise(heard)]
        before = 0
        while before < len(said):
            after = before + rng.randint(2, 6)
            if before in right and right.get(after, 0) > right[before] + 1:
                first, last = (round(cuts[n] / seconds) for n in (right[before], right[after] - 1))
                found[" ".join(said[before + 1 : after])] = matrix[first:last]
                before = after
            else:
                before += 1
    return rng.sample([Utterance(*item) for item in found.items()], len(found))


def verdicts(
    decode: Decode, grammar: SentenceGrammar, utterances: Sequence[Utterance]
) -> list[Sentence]:
    found = [decode(utterance.matrix, grammar=grammar).sentence for utterance in utterances]
    return [sentence for sentence in found if sentence]


def share(flags: Sequence[bool]) -> str:
    return f"{100 * sum(flags) / len(flags):.1f}"


def exact(found: Sequence[Sentence], said: Sequence[Utterance], threshold: float = 0.5) -> str:
    pairs = zip(found, said, strict=True)
    return share([one.confidence >= threshold and one.nearest == own.text for one, own in pairs])


def rejected(found: Sequence[Sentence], threshold: float = 0.5) -> str:
    return share([sentence.confidence < threshold for sentence in found])


def freely_exact(decode: Decode, utterances: Sequence[Utterance]) -> str:
    return share([decode(matrix).text == text for text, matrix in utterances])


def home() -> None:
    commands, arctic = load(SPEECH / "commands"), load(SPEECH / "arctic")
    tokens, rows = read_tokens(SPEECH / "tokens.txt"), []
    for profile in ("hama", None):
        decode = partial(Recognizer(profile=profile).decode, tokens=tokens)
        rows.append([profile or "none", "no grammar", freely_exact(decode, commands), "0", "0"])
        grammar = SentenceGrammar.read(SPEECH / "commands" / "home.jsgf")
        sets = commands, arctic, stretches(decode, arctic, 0.02)
        own, *others = (verdicts(decode, grammar, utterances) for utterances in sets)
        for threshold in _THRESHOLDS:
            figures = exact(own, commands, threshold), *(rejected(o, threshold) for o in others)
            rows.append([profile or "none", str(threshold), *figures])
    header = "commands exact", "arctic rejected", "1 to 5 words of it rejected"
    print_table(["profile", "threshold", *header], rows)


def speed() -> None:
    commands, recognizer = load(SPEECH / "commands"), Recognizer(profile="hama")
    # The first grammar of a process also loads the kernels and what guesses pronunciations.
    times = [time.process_time()]
    recognizer.decode(commands[0].matrix)
    times.append(time.process_time())
    grammar = SentenceGrammar.read(SPEECH / "commands" / "home.jsgf")
    recognizer.open_ctc(grammar=grammar)
    times.append(time.process_time())
    verdicts(recognizer.decode, grammar, commands * 3)
    times.append(time.process_time())
    _, ready, decoding = np.diff(times)
    seconds = 3 * 0.02 * sum(len(matrix) for _, matrix in commands)
    row = f"{ready:.2f} s", f"{seconds / decoding:,.0f}"
    print_table(["home.jsgf ready in", "times real time"], [row])


def phrase_lists() -> None:
    kinds = {
        "phones": (SPEECH, ("arctic", "other"), 0.02),
        "letters": (LETTERS, ("speech-letters-arctic", "speech-letters-other"), 0.04),
        "pieces": (LETTERS, ("speech-pieces-arctic", "speech-pieces-other"), 0.04),
        "OCR": (LETTERS, ("easyocr-hard",), 0.02),
    }
    rows = []
    for kind, (folder, names, seconds) in kinds.items():
        path = SPEECH / "tokens.txt" if folder == SPEECH else folder / names[0] / "tokens.json"
        decode = partial(Recognizer().decode, tokens=read_tokens(path), frame_seconds=seconds)
        cut = stretches(decode, load(*(folder / name for name in names)), seconds)
        cut = [piece for piece in cut if not set(piece.text) & set("[]|{}<>#")]
        listed, unlisted = cut[:_LISTED], cut[_LISTED : _LISTED + _UNLISTED]
        grammar = SentenceGrammar(text for text, _ in listed)
        own, others = (verdicts(decode, grammar, part) for part in (listed, unlisted))
        rows.append([kind, freely_exact(decode, listed), exact(own, listed), rejected(others)])
    header = "exact with no grammar", f"exact with a list of {_LISTED}", "unlisted rejected"
    print_table(["1 to 5 words, no profile", *header], rows)


if __name__ == "__main__":
    speed()
    home()
    phrase_lists()
