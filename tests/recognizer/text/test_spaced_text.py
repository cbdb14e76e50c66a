"""Text that has its spaces: what is right stays, and what is broken is mended."""

import pytest

from recognizer.text import Segmenter
from scripts.bench.text.scoring import damage, lines_right, spacing_f
from scripts.bench.text.spacing import read_broken, read_right

RIGHT = [
    "Henry VIII had six wives, see (iii) and (iv).",
    "The cholangiocarcinoma was periampullary.",
    "Her iPad runs PostgreSQL and uses 20 kWh.",
    "Fetch https://thebestsite.org/readme?page=two or write to frontdesk@bigcompany.org.",
    "Run ./makeall.sh, then read /var/log/lastrun and C:\\Temp\\newfile.txt.",
    "Version 2.14.1rc3 is commit 9be04d7f1a, for x86-64.",
    "Setting up libssh2-1:amd64 (1.10.0-3) ...",
    "2024-03-01T10:15:30Z WARN [main] retry=3 userid=1042",
    "Let g(x)=x^2+1, so that SO(3) acts on it.",
    '<a href="#toppage">Read more</a> &mdash; [or not](nextpage.md)',
    "\x1b[1;31mfailed\x1b[0m in 0.3s",
    "lol thats sooo cool :) see u at 7:30pm ;-)",
    "It's 30% off - US$12 - for the child(ren), ok?!",
    "    if isinstance(node, ValueError): return self.getvalue()",
    "wrap()",
    "M1942",
    "On Dec 24 20:01:02 it was seen.",
    "The scores were 12 15 18 20 in all.",
    "It fell on May 19 10.5 metres away.",
]


@pytest.mark.parametrize("line", RIGHT)
def test_right_text_stays(english, repairer, line):
    assert english.segment(line) == repairer.segment(line) == "".join(repairer.pipe(line)) == line


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("parseHTTPResponse", "parse HTTP Response"),
        ("We call parseHTTPResponse first.", "We call parseHTTPResponse first."),
        ("She posted #goodmorning today.", "She posted #good morning today."),
        ("He said thatwewouldmeetagain in May.", "He said that we would meet again in May."),
        (
            "The town had2000peoplein1990andmoretoday.",
            "The town had 2000 people in 1990 and more today.",
        ),
        ("It is one ofthe largest towns.", "It is one of the largest towns."),
    ],
)
def test_words_that_ran_together_are_split(english, given, wanted):
    assert english.segment(given) == wanted


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("the experi ment was a suc cess", "the experiment was a success"),
        ("I n t r o d u c t i o n", "Introduction"),
        ("a vil lagein the nor th ofFrance", "a village in the north of France"),
        ("It rained , so we left ( at last ) .", "It rained, so we left (at last)."),
        ("In 1899,when it op ened.The town grew", "In 1899, when it opened. The town grew"),
        ("on the 29 th of May 19 83", "on the 29th of May 1983"),
        ("He worked for the BBCand then left.", "He worked for the BBC and then left."),
        ("a par t\tof  it", "a part\tof  it"),
    ],
)
def test_repair(english, repairer, given, wanted):
    assert repairer.segment(given) == wanted
    assert english.segment(given).count(" ") >= given.count(" ")


def test_a_number_on_another_line_makes_no_row(repairer):
    given = "page 5\n19 83 was the year\nborn in 19 84\n12 men came"
    assert repairer.segment(given) == "page 5\n1983 was the year\nborn in 1984\n12 men came"


def test_a_doubtful_gap_goes_by_the_rest_of_its_line(repairer):
    assert "road side" in repairer.segment("We sat by the road side and saw the report.")
    assert "roadside" in repairer.segment("We s at by the road side and s aw the rep ort.")


def test_repair_streams(repairer):
    words = repairer.open().feed("the algo rithm is fast and " * 6)
    assert [word.text for word in words[:10]] == ["the", "algorithm", "is", "fast", "and"] * 2


def test_a_mended_word_knows_where_its_letters_were(repairer):
    _, word = repairer.words("the cit ies")
    assert (word.text, word.start, word.end, word.route) == ("cities", 4, 11, "stored")


def test_an_unknown_word_in_spaced_text_has_its_route_and_morphs(english):
    _, built, spelled = english.words("their unsquirrelishness Zelvani")
    assert [morph.form for morph in built.morphs] == ["un", "squirrel", "ish", "ness"]
    assert (built.route, spelled.route) == ("built", "spelled")


@pytest.mark.parametrize("added", ["bluebookFor", "bluebookfor", "BLUEBOOKFOR"])
def test_an_added_word_is_never_split(english, added):
    segmenter, lines = Segmenter(), ["BlueBookFor", "see the bluebookfor now", "BLUEBOOKFOR"]
    assert all(map(str.__ne__, english.segment_all(lines), lines))
    segmenter.add_word(added)
    assert segmenter.segment_all(lines) == lines
    assert segmenter.segment("ourBlueBookForcameout") == "our BlueBookFor came out"


def test_a_blocked_word_is_split_in_spaced_text_too():
    segmenter = Segmenter()
    segmenter.block("superman")
    assert segmenter.segment("He is a superman now.") == "He is a super man now."


@pytest.mark.parametrize("amount", [12, 15, 20])
@pytest.mark.parametrize("repair", [False, True])
def test_a_boost_leaves_other_text_alone(amount, repair):
    lines = ["the mat was on the mattress on Tuesday", "The matron thematically met them at three."]
    lines += [line.replace(" ", "") for line in lines]
    segmenter = Segmenter(repair=repair)
    before = segmenter.segment_all(lines)
    segmenter.boost("the matrix", amount)
    assert segmenter.segment_all(lines) == before


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("a fast algo-\nrithm for it\n", "a fast algorithm for it\n"),
        ("a fast algo- \r\n  rithm", "a fast algorithm"),
        ("a fast algo- rithm", "a fast algorithm"),
        ("a Zel\xad\nvani song", "a Zelvani song"),
        ("a well-\nknown song", "a well-known song"),
        ("the state-of-\nthe-art way", "the state-of-the-art way"),
        ("an anti-\nAmerican song", "an anti-American song"),
        ("both pre-\nand post-war", "both pre-\nand post-war"),
        ("the algo-\n\nrithm", "the algo-\n\nrithm"),
        ("pages 10-\n12", "pages 10-\n12"),
    ],
)
def test_a_hyphen_at_the_end_of_a_line(english, given, wanted):
    assert Segmenter(dehyphenate=True).segment(given) == wanted
    assert english.segment(given).count("\n") == given.count("\n")


@pytest.mark.parametrize(
    ("model", "line"),
    [
        ("nl", "De fietsenstallingbeheerder belde 's avonds om 19.30 uur."),
        ("de", "Sie nannte die Gartenzaunverordnung „völlig neu“."),
        ("fr", "Qu'est-ce qu'il dit : « l'été » ?"),
    ],
)
def test_other_languages_keep_their_compounds_and_marks(model, line):
    assert Segmenter(model).segment(line) == Segmenter(model, repair=True).segment(line) == line


def test_the_faults_that_users_reported(shared):
    for row in (shared.parent / "faults" / "text.tsv").read_text("utf-8").splitlines()[1:]:
        given, wanted, _, setup = row.replace("\\x1b", "\x1b").split("\t")
        action, *words = setup.split() or [""]
        segmenter = Segmenter(
            words[0] if action == "--model" else "en", repair=action == "--repair"
        )
        if action == "add":
            segmenter.add_word(*words)
        elif action == "boost":
            segmenter.boost(" ".join(words[:-1]), float(words[-1]))
        assert segmenter.segment(given) == wanted


@pytest.mark.parametrize(
    ("name", "most"), [("wikipedia", 1), ("biomedical", 1), ("arxiv", 2), ("comments", 3)]
)
def test_damage(shared, english, repairer, name, most):
    lines = read_right(shared, name)
    assert damage(lines, english.segment_all(lines)) <= most
    assert damage(lines, repairer.segment_all(lines)) <= 2 * most


@pytest.mark.parametrize(
    ("name", "least"),
    [("acl", 86), ("arxiv-ocr", 89), ("wiki", 93), ("wiki-typos", 80), ("arxiv-pdftotext", 35)],
)
def test_spacing_f(shared, repairer, name, least):
    given, right = read_broken(shared, name)
    lines, answers = repairer.segment_all(given), [[line] for line in right]
    assert spacing_f(given, right, lines) >= least
    assert lines_right(answers, lines) >= lines_right(answers, given)
