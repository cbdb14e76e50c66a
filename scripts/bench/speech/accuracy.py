"""Error rates beside the peers', what each part adds, phone lattices, and confidences."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein
from sklearn.metrics import roc_auc_score

from lattice.edges import Lattice
from lattice.inputs import read_inputs
from lattice.paths import best_path
from lattice.transcription import phone_line
from lexicon.installed import pocketsphinx_file
from lexicon.readers.pronunciations import read_pronunciations
from recognizer import Recognizer, Settings
from recognizer.settings import RANKING_PARTS
from scripts.bench.speech.bench import SETS, Bench, error_rate
from scripts.common import print_table


def errors(bench: Bench) -> None:
    """Word error rate in %."""
    decoders = {"lexchart": bench.recognizer()}
    for preset in ("fast", "accurate"):
        decoders[f"lexchart, {preset}"] = Recognizer("en", bench.profile, Settings.preset(preset))
    texts = {name: bench.texts(recognizer) for name, recognizer in decoders.items()}
    plain = Recognizer()
    texts["lexchart, no profile"] = [
        plain.decode(r.matrix, bench.tokens).text for r in bench.recordings
    ]
    texts |= {peer.name: bench.peer_texts(peer) for peer in (bench.kaldi, bench.flashlight)}
    print_table(
        ["decoder", *SETS], ([name, *bench.error_rates(found)] for name, found in texts.items())
    )


def ablation(bench: Bench) -> None:
    """Word error rate in % with parts switched off, and the words that CMUdict lacks."""
    listed = {row.word for row in read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))}
    unlisted = sum(word not in listed for r in bench.recordings for word in r.text.split())
    recognizers = {
        "all": bench.recognizer(),
        **{f"without {part}": bench.recognizer(without=(part,)) for part in RANKING_PARTS},
        "without re-ranking": bench.recognizer(without=RANKING_PARTS),
        "without the built route": bench.recognizer(routes=("stored", "spelled")),
        "stored route alone": bench.recognizer(routes=("stored",)),
    }
    rows = []
    for name, recognizer in recognizers.items():
        texts = bench.texts(recognizer)
        verdicts = [
            is_right
            for recording, text in zip(bench.recordings, texts, strict=True)
            for word, is_right in zip(
                text.split(), _right(recording.text, text.split()), strict=True
            )
            if word not in listed
        ]
        rows.append([name, *bench.error_rates(texts), sum(verdicts), verdicts.count(False)])
    print_table(["parts", *SETS, f"unlisted words right, of {unlisted}", "false"], rows)


def lattices(bench: Bench) -> None:
    """Word error rate in % on PocketSphinx's phone lattices."""
    recognizer = Recognizer()
    whole, path = [], []
    transcripts = {recording.name: recording.text for recording in bench.recordings}
    for file in sorted((bench.folder / "phone-lattices").iterdir()):
        for lattice in read_inputs(file):
            assert isinstance(lattice, Lattice)
            right = transcripts[lattice.name]
            whole.append((right, recognizer.decode(lattice).text))
            path.append((right, recognizer.decode(phone_line(" ".join(best_path(lattice)))).text))
    rates = [f"{error_rate(pairs):.2f}" for pairs in (whole, path)]
    print_table(["lattices", "whole lattice", "best phone path"], [[len(whole), *rates]])


def confidence(bench: Bench) -> None:
    """How well confidence tells right words from wrong ones."""
    recognizer = bench.recognizer()
    judged: dict[str, list[tuple[bool, float]]] = {name: [] for name in (*SETS, "all")}
    for recording in bench.recordings:
        words = recognizer.decode(recording.matrix).words
        verdicts = _right(recording.text, [word.text for word in words])
        for name in (recording.set, "all"):
            judged[name] += zip(verdicts, (word.confidence for word in words), strict=True)
    rows = []
    for name, pairs in judged.items():
        right, confidences = zip(*pairs, strict=True)
        means = [f"{sum(values) / len(pairs):.3f}" for values in (confidences, right)]
        rows.append([name, f"{roc_auc_score(right, confidences):.3f}", *means])
    print_table(["set", "AUC", "mean confidence", "share of words right"], rows)


def _right(reference: str, words: Sequence[str]) -> list[bool]:
    edits = Levenshtein.editops(reference.split(), words)
    wrong = {edit.dest_pos for edit in edits if edit.tag != "delete"}
    return [position not in wrong for position in range(len(words))]
