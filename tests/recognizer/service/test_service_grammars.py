import json

import numpy as np
import pytest

from recognizer import SentenceGrammar
from recognizer.service import ServiceError, connect_async

SAID = "he might even have been made amiable himself"
GRAMMAR = "public <a> = he might even have been made (amiable | a table) {how} himself;"


def texts(words):
    return " ".join(word.text for word in words)


async def test_a_grammar_belongs_to_one_stream_and_can_be_changed(serving, matrix):
    async with serving() as server, connect_async(server.address) as client:
        await client.open("ctc", profile="hama", grammar=GRAMMAR)
        assert await client.feed(matrix) == []
        assert texts(await client.use_grammar(SentenceGrammar(["open the door"]))) == SAID
        assert [(s.tags, s["values"]) for s in client.sentences] == [(["how"], ["amiable"])]
        assert await client.feed(matrix) + await client.finish() == []
        assert [sentence.rejected for sentence in client.sentences] == [True]
        await client.open("ctc", profile="hama")
        assert texts(await client.feed(matrix) + await client.finish()) == SAID
        assert client.sentences == []


async def test_a_pause_ends_other_speech_so_that_it_cannot_spoil_a_command(serving, matrix):
    pause = np.tile(matrix[:1], (60, 1))
    async with serving() as server, connect_async(server.address) as client:
        await client.open("ctc", profile="hama", grammar=GRAMMAR, endpoint=0.8)
        words = await client.feed(np.concatenate([matrix[::-1], pause, matrix, pause]))
        assert texts(words) == SAID
        assert [sentence.rejected for sentence in client.sentences] == [True, False]


async def test_a_refused_grammar_leaves_the_stream_as_it_was(serving, matrix, tmp_path):
    (tmp_path / "mine.jsgf").write_text(GRAMMAR)
    limits = {"grammar_size": 100, "added_words": 20}
    async with serving(**limits) as server, connect_async(server.address) as client:
        await client.open("ctc", profile="hama", grammar=GRAMMAR)
        await client.feed(matrix[:60])
        for text, message in [
            ("public <a> =\n(x;", "line 2: expected"),
            ("go " * 101, "over 100 words"),
            (" ".join("abcdefghijklmnopqrstuvwxyz"), "allows 20"),
            (str(tmp_path / "mine.jsgf"), "a file's name"),
        ]:
            with pytest.raises(ServiceError, match=message):
                await client.use_grammar(text)
        assert texts(await client.feed(matrix[60:]) + await client.finish()) == SAID


def test_send_gives_the_server_the_text_of_a_grammar(lexchart, address, samples, tmp_path):
    (tmp_path / "mine.jsgf").write_text(GRAMMAR)
    options = "--profile", "hama", "--grammar", tmp_path / "mine.jsgf", "--format", "json"
    done = lexchart("send", "--server", address, *options, samples / "speech.npy")
    result = json.loads(done.stdout)
    assert (result["text"], result["tags"], result["values"]) == (SAID, ["how"], ["amiable"])
