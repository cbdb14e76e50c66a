"""The speed of decoding, beside the peers and the first release: `phones`, `letters`, `rivals`.

All take turns on one core, and each ratio is the median over the rounds, by CPU time.
"""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.bench import letters as letter_sets
from scripts.bench.speech.bench import SETS, Bench
from scripts.bench.speech.timing import Race, Trial, one_core, timed
from scripts.bench.speed.rivals import write_pieces
from scripts.bench.speed.versions import Version, present, released
from scripts.common import DATA, PROJECT, chosen, print_table

_ROUNDS = 9
_FOLDERS = [DATA / "speech" / name for name in SETS]
_SAMPLE = PROJECT / "docs" / "samples" / "speech.npy"
Versions = dict[str, Version]


def _decoding(version: Version, *options: object) -> Trial:
    """The command over all three sets, less what it takes for one short file."""
    whole, start = (version.trial("command", "decode", *options, *f) for f in (_FOLDERS, [_SAMPLE]))
    return lambda: whole() - start()


def phones(versions: Versions) -> None:
    """The peers' times are of their search alone."""
    bench, tokens = Bench(DATA, "hama"), DATA / "speech" / "tokens.txt"
    work: dict[str, Callable[[Version], Trial]] = {
        "`lexchart decode`, with a profile": lambda v: _decoding(v, "--profile", "hama"),
        "`lexchart decode`, with none": lambda v: _decoding(v, "--tokens", tokens),
        "`Recognizer.decode`, with a profile": lambda v: v.trial("phones", False, *_FOLDERS),
        "the same, as streams fed 20 ms at a time": lambda v: v.trial("phones", True, *_FOLDERS),
    }
    peers = {peer.name: timed(bench.peer_search(peer)) for peer in (bench.kaldi, bench.flashlight)}
    own = {f"{name} {w}": work[w](version) for w in work for name, version in versions.items()}
    race = Race(own | peers, _ROUNDS)
    rows = [
        [
            name,
            f"{bench.seconds / race.seconds(f'present {name}'):,.0f}",
            *(f"{race.ratio(f'present {name}', peer):.2f}" for peer in (f"release {name}", *peers)),
        ]
        for name in work
    ]
    print_table(["work", "times real time", "times the release", "Kaldi", "flashlight"], rows)
    whole, streamed = (f"present {name}" for name in list(work)[-2:])
    print(f"Streams have {race.ratio(streamed, whole):.2f} of the speed of whole files.\n")


def letters(versions: Versions) -> None:
    rows = []
    for data in map(letter_sets.read_set, letter_sets.LARGE_SETS):
        job = "letters", DATA / "letters" / data.name, data.frame_seconds
        decode = letter_sets.peer(data)
        trials = {name: version.trial(*job) for name, version in versions.items()}
        race = Race(trials | {"peer": timed(partial(_each, decode, data.matrices))}, _ROUNDS)
        rows.append([data.name, *(f"{race.ratio('present', r):.1f}" for r in ("peer", "release"))])
    print_table(["set", "times ctc-beam-decoder", "times the release"], rows)


def _each(decode: Callable[..., str], matrices: Iterable[object]) -> list[str]:
    return list(map(decode, matrices))


def rivals(versions: Versions) -> None:
    with TemporaryDirectory() as scratch:
        folders = {count: write_pieces(Path(scratch, str(count)), count) for count in (0, 10)}
        trials = {
            f"{name} {count}": version.trial("letters", folder, 0.04)
            for name, version in versions.items()
            for count, folder in folders.items()
        }
        race = Race(trials, _ROUNDS)
    rows = [
        [
            name,
            *(f"{race.seconds(f'{name} {count}'):.3f}" for count in folders),
            f"{race.ratio(f'{name} 0', f'{name} 10'):.1f}",
        ]
        for name in versions
    ]
    print_table(["1,024 pieces", "seconds with no rivals", "with ten a token", "ratio"], rows)


def main() -> None:
    with one_core():
        versions = {"present": present(), "release": released()}
        for part in chosen((phones, letters, rivals), sys.argv[1:]):
            part(versions)


if __name__ == "__main__":
    main()
