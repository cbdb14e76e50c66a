"""Each limit and each kind of bad client gets its error, and harms no other client."""

import gc
import random
import socket
import struct
import threading
from contextlib import asynccontextmanager, suppress

import msgpack
import numpy as np
import pytest
import trio

from recognizer.service import ServiceError, connect_async
from recognizer.service.server import served_stream

OPEN_TEXT = {"type": "open", "model": "en", "input": "text"}
OPEN_CTC = {"type": "open", "input": "ctc", "profile": "hama"}
OPEN_EDGES = {"type": "open", "input": "edges", "symbols": ["K", "AE", "T"]}
FRAMES = {"type": "frames", "data": bytes(382), "shape": [1, 191], "dtype": "float16"}


@pytest.fixture
def beside_a_good_client(serving, matrix, spoken):
    """A server on which another stream is under way, and must end with the right words."""

    @asynccontextmanager
    async def serve(**options):
        async with (
            serving(**options) as server,
            connect_async(server.address, token=server.token) as client,
        ):
            await client.open("ctc", profile="hama")
            words = await client.feed(matrix[:80])
            yield server
            assert words + await client.feed(matrix[80:]) + await client.finish() == spoken

    return serve


def words_of(replies):
    return [w["text"] for reply in replies if reply["type"] == "words" for w in reply["words"]]


async def until(condition):
    while not condition():
        await trio.sleep(0.01)


def open_streams(server):
    return server.describe("status")["streams"]


@pytest.mark.parametrize(
    ("messages", "code"),
    [
        ([b""], "bad_message"),
        ([b"\xc1"], "bad_message"),
        ([[1, 2]], "bad_message"),
        ([{"type": 1}], "bad_message"),
        ([{"type": "dance"}], "bad_message"),
        ([b"\x81\xa4type\xa2\xff\xfe"], "bad_message"),
        ([b"\x82\xa4type\xa4open\xa5input" + b"\x91" * 1_000 + b"\x01"], "bad_message"),
        ([b"\x91" * 5_000 + b"\x01"], "bad_message"),
        ([b"\xdd\xff\xff\xff\xff"], "bad_message"),
        ([{"type": "status", "lists": [[]] * 200_000}], "too_large"),
        ([{"type": "text", "text": "early"}], "bad_message"),
        ([OPEN_TEXT, OPEN_TEXT], "bad_message"),
        ([OPEN_TEXT, FRAMES], "bad_message"),
        ([OPEN_TEXT, {"type": "text", "text": 7}], "bad_message"),
        ([OPEN_TEXT | {"modle": "nl"}], "bad_message"),
        ([OPEN_TEXT | {"model": "nl"}], "unavailable"),
        ([OPEN_TEXT | {"model": __file__}], "unavailable"),
        ([OPEN_CTC | {"profile": __file__}], "unavailable"),
        ([OPEN_CTC | {"profile": None}], "bad_input"),
        ([OPEN_CTC | {"beam": 31}], "limit"),
        ([OPEN_CTC | {"beam": float("nan")}], "bad_message"),
        ([OPEN_CTC | {"max_active": 10**6}], "limit"),
        ([OPEN_CTC | {"max_delay": 3_600}], "limit"),
        ([OPEN_CTC | {"tokens": {"a": 10**9}}], "limit"),
        ([OPEN_CTC | {"tokens": ["a"] * 70_000}], "limit"),
        ([OPEN_CTC, FRAMES | {"shape": [2, 191]}], "bad_message"),
        ([OPEN_CTC, FRAMES | {"shape": [10**9, 0], "data": b""}], "bad_message"),
        ([OPEN_CTC, FRAMES | {"dtype": "object"}], "bad_message"),
        ([{"type": "open", "input": "pcm", "rate": 1}], "bad_input"),
    ],
)
async def test_a_bad_message_gets_one_error(beside_a_good_client, dial, messages, code):
    async with beside_a_good_client() as server:
        raw = await dial(server)
        await raw.send(*messages, {"type": "finish"})
        *earlier, last = await raw.rest()
        assert (last["type"], last["code"], last["fatal"]) == ("error", code, True)
        assert all(reply["type"] == "opened" for reply in earlier)
        assert open_streams(server) == 1


async def test_an_oversized_message_is_refused_by_its_length(beside_a_good_client, dial):
    async with beside_a_good_client() as server:
        raw = await dial(server)
        await raw.send(OPEN_TEXT, {"type": "text", "text": "helloworld"})
        await raw.wire.send_all(b"\xff\xff\xff\xff" + bytes(1_000_000))
        replies = await raw.rest()
    assert (words_of(replies), replies[-1]["code"]) == (["hello", "world"], "too_large")


@pytest.mark.parametrize("token", [None, "", "wrong", b"sesame", 7])
async def test_a_stranger_is_told_nothing(beside_a_good_client, dial, token):
    async with beside_a_good_client(token="sesame") as server:
        raw = await dial(server)
        await raw.send({"type": "status", "token": token}, OPEN_TEXT)
        assert [reply["code"] for reply in await raw.rest()] == ["unauthorized"]
        assert await (await dial(server)).ask(OPEN_TEXT | {"token": "sesame"}) == {"type": "opened"}


@pytest.mark.parametrize("limit", ["streams", "connections"])
async def test_a_full_server_refuses_until_there_is_room(beside_a_good_client, dial, limit):
    async with beside_a_good_client(**{limit: 2}) as server:
        second = await dial(server)
        await second.ask(OPEN_TEXT)
        assert (await (await dial(server)).ask(OPEN_TEXT))["code"] == "busy"
        await second.wire.send_eof()
        await second.rest()
        await until(lambda: server.describe("status")["connections"] <= 1)
        assert await (await dial(server)).ask(OPEN_TEXT) == {"type": "opened"}


async def test_limits_on_words_leave_the_stream_open(serving):
    async with serving(added_words=2) as server, connect_async(server.address) as client:
        await client.open("text")
        await client.add_word("zorb")
        await client.block("ironman")
        for refused in (client.boost("one"), client.analyze("a" * 201), client.analyze("a", 101)):
            with pytest.raises(ServiceError) as raised:
                await refused
            assert (raised.value.code, raised.value.fatal) == ("limit", False)
        await client.finish()
        await client.open("text")
        await client.boost("one")


async def test_edges_cannot_pile_up_for_ever(beside_a_good_client, dial, monkeypatch):
    async with beside_a_good_client() as server:
        monkeypatch.setattr(served_stream, "MAX_WAITING_EDGES", 250)
        raw = await dial(server)
        await raw.send(OPEN_EDGES, *[{"type": "edges", "edges": [[0, 1, "K"]] * 100}] * 3)
        assert (await raw.rest())[-1]["code"] == "limit"


async def test_a_kept_lattice_cannot_grow_for_ever(serving, monkeypatch, matrix):
    monkeypatch.setattr(served_stream, "MAX_UTTERANCE_WORDS", 20)
    async with serving() as server, connect_async(server.address) as client:
        await client.open("ctc", profile="hama", nbest=True)
        with pytest.raises(ServiceError, match="utterance's length") as raised:
            await client.feed(np.tile(matrix, (5, 1)))
    assert len(raised.value.words) > 20


async def test_an_idle_client_gets_its_words_and_a_timeout(serving, dial):
    async with serving(idle_seconds=0.3) as server:
        raw = await dial(server)
        await raw.send(OPEN_TEXT, {"type": "text", "text": "helloworld"})
        replies = await raw.rest()
    assert (words_of(replies), replies[-1]["code"]) == (["hello", "world"], "timeout")


async def test_a_trickle_of_bytes_does_not_renew_the_time(serving, dial):
    async def trickle():
        for byte in raw.pack({"type": "status", "padding": "x" * 1_000}):
            await raw.wire.send_all(bytes([byte]))
            await trio.sleep(0.02)

    async with serving(idle_seconds=0.3) as server, trio.open_nursery() as nursery:
        raw = await dial(server)
        nursery.start_soon(trickle)
        assert (await raw.receive())["code"] == "timeout"
        nursery.cancel_scope.cancel()


async def flood(raw):
    """Send without reading until the server stops taking more. How many requests went out?"""
    raw.wire.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    await raw.ask(OPEN_TEXT)
    for sent in range(10_000):
        with trio.move_on_after(0.7), suppress(trio.BrokenResourceError):
            await raw.send({"type": "text", "text": "it is a cat " * 500})
            continue
        return sent
    pytest.fail("the server kept on reading")


async def test_a_client_that_does_not_read_is_not_read_from(beside_a_good_client, dial):
    async with beside_a_good_client() as server:
        raw = await dial(server)
        sent = await flood(raw)
        assert server.describe("status")["counts"]["requests"] < sent
        assert open_streams(server) == 2


async def test_a_client_that_never_reads_is_dropped(serving, dial):
    async with serving(idle_seconds=1) as server:
        await flood(await dial(server))
        await until(lambda: server.describe("status")["connections"] == 0)
        assert open_streams(server) == 0


async def test_a_vanished_client_frees_its_stream(beside_a_good_client, dial):
    async with beside_a_good_client() as server:
        raw = await dial(server)
        await raw.ask(OPEN_TEXT)
        await raw.send({"type": "text", "text": "thecatsat" * 10_000})
        raw.wire.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        await raw.wire.aclose()
        await until(lambda: open_streams(server) == 1)


async def test_a_slow_search_holds_up_nobody(beside_a_good_client, dial, catalog, monkeypatch):
    entered, release = threading.Event(), threading.Event()

    def stuck(*arguments):
        entered.set()
        release.wait(60)
        raise RuntimeError("a secret of the server's")

    monkeypatch.setattr(catalog, "analyzer", stuck)
    async with beside_a_good_client() as server:
        raw, other = await dial(server), await dial(server)
        await raw.send({"type": "analyze", "word": "cats"})
        await until(entered.is_set)
        assert await other.ask(OPEN_TEXT) == {"type": "opened"}
        release.set()
        (reply,) = await raw.rest()
    assert reply["code"] == "internal"
    assert "secret" not in reply["message"]


async def test_input_cut_at_every_byte(beside_a_good_client, dial):
    async with beside_a_good_client() as server:
        pack = (await dial(server)).pack
        whole = pack(OPEN_TEXT) + pack({"type": "text", "text": "hi"}) + pack({"type": "finish"})
        for length in range(1, len(whole)):
            raw = await dial(server)
            await raw.wire.send_all(whole[:length])
            await raw.wire.send_eof()
            assert (await raw.rest())[-1]["code"] == "truncated"


CONVERSATIONS = [
    [OPEN_TEXT | {"morphs": True, "nbest": True}, {"type": "text", "text": "acat"}],
    [OPEN_CTC | {"endpoint": 1, "beam": 9, "max_active": 9, "lm_weight": 1, "nbest": True}, FRAMES],
    [
        {"type": "open", "input": "ctc", "tokens": ["a", "|", "-"], "blank": 2, "kind": "logit"},
        FRAMES | {"data": bytes(range(12)), "shape": [2, 3]},
    ],
    [
        OPEN_EDGES | {"labels": "phones", "max_delay": 1, "routes": ["stored"], "nbest": True},
        {"type": "edges", "edges": [[0, 1, "K", -1, 0, 1], [1, 3, 1], [3, 4, None]], "mark": 4},
    ],
]
ENDING = [
    {"type": "add", "word": "zorb", "pronunciation": "Z AO R B", "word_class": "verb"},
    {"type": "boost", "word": "the cat", "amount": 2},
    {"type": "block", "word": "dog"},
    {"type": "flush"},
    {"type": "nbest", "n": 2},
    {"type": "analyze", "word": "cats", "limit": 1},
    {"type": "finish"},
]
ODD_VALUES = [None, True, -1, 0, 2**63, 1e300, float("inf"), "", " ", "\0", b"\xff", [], [[]], {}]


def mutated(value, chance):
    if isinstance(value, dict):
        key = chance.choice(list(value))
        return value | {key: mutated(value[key], chance)}
    if isinstance(value, list) and chance.random() < 0.7:
        place = chance.randrange(len(value))
        return [*value[:place], mutated(value[place], chance), *value[place + 1 :]]
    return chance.choice(ODD_VALUES)


def with_a_flipped_byte(message, chance):
    body = bytearray(msgpack.packb(message))
    body[chance.randrange(len(body))] = chance.randrange(256)
    return bytes(body)


def noise(message, chance):
    return chance.randbytes(chance.randrange(40))


@pytest.mark.parametrize(
    ("damage", "trials"), [(mutated, 250), (with_a_flipped_byte, 100), (noise, 30)]
)
async def test_random_messages_never_break_the_server(beside_a_good_client, dial, damage, trials):
    chance = random.Random(6)
    async with beside_a_good_client() as server:
        for _ in range(trials):
            messages = [*chance.choice(CONVERSATIONS), *ENDING]
            place = chance.choice([0, 1, chance.randrange(len(messages))])
            messages[place] = damage(messages[place], chance)
            raw = await dial(server)
            await raw.send(*messages)
            await raw.wire.send_eof()
            last = (await raw.rest())[-1]
            assert last["type"] == "done" or last["code"] != "internal", messages[place]
        assert open_streams(server) == 1


async def test_connections_leave_nothing_behind(serving, matrix):
    async def visit(times):
        for number in range(times):
            async with connect_async(server.address) as client:
                await client.open("ctc", profile="hama")
                await client.feed(matrix[:30])
                if number % 2:
                    await client.finish()
        await until(lambda: server.describe("status")["connections"] == 0)
        gc.collect()
        modules = (str(type(each).__module__) for each in gc.get_objects())
        return sum(module.startswith(("recognizer.", "lattice.")) for module in modules)

    async with serving() as server:
        before = await visit(20)
        assert await visit(200) < before + 30
