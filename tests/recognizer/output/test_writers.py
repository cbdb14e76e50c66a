"""Each format is read back, by its own tools where there are any."""

import io
import json
import re
import subprocess
from urllib.parse import unquote

import pytest
from praatio import textgrid

from lattice import LexchartError
from recognizer.output import FORMATS, writer
from recognizer.words import Alternative, Structure, TimedMorph, Word, WordEdge


def word(text, start, end, *morphs):
    structure = Structure(tuple(TimedMorph(*morph) for morph in morphs), ()) if morphs else None
    return Word(text, start, end, 0.9, -1.0, "built" if morphs else "stored", end, (), structure)


THE, CATS = word("the", 0.1, 0.3), word("cats", 0.3, 0.8, ("cat", 0.3, 0.7), ("s", 0.7, 0.8))
SAT = word("'sat", 2.0, 2.5)
WORDS = [THE, CATS, SAT]
PARTS = [
    [
        WordEdge(1, 4, CATS, -1.0, -2.0, True),
        WordEdge(0, 1, THE, -0.5, -1.0, True),
        WordEdge(0, 4, word("thickets", 0.1, 0.8), -3.0, -2.5, False),
    ],
    [WordEdge(4, 6, SAT, 0.0, -3.0, True)],
]
READINGS = {"the cats 'sat": 0.0, "thickets 'sat": -1.0}


def written(format, words=WORDS, parts=PARTS, name="clip", **options):
    out = writer(format, text := io.StringIO(), **options)
    out.begin(name)
    for one in words:
        out.words([one])
        out.words([])
    for part in parts:
        out.lattice(part)
    out.alternatives([Alternative(text, score, ()) for text, score in READINGS.items()])
    out.end()
    return text.getvalue()


def run(*command, **options):
    return subprocess.run(command, capture_output=True, check=True, **options).stdout


def test_lines_and_rows():
    assert written("text") == "the cats 'sat\n"
    assert written("tsv", name="a\tb") == "a b\tthe cats 'sat\n"
    assert written("nbest").splitlines()[1] == "clip\t2\t-1.000\tthickets 'sat"


def test_json():
    content = json.loads(written("json", name='a"b'))
    assert (content["name"], content["text"]) == ('a"b', "the cats 'sat")
    assert content["words"] == [one.as_dict(morphs=True) for one in WORDS]
    assert content["alternatives"][1] == {"text": "thickets 'sat", "score": -1}


def test_sclite_scores_the_ctm(tool, saved):
    ctm = saved(written("ctm", name="my clip"), "heard.ctm")
    stm = saved("my_clip 1 anna 0.0 1.0 the cat\nmy_clip 1 anna 1.5 3.0 'sat\n", "said.stm")
    run(tool("sctk"), "ctmValidator", "-i", ctm)
    report = run(tool("sctk"), "sclite", "-r", stm, "stm", "-h", ctm, "ctm", "-o", "pra", "stdout")
    assert re.findall(rb"#I\) ([\d ]+)", report) == [b"1 1 0 0", b"1 0 0 0"]


def test_openfst_compiles_the_lattice(tool, saved):
    table = saved("<eps> 0\nthe 1\ncats 2\n'sat 3\nthickets 4\n", "words")
    symbols = f"--isymbols={table}", f"--osymbols={table}"
    fst = run(tool("fstcompile"), *symbols, input=written("fst").encode())
    best = run(tool("fsttopsort"), input=run(tool("fstshortestpath"), input=fst))
    rows = [line.split() for line in run(tool("fstprint"), *symbols, input=best).splitlines()]
    assert [(row[2], float(row[4])) for row in rows[:-1]] == [
        (b"the", 1.5),
        (b"cats", 3),
        (b"'sat", 3),
    ]


@pytest.mark.parametrize("format", ["slf", "fst"])
def test_a_lattice_reads_back_with_its_scores(read, paths, format):
    (lattice,) = read(written(format, name="my clip"))
    assert paths(lattice) == pytest.approx(READINGS)


def test_live_slf_comes_in_whole_parts(read, paths):
    first, second = read(written("slf", name="my clip", live=True))
    assert (first.name, set(paths(first))) == ("my clip", {"the cats", "thickets"})
    assert second.edges["end_time"].tolist() == [2.5]


def test_praatio_reads_both_tiers(saved):
    silent = word('say "sheep"', 2.4, 2.4, ("sheep", 2.4, 2.4), ("s", 2.4, 2.4))
    grid = textgrid.openTextgrid(str(saved(written("textgrid", [*WORDS, silent]))), False, "error")
    assert list(map(tuple, grid.getTier("words").entries)) == [
        *((one.start, one.end, one.text) for one in WORDS),
        (2.5, 2.501, 'say "sheep"'),
    ]
    morphs = grid.getTier("morphs").entries
    assert [morph.label for morph in morphs] == ["the", "cat", "s", "'sat", "sheep+s"]
    assert tuple(morphs[2]) == (0.7, 0.8, "s")


def test_cues_end_at_pauses():
    assert written("srt") == (
        "1\n00:00:00,100 --> 00:00:00,800\nthe cats\n\n2\n00:00:02,000 --> 00:00:02,500\n'sat\n\n"
    )


def test_long_speech_is_cut_into_readable_cues():
    words = [word(f"word{i}", 3600 + i / 4, 3600.25 + i / 4) for i in range(200)]
    cues = [cue.split("\n") for cue in written("srt", words).strip().split("\n\n")]
    assert " ".join(line for cue in cues for line in cue[2:]).split() == [w.text for w in words]
    assert all(len(cue) <= 4 and max(map(len, cue)) <= 42 for cue in cues)
    assert cues[0][1].startswith("01:00:00,000")


def test_a_browser_reads_the_webvtt(browse, saved):
    vtt = written("vtt", [THE, word("<b>&-->", 0.3, 0.8), SAT])
    page = f"""<video><track default></video><script>
        const track = document.querySelector("track");
        track.onload = () => document.body.textContent = encodeURIComponent(JSON.stringify(
            [...track.track.cues].map(
                c => [c.startTime, c.endTime, c.getCueAsHTML().textContent])));
        track.src = URL.createObjectURL(new Blob([{json.dumps(vtt)}], {{type: "text/vtt"}}));
        track.track.mode = "hidden";</script>"""
    shown = re.search("<body>(.*)</body>", browse(saved(page, "page.html")))[1]
    assert json.loads(unquote(shown)) == [[0.1, 0.8, "the <b>&-->"], [2, 2.5, "'sat"]]


def test_an_utterance_without_words(read, saved):
    empty = {format: written(format, [], []) for format in FORMATS}
    assert (empty["text"], empty["ctm"], empty["srt"], empty["fst"]) == ("\n", "", "", "0\n")
    assert json.loads(empty["json"])["words"] == []
    assert [len(read(empty[format])[0].edges) for format in ("slf", "fst")] == [0, 0]
    assert len(textgrid.openTextgrid(str(saved(empty["textgrid"])), False).tierNames) == 2


def test_an_unknown_format():
    with pytest.raises(LexchartError, match="the formats are text"):
        writer("doc", io.StringIO())
