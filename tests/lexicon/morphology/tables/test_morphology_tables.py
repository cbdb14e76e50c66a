"""A small language of its own: its tables, and its sub-lexicons against the whole transducer."""

import math
from itertools import product

import pytest

from lattice.errors import LexchartError
from lexicon.languages.en.morphology import TABLES
from lexicon.morphology.tables.build import build_morphology, compile_rules
from lexicon.morphology.tables.morphology import TableMorphology
from lexicon.morphology.tables.source import read_tables
from lexicon.networks.trees import ROOT

STEMS = {"beg": "B EH G", "make": "M EY K", "try": "T R AY", "nod": "N AA D", "fix": "F IH K S"}
FILES = {
    "stems.tsv": "form\tclass\n" + "".join(f"{stem}\tV\n" for stem in STEMS),
    "affixes.tsv": """name\tform\tkind\tcategory\tsounds\tnext\tfeatures
un-\tun\tprefix\tV/V\tAH N\tUn
-er\ter\tsuffix\tV\\N\tER
-s\ts\tinflection\tV\\V\tZ\tEnd\t3Sg
-ed\ted\tinflection\tV\\V\tD\tEnd\tPast
""",
    "joins.tsv": """after\tnext\tcost
Root\t<V>\t1
Root\tun-\t2
Un\t<V>\t0
V\t-er\t1.5
V\t-s\t1.5
V\t-ed\t1.5
V\tEnd\t1.5
N\t-s\t1
N\tEnd\t1
""",
}
ENDINGS = {(): [], ("s",): ["Z"], ("ed",): ["D"], ("er",): ["ER"], ("er", "s"): ["ER", "Z"]}


def write(folder, **changes):
    for name, text in FILES.items():
        old, new = changes.get(name.removesuffix(".tsv"), ("", ""))
        (folder / name).write_text(text.replace(old, new, 1))
    for name in "spelling.foma", "sounds.foma":
        (folder / name).write_bytes((TABLES / name).read_bytes())
    return folder


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    sounds = {stem: [tuple(phones.split())] for stem, phones in STEMS.items()}
    tables = read_tables(write(tmp_path_factory.mktemp("tables")))
    return TableMorphology(build_morphology(tables, lambda form: 0.01, sounds))


def paths(sublexicons, name=ROOT):
    """The symbols, labels and cost of every word."""
    if name is None:
        return [((), (), 0.0)]
    return [
        ((*entry.symbols, *symbols), (entry.label, *labels), entry.cost + cost)
        for entry in sublexicons[name]
        for symbols, labels, cost in paths(sublexicons, entry.continuation)
    ]


@pytest.mark.parametrize("alphabet", ["letters", "phones"])
def test_the_sublexicons_hold_what_the_rules_make_of_whole_words(small, alphabet):
    spoken = alphabet == "phones"
    rules = compile_rules(TABLES / ("sounds.foma" if spoken else "spelling.foma"))
    expected = set()
    for prefixed, stem, ending in product((False, True), STEMS, ENDINGS):
        symbols = STEMS[stem].split() if spoken else list(stem)
        suffixes = [[phone] for phone in ENDINGS[ending]] if spoken else ending
        rests = rules.down([*symbols, *(s for suffix in suffixes for s in ("^", *suffix))])
        prefix = ("AH", "N") if spoken else "un"
        fronts = [out[:-1] for out in rules.down([*prefix, "#", symbols[0]])] if prefixed else [()]
        if prefixed or ending:
            forms = ("un",) * prefixed + (stem, *ending)
            for front, rest in product(fronts, rests):
                expected.add((tuple(s for s in front + rest if s != "*"), forms))
    found = {
        (symbols, tuple(morph.form for morph in small.realize(labels).morphs))
        for symbols, labels, _ in paths(small.sublexicons(alphabet))
    }
    assert found == expected


def test_a_path_is_spelled_as_its_letters_and_costs_its_probability(small):
    costs = {}
    for letters, labels, cost in paths(small.sublexicons("letters")):
        costs[small.realize(labels).text] = cost
        assert small.realize(labels).text == "".join(letters)
    assert costs["unbegged"] == pytest.approx(2 + math.log(5) + 1.5)
    # A first stem cannot end the word, so the other joins share that probability.
    assert costs["tries"] == pytest.approx(1 + math.log(5) + 1.5 + math.log(1 - math.exp(-1.5)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stems": ("class", "klass")}, "stems.tsv: line 1: no column is called 'klass'"),
        ({"stems": ("beg\tV", "beg V")}, "stems.tsv: line 2: the column 'class' is empty"),
        ({"stems": ("beg\tV", "beg\tV\tN")}, "line 2: 3 cells under 2 columns"),
        ({"affixes": ("-ed\t", "-s\t")}, "line 5: two affixes are named '-s'"),
        ({"affixes": ("V/V", "V")}, "line 2: bad category V"),
        ({"affixes": ("suffix", "infix")}, "line 3: the kind 'infix'"),
        ({"joins": ("-er", "-or")}, "joins.tsv: line 5: '-or' is no affix"),
        ({"joins": ("1.5", "-1")}, "line 5: the cost '-1' must be a number"),
        ({"joins": ("Root\t<V>\t1\nRoot\tun-\t2\n", "")}, "no word can begin"),
    ],
)
def test_a_mistake_in_a_table_is_named_with_its_line(tmp_path, change, message):
    with pytest.raises(LexchartError, match=message):
        read_tables(write(tmp_path, **change))
