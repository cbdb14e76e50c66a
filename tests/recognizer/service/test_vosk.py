"""The Vosk server's protocol, spoken by the `websockets` package, as Vosk's samples do."""

import io
import json
import wave
from contextlib import contextmanager

import numpy as np
import pytest
import trio
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from recognizer.service.server.vosk import VoskConnection

SAID = "he might even have been made amiable himself"
EOF, RESET = '{"eof" : 1}', '{"reset" : 1}'
PAUSE = bytes(2 * 16_000 * 4)
HANDSHAKE = (
    b"GET / HTTP/1.1\r\nHost: x\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n"
)


def config(**options):
    return json.dumps({"config": {"sample_rate": 16_000, **options}})


def chunks(data, size=8_000):
    return [data[start : start + size] for start in range(0, len(data), size)]


@contextmanager
def dialed(server, **options):
    with connect(f"ws://127.0.0.1:{server.port}/any/path", proxy=None, **options) as socket:
        yield socket


async def talk(server, *messages, **options):
    """Wait for one reply to each but a config. Returns them, and how the server then closed."""

    def blocking():
        replies = []
        with dialed(server, **options) as socket, pytest.raises(ConnectionClosed) as closed:
            for message in messages:
                socket.send(message)
                if not (isinstance(message, str) and message.startswith('{"config"')):
                    replies.append(json.loads(socket.recv(60)))
            replies.append(socket.recv(60))
        return replies, closed.value.rcvd

    return await trio.to_thread.run_sync(blocking)


def texts(replies):
    return [reply["text"] for reply in replies if reply.get("text")]


async def test_each_chunk_gets_one_reply_and_a_pause_a_result(beside, pcm):
    audio = chunks(pcm + PAUSE + pcm)
    async with beside(VoskConnection) as server:
        replies, closing = await talk(server, config(), *audio, EOF)
    assert (len(replies), closing.code, texts(replies)) == (len(audio) + 1, 1000, [SAID, SAID])
    assert replies[0] == {"partial": ""}
    assert any(reply.get("partial", "").startswith("he might even have") for reply in replies)
    first, second = (reply["result"] for reply in replies if "result" in reply)
    assert [word["word"] for word in first] == SAID.split()
    assert all(0 <= word["start"] < word["end"] < 4 and 0 < word["conf"] <= 1 for word in first)
    later = len(pcm + PAUSE) / 32_000
    assert second[2]["start"] == pytest.approx(first[2]["start"] + later, abs=0.1)


async def test_utterances_in_one_chunk_make_one_result(beside, pcm):
    async with beside(VoskConnection) as server:
        replies, _ = await talk(server, config(words=0), (pcm + PAUSE) * 2, EOF)
    assert replies == [{"text": f"{SAID} {SAID}"}, {"text": ""}]


async def test_reset_and_a_new_config_keep_the_connection_and_its_clock(beside, pcm):
    async with beside(VoskConnection) as server:
        replies, _ = await talk(server, RESET, config(), pcm, RESET, config(), pcm, EOF)
    assert (replies[0], texts(replies), len(replies)) == ({"text": ""}, [SAID, SAID], 5)
    assert replies[-1]["result"][0]["start"] > len(pcm) / 32_000


async def test_asterisk_sends_8_khz_and_no_config(beside, pcm):
    narrow = pytest.importorskip("soxr").resample(np.frombuffer(pcm, "<i2"), 16_000, 8_000)

    def subprotocol():
        with dialed(server, subprotocols=["ws"]) as socket:
            return socket.subprotocol

    async with beside(VoskConnection) as server:
        assert await trio.to_thread.run_sync(subprotocol) == "ws"
        replies, _ = await talk(server, *chunks(narrow.tobytes(), 3_200), EOF)
    assert "might even" in " ".join(texts(replies))


async def test_a_wav_header_gives_the_format(beside, pcm):
    with wave.open(file := io.BytesIO(), "wb") as wav:
        wav.setparams((2, 2, 16_000, 0, "NONE", ""))
        wav.writeframes(np.repeat(np.frombuffer(pcm, "<i2"), 2).tobytes())
    async with beside(VoskConnection) as server:
        replies, _ = await talk(server, *chunks(file.getvalue()), EOF)
    assert texts(replies) == [SAID]


async def test_alternatives(beside, pcm):
    async with beside(VoskConnection) as server:
        replies, _ = await talk(server, config(max_alternatives=3), *chunks(pcm + PAUSE), EOF)
    readings, nothing = (reply["alternatives"] for reply in replies if "partial" not in reply)
    assert (readings[0]["text"], len({each["text"] for each in readings})) == (SAID, 3)
    assert readings[0]["confidence"] > readings[2]["confidence"]
    assert list(readings[0]["result"][0]) == ["word", "start", "end"]
    assert [each["text"] for each in nothing] == [""]


@pytest.mark.parametrize(
    ("phrases", "heard"),
    [
        (["he mite even have been made amiable himself", 'say "no"'], [SAID.replace("ght", "te")]),
        (["himself amiable made been have even might he"], [SAID]),
        (["open the door"], []),
        (["open the door", "[unk]"], ["[unk]"]),
    ],
)
async def test_a_phrase_list_limits_the_words(beside, pcm, phrases, heard):
    async with beside(VoskConnection) as server:
        replies, _ = await talk(server, config(phrase_list=phrases), *chunks(pcm + PAUSE), EOF)
    assert texts(replies) == heard


async def test_a_clients_path_is_never_opened(beside, pcm):
    async with beside(VoskConnection) as server:
        replies, _ = await talk(server, config(model=__file__), pcm, EOF)
    assert texts(replies) == [SAID]


@pytest.mark.parametrize(
    ("allowed", "origin", "is_let_in"),
    [
        ([], "https://page.example", False),
        ([], "null", False),
        (["https://page.example"], "https://page.example.other.example", False),
        (["https://Page.example/"], "https://page.example", True),
        (["*"], "https://page.example", True),
    ],
)
async def test_a_browser_needs_its_origin_allowed(beside, allowed, origin, is_let_in):
    async with beside(VoskConnection, origins=allowed) as server:
        if is_let_in:
            assert (await talk(server, EOF, origin=origin))[0] == [{"text": ""}]
        else:
            with pytest.raises(InvalidStatus, match="403"):
                await talk(server, EOF, origin=origin)


@pytest.mark.parametrize(
    ("message", "code", "cause"),
    [
        ("not json", 1008, "JSON object"),
        ("[" * 5_000, 1008, "JSON object"),
        ('{"dance": 1}', 1008, '"reset" or "eof"'),
        ('{"config": 7}', 1008, "a map"),
        (config(sample_rate="fast"), 1008, "sample_rate"),
        (config(sample_rate=3), 1008, "sample rate is 3"),
        (config(sample_rate=10**400), 1008, "finite"),
        (config(max_alternatives=101), 1008, "allows 100"),
        (config(max_alternatives=-1), 1008, "0 or more"),
        (config(phrase_list=[1]), 1008, "list of strings"),
        (b"RIFF\0\0\0\0WAVEjunk", 1008, "WAV header"),
        (bytes(20_001), 1009, "20000"),
        ("x" * 300_000, 1009, "20000"),
    ],
    ids=lambda value: str(value)[:40],
)
async def test_a_bad_message_closes_with_its_cause(beside, caplog, message, code, cause):
    async with beside(VoskConnection, {"message_bytes": 20_000}) as server:
        replies, closing = await talk(server, message)
        assert (replies, closing.code) == ([], code)
        assert cause in closing.reason
        assert (await talk(server, EOF))[0] == [{"text": ""}]
    assert [record.levelname for record in caplog.records] == ["WARNING"]


@pytest.mark.parametrize(
    "data",
    [
        b"\x00\xff" * 50 + b"\r\n\r\n",
        b"GET / HTTP/1.1\r\nHost: x\r\n\r\n",
        b"GET / HTTP/1.1\r\nHost: " + b"x" * 200_000,
        HANDSHAKE + b"\xff" * 100,
        HANDSHAKE + b"\x81\x82\0\0\0\0\xff\xfe",
        HANDSHAKE + b"\x02\x80\0\0\0\0" + b"\x00\x80\0\0\0\0" * 20_000,
        HANDSHAKE + b"\x82\xff\x7f" + b"\xff" * 7 + bytes(100_000),
    ],
    ids=["noise", "http", "long header", "bad frame", "bad text", "empty frames", "huge frame"],
)
async def test_what_is_no_websocket_is_cut_off(beside, caplog, data):
    async with beside(VoskConnection, {"message_bytes": 20_000}) as server:
        async with await trio.open_tcp_stream("127.0.0.1", server.port) as raw:
            await raw.send_all(data[: len(HANDSHAKE)])
            await trio.sleep(0.05)
            await raw.send_all(data[len(HANDSHAKE) :])
            with trio.fail_after(8):  # Sooner than any time limit of the server's.
                async for _ in raw:
                    pass
        assert (await talk(server, EOF))[0] == [{"text": ""}]
    assert "ERROR" not in caplog.text


async def test_the_limits_are_the_servers(beside, dial, pcm):
    async with beside(VoskConnection, {"streams": 1, "connections": 2}) as server:
        await (await dial(server)).ask({"type": "open", "input": "text"})
        assert (await talk(server, pcm))[1].code == 1013
        while server.describe("status")["connections"] > 1:
            await trio.sleep(0.01)
        await (await dial(server)).ask({"type": "hello"})
        with pytest.raises(InvalidStatus, match="503"):
            await talk(server, EOF)


async def test_an_idle_client_gets_its_words_before_it_is_cut_off(beside, pcm):
    async with beside(VoskConnection, {"idle_seconds": 1.0}) as server:

        def blocking():
            with dialed(server) as socket:
                socket.send(config())
                socket.send(pcm)
                return [json.loads(socket.recv(60)) for _ in range(2)]

        assert texts(await trio.to_thread.run_sync(blocking)) == [SAID]
