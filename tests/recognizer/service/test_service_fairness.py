"""Long work gives way, ends with its client, and is held to the limit on memory."""

import gc
import threading
from random import Random

import numpy as np
import pytest
import trio

from lattice.turns import checkpoint, refereed
from recognizer.search.search import Search
from recognizer.service import ServiceError, connect_async
from recognizer.service.protocols.framing import encode, encode_in_pieces, unpack_request
from recognizer.service.server import served_stream
from recognizer.service.server.crew import Abandoned
from recognizer.service.server.vosk import VoskConnection
from recognizer.service.server.wyoming import WyomingConnection
from recognizer.stream import CtcStream
from scripts.bench import heavy_clients

ANALYZE = {"type": "analyze", "word": "cats"}
OPENINGS = {
    None: encode({"type": "open", "input": "pcm"}),
    WyomingConnection: b'{"type":"audio-start","data":{"rate":16000,"width":2,"channels":1}}\n',
    VoskConnection: b"GET / HTTP/1.1\r\nHost: x\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n",
}


async def until(condition):
    with trio.fail_after(20):
        while not condition():
            await trio.sleep(0.01)


@pytest.fixture
def endless(catalog, monkeypatch):
    """Analyses and audio streams take until this is `set`, passing checkpoints meanwhile."""
    done, analyzer = threading.Event(), catalog.analyzer

    def work(model, *_):
        while not done.wait(0.001):
            checkpoint()
        return analyzer(model)

    monkeypatch.setattr(catalog, "analyzer", work)
    monkeypatch.setattr(catalog, "listener", work)
    yield done
    done.set()


@pytest.mark.parametrize("protocol", OPENINGS)
async def test_work_ends_when_its_client_goes(beside, endless, protocol):
    async with beside(protocol) as server:
        port = server.port if protocol else server.address.port
        async with await trio.open_tcp_stream("127.0.0.1", port) as raw:
            await raw.send_all(OPENINGS[protocol])
            if protocol is VoskConnection:
                await raw.receive_some()
                await raw.send_all(b"\x82\x82" + bytes(6))
            await until(lambda: server.census.open_streams == 1)
        await until(lambda: server.is_idle and not server.describe("status")["connections"])
        assert server.census.open_streams == 0


async def test_a_client_that_has_only_stopped_sending_gets_its_answer(serving, dial, endless):
    async with serving() as server:
        raw = await dial(server)
        await raw.send(ANALYZE)
        await raw.wire.send_eof()
        assert [await raw.receive() for _ in range(2)] == [{"type": "words", "words": []}] * 2
        endless.set()
        assert (await raw.rest())[-1]["type"] == "analyses"


async def test_endless_jobs_hold_up_neither_a_light_client_nor_the_end(
    serving, dial, endless, matrix, spoken
):
    async with serving(grace_seconds=0.3) as server:
        for _ in range(20):
            await (await dial(server)).send(ANALYZE)
        async with connect_async(server.address) as client:
            await client.open("ctc", profile="hama")
            assert await client.feed(matrix) + await client.finish() == spoken
        server.stop()
        await trio.sleep_forever()
    await until(lambda: server.is_idle)


async def test_work_ends_though_its_client_goes_behind_a_full_socket(serving, dial, endless):
    async with serving() as server:
        raw = await dial(server)
        with trio.move_on_after(0.5):
            await raw.send(ANALYZE, *[{"type": "status", "padding": bytes(1_000_000)}] * 30)
        await raw.wire.aclose()
        await until(lambda: server.is_idle and not server.describe("status")["connections"])


@pytest.mark.parametrize(
    ("kind", "count"),
    [("widest_beam", 3), ("dense_lattice", 2), ("word_symbols", 1), ("large_grammar", 1)],
)
async def test_one_long_call_is_broken_off_at_a_checkpoint(serving, dial, kind, count, monkeypatch):
    broken_off = []
    monkeypatch.setattr(Abandoned, "__init__", lambda error: broken_off.append(error))
    monkeypatch.setattr(served_stream, "_PIECE_FRAMES", 10**9)
    monkeypatch.setattr(served_stream, "_PIECE_EDGES", 10**9)
    *earlier, last = list(heavy_clients.KINDS[kind](Random(1)))[:count]
    async with serving() as server:
        raw = await dial(server)
        await raw.send(*earlier[:1], last)
        await until(lambda: server.census.open_streams == 1)
        await trio.sleep(0.3)
        await raw.wire.aclose()
        await until(lambda: server.is_idle and not server.describe("status")["connections"])
    assert broken_off


async def test_only_a_small_chunk_of_a_plain_stream_is_searched_on_the_event_loop(
    serving, matrix, monkeypatch
):
    def feed(stream, frames):
        threads.append(threading.current_thread())
        return real(stream, frames)

    async def is_on_loop(frames, change=None, **options):
        async with connect_async(server.address) as client:
            await client.open("ctc", profile="hama", **options)
            await client.feed(matrix[:30])
            if change:
                await client.block(change)
            await trio.sleep(0.3)  # For which it is forgiven what the opening took.
            await client.feed(matrix[30 : 30 + frames])
        return threads[-1] is threading.current_thread()

    threads, real = [], CtcStream.feed
    monkeypatch.setattr(CtcStream, "feed", feed)
    async with serving() as server:
        assert await is_on_loop(5)
        assert not await is_on_loop(100)
        assert not await is_on_loop(5, change="dog")
        assert not await is_on_loop(5, max_active=2_000)
        assert not await is_on_loop(5, morphs=True)


async def test_a_search_that_outgrows_the_memory_ends_its_stream_alone(serving, dial):
    opening, edges, _ = heavy_clients.lattice_that_never_meets(Random(1))
    async with serving(memory_bytes=5_000_000) as server:
        raw = await dial(server)
        await raw.send(opening, edges)
        last = (await raw.rest())[-1]
        assert (last["code"], last["fatal"], server.census.open_streams) == ("limit", True, 0)
        assert "5 MB" in last["message"]


async def test_a_search_that_was_cut_off_is_freed_without_the_collector(serving, dial):
    def searches():
        return sum(type(each) is Search for each in gc.get_objects())

    opening, edges, _ = heavy_clients.lattice_that_never_meets(Random(1))
    gc.collect()
    gc.disable()
    try:
        async with serving(memory_bytes=5_000_000) as server:
            before, raw = searches(), await dial(server)
            await raw.send(opening, edges)
            assert (await raw.rest())[-1]["code"] == "limit"
            assert searches() == before
    finally:
        gc.enable()


async def test_own_words_that_outgrow_it_are_refused_and_the_stream_goes_on(serving, matrix):
    chance = Random(1)
    async with serving(memory_bytes=1_000_000) as server, connect_async(server.address) as client:
        await client.open("ctc", profile="hama")
        with pytest.raises(ServiceError, match="more memory") as raised:
            for _ in range(1_000):
                await client.boost(" ".join(chance.choices(["one", "two", "three"], k=16)), 0.1)
        assert not raised.value.fatal
        assert await client.feed(matrix) + await client.finish()


async def test_a_grammar_cannot_hold_words_back_for_ever(serving, monkeypatch, matrix):
    monkeypatch.setattr(served_stream, "MAX_UTTERANCE_WORDS", 20)
    async with serving() as server, connect_async(server.address) as client:
        words = "public <a> = (he | might | even | have | been | made | amiable | himself)+;"
        await client.open("ctc", profile="hama", grammar=words, endpoint=100)
        with pytest.raises(ServiceError, match="utterance's length"):
            await client.feed(np.tile(matrix, (8, 1)))


@pytest.mark.parametrize("count", [0, 1, 20])
def test_a_message_in_pieces_is_the_same_message(count):
    items = [{"text": "é" * number, "score": np.float32(number)} for number in range(count)]
    whole = encode({"type": "nbest", "alternatives": items})
    assert b"".join(encode_in_pieces("nbest", "alternatives", items)) == whole


def test_one_long_list_is_unpacked_in_turns():
    message, turns = {"type": "open", "tokens": [f"é{n}" for n in range(60_000)]}, []
    body = bytearray(encode(message)[4:])
    with refereed(lambda: turns.append(1)):
        assert unpack_request(body) == message
    assert len(turns) > 20
    for damaged in body[:-1], body + b"\0":
        with pytest.raises(ServiceError, match="one msgpack map"):
            unpack_request(damaged)
