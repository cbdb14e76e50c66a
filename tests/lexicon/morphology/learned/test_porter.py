def test_stems_a_text_line_for_line(lexchart):
    text = "Caresses\n\nponies, relational 42 dying\n" + "y" * 5000 + "\n"
    result = lexchart("stem", input=text)
    # Later variants of the algorithm would give "die".
    assert result.stdout.splitlines() == ["caress", "", "poni, relat 42 dy", "y" * 5000]


def test_any_consonant_is_undoubled(lexchart):
    result = lexchart("stem", input="Trekking revved maxxings falling buzzed")
    assert result.stdout.split() == ["trek", "rev", "max", "fall", "buzz"]


def test_gives_the_stems_of_porters_vocabulary(lexchart, shared, tmp_path):
    lines = (shared / "morphology" / "porter.tsv").read_text().splitlines()
    words, stems = zip(*(line.split("\t") for line in lines), strict=True)
    (tmp_path / "words").write_text("\n".join(words))
    assert lexchart("stem", tmp_path / "words").stdout.splitlines() == list(stems)


def test_a_missing_file_is_named(lexchart, tmp_path):
    result = lexchart("stem", tmp_path / "absent.txt")
    assert result.returncode == 1
    assert "absent.txt" in result.stderr
    assert "Traceback" not in result.stderr
