"""What each request does."""

import numpy as np
import pytest

from lattice.transcription import phone_line
from lexicon import make_model
from recognizer import Settings
from recognizer.service import ServiceError, connect_async


@pytest.fixture
async def client(address):
    async with connect_async(address) as client:
        yield client


def texts(words):
    return [word["text"] for word in words]


async def test_a_text_client_need_not_wait(serving, dial):
    async with serving() as server:
        raw = await dial(server)
        await raw.send(
            {"type": "open", "model": "en", "input": "text"},
            {"type": "text", "text": "thequickbro"},
            {"type": "text", "text": "wnfox"},
            {"type": "finish"},
        )
        await raw.wire.send_eof()
        replies = await raw.rest()
    kinds = [reply["type"] for reply in replies if reply["type"] != "words"]
    assert kinds == ["opened", "partial", "partial", "done"]
    words = [word for reply in replies if reply["type"] == "words" for word in reply["words"]]
    assert texts(words) == ["the", "quick", "brown", "fox"]


async def test_streams_one_after_another(client, matrix, spoken):
    for scores, kind in [(matrix, "log"), (np.exp(matrix.astype(float)), "prob")]:
        await client.open("ctc", profile="hama", kind=kind)
        assert texts(await client.feed(scores) + await client.finish()) == texts(spoken)
        await client.open("text")
        assert texts(await client.feed("helloworld") + await client.finish()) == ["hello", "world"]


async def test_partials_morphs_and_nbest(client, recognizer, matrix):
    stream = recognizer.open_ctc(settings=Settings(keep_lattice=True, beam=14.0))
    await client.open("ctc", profile="hama", nbest=True, morphs=True, beam=14)
    assert await client.feed(matrix[:100]) == [w.as_dict(True) for w in stream.feed(matrix[:100])]
    assert client.partial() == [word.as_dict(True) for word in stream.partial()] != []
    assert texts(await client.nbest(3)) == [each.text for each in stream.nbest(3)]
    await client.finish()
    stream.finish()
    assert texts(await client.nbest(3)) == [each.text for each in stream.nbest(3)] != []


async def test_nbest_of_text(client):
    await client.open("text", nbest=True)
    await client.feed("therapistfinder")
    await client.finish()
    assert "therapist finder" in texts(await client.nbest(3))


async def test_flush_keeps_the_stream_and_its_clock(client, matrix, spoken):
    await client.open("ctc", profile="hama")
    first = await client.feed(matrix) + await client.flush()
    assert (first, client.utterance, client.partial()) == (spoken, 1, [])
    second = await client.feed(matrix) + await client.finish()
    assert texts(second) == texts(spoken)
    assert second[0].start == pytest.approx(first[0].start + 0.02 * len(matrix))


@pytest.mark.parametrize("size", [1, 13, 10_000])
async def test_silence_ends_an_utterance_once_in_any_chunking(client, matrix, spoken, size):
    silence = np.full((150, matrix.shape[1]), -16, matrix.dtype)
    silence[:, -1] = 0
    frames = np.concatenate([silence, matrix, silence, matrix, silence])
    await client.open("ctc", profile="hama", endpoint=0.8, partials=False)
    words = [w for at in range(0, len(frames), size) for w in await client.feed(frames[at:][:size])]
    assert (texts(words), client.utterance) == (2 * texts(spoken), 2)
    assert await client.finish() == []


async def test_own_words_belong_to_one_stream(client):
    lattice = phone_line("Z AO R B T UW")

    async def hear(*changes):
        await client.open("edges", symbols=lattice.alphabet)
        for change, *arguments in changes:
            await change(*arguments)
        return texts(await client.feed(lattice.edges) + await client.finish())

    plain = await hear()
    add = client.add_word, "xorb", "Z AO R B"
    assert await hear(add, (client.boost, "two", 12)) == ["xorb", "two"]
    assert plain[-1] not in await hear((client.block, plain[-1]))
    assert await hear() == plain


async def test_a_refused_chunk_leaves_the_stream_usable(client, matrix, spoken):
    await client.open("ctc", profile="hama", endpoint=5)
    words = await client.feed(matrix[:60])
    faulty = matrix[60:100].copy()
    faulty[33, 5] = np.nan
    for refused, message in [
        (lambda: client.feed(faulty), "frame 93: .*NaN"),
        (lambda: client.feed(matrix[:9, :50]), "50 columns"),
        (lambda: client.add_word("x", "NOT PHONES"), "NOT"),
        (lambda: client.nbest(2), "nbest"),
    ]:
        with pytest.raises(ServiceError, match=message) as raised:
            await refused()
        assert (raised.value.code, raised.value.fatal) == ("bad_input", False)
    assert words + await client.feed(matrix[60:]) + await client.finish() == spoken


async def test_analyze(client, catalog):
    expected = catalog.analyzer("en").analyze("unfriendliness", 2)
    found = await client.analyze("unfriendliness", 2)
    assert [each.morphs for each in found] == [each.as_dict()["morphs"] for each in expected] != []


async def test_status(serving, matrix, spoken):
    async with serving() as server, connect_async(server.address) as client:
        await client.open("ctc", profile="hama")
        await client.feed(matrix)
        await client.flush()
        status = await client.status()
    assert (status.streams, status.connections, status.models) == (1, 1, ["en"])
    assert status.counts == {
        "connections": 1,
        "streams": 1,
        "requests": 4,
        "words": len(spoken),
        "errors": 0,
    }
    assert 0 < status.lag["median"] <= status.lag["p99"] <= status.lag["max"]


@pytest.mark.parametrize(("amount", "expected"), [(0.01, "right"), (20, "wright")])
async def test_a_boost_has_the_amount_that_was_sent(client, amount, expected):
    lattice = phone_line("R AY T N AW")
    await client.open("edges", symbols=lattice.alphabet)
    await client.boost("wright", amount)
    assert texts(await client.feed(lattice.edges) + await client.finish())[0] == expected


async def test_an_added_word_inflects_by_the_class_that_was_sent(client):
    lattice = phone_line("Z AO R B IH NG")
    await client.open("edges", symbols=lattice.alphabet)
    await client.add_word("xorb", "Z AO R B", "V")
    assert texts(await client.feed(lattice.edges) + await client.finish()) == ["xorbing"]


async def test_an_error_does_not_tell_the_servers_paths(server_process, tmp_path):
    make_model(vocabulary="on off").save(path := tmp_path / "private.lexchart")
    with server_process("--port", 0, "--model", f"switch={path}") as server:
        async with connect_async(server.address) as client:
            with pytest.raises(ServiceError, match="cannot read") as raised:
                await client.open("ctc", profile="hama")
    assert "private" not in str(raised.value)
