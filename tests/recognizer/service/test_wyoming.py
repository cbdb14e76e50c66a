"""Wyoming, spoken by the client class that Home Assistant uses."""

import asyncio
import json

import numpy as np
import pytest
import trio
from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient
from wyoming.error import Error
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.ping import Ping, Pong

from recognizer import SentenceGrammar
from recognizer.service.server.wyoming import WyomingConnection

SAID = "he might even have been made amiable himself"
START = b'{"type": "audio-start", "data": {"rate": 16000, "width": 2, "channels": 1}}\n'


def utterance(pcm, layout=(16_000, 2, 1), **wishes):
    audio = [AudioChunk(*layout, pcm[at : at + 2_048]) for at in range(0, len(pcm), 2_048)]
    return [Transcribe(**wishes), AudioStart(*layout), *audio, AudioStop()]


async def talk(server, events, replies=1):
    """Read nothing until all is sent, as Home Assistant does."""

    async def client():
        async with AsyncTcpClient("127.0.0.1", server.port) as client:
            for event in events:
                await client.write_event(event if isinstance(event, Event) else event.event())
            return [await client.read_event() for _ in range(replies)]

    return await trio.to_thread.run_sync(asyncio.run, asyncio.wait_for(client(), 60))


async def heard(server, *utterances):
    replies = await talk(server, [event for each in utterances for event in each], len(utterances))
    assert all(Transcript.is_type(reply.type) for reply in replies), replies
    return [Transcript.from_event(reply).text for reply in replies]


async def test_describe_and_ping_and_an_unknown_event(beside):
    async with beside(WyomingConnection) as server:
        events = [Event("dance", {"a": 1}, b"xyz"), Describe(), Ping("é")]
        info, pong = await talk(server, events, 2)
    (program,) = Info.from_event(info).asr
    assert [(m.name, m.languages, m.installed) for m in program.models] == [("en", ["en"], True)]
    assert (program.installed, Pong.from_event(pong).text) == (True, "é")


async def test_one_transcript_for_each_utterance(beside, pcm):
    stereo = (np.repeat(np.frombuffer(pcm, "<i2"), 2).astype("<i4") << 16).tobytes()
    async with beside(WyomingConnection) as server:
        assert await heard(
            server,
            utterance(pcm, language="en-GB"),
            [AudioStop()],
            utterance(stereo, (16_000, 4, 2))[2:],
        ) == [SAID, "", SAID]
        assert server.describe("status")["streams"] == 0


@pytest.mark.parametrize("field", ["transcript_names", "transcript_terms"])
async def test_names_are_boosted_for_one_utterance(beside, pcm, field):
    names = {field: ["", "灯", "x" * 300, "Amiable Himself", "kitchen light"]}
    async with beside(WyomingConnection) as server:
        boosted, plain = await heard(server, utterance(pcm, **names), utterance(pcm))
    assert (boosted, plain) == (SAID.replace("amiable himself", "Amiable Himself"), SAID)


async def test_the_operators_grammar_rejects_other_speech(beside, pcm):
    grammar = SentenceGrammar([SAID.replace("made", "maid"), "open the door"])
    backwards = np.frombuffer(pcm, "<i2")[::-1].tobytes()
    async with beside(WyomingConnection, {"grammar_size": 3}, grammar=grammar) as server:
        found = await heard(server, utterance(pcm), utterance(backwards))
    assert found == [SAID.replace("made", "maid"), ""]


async def test_a_model_goes_by_name_and_never_by_path(beside, pcm):
    async with beside(WyomingConnection) as server:
        error, end = await talk(server, utterance(pcm, name=__file__), 2)
    assert (Error.from_event(error).code, end) == ("unavailable", None)


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"POST / HTTP/1.1\r\n", "bad_message"),
        (b"\xff\xfe\xfd\n", "bad_message"),
        (b"[" * 5_000 + b"\n", "bad_message"),
        (b'{"type": 7}\n', "bad_message"),
        (b'{"type": "ping", "data": []}\n', "bad_message"),
        (b'{"type": "ping", "data_length": 2}\n[]', "bad_message"),
        (b'{"type": "ping", "data_length": -1}\n', "bad_message"),
        (b'{"type": "ping", "payload_length": "9"}\n', "bad_message"),
        (b'{"type": "audio-start"}\n', "bad_message"),
        (START.replace(b"2", b"7"), "bad_message"),
        (START.replace(b"16000", b"1"), "bad_input"),
        (START + START, "bad_message"),
        (START + START.replace(b"start", b"chunk").replace(b"16", b"8"), "bad_message"),
        (b'{"type": "transcribe", "data": {"transcript_names": [1]}}\n' + START, "bad_message"),
        (b"x" * 100_000, "too_large"),
        (b'{"type": "ping", "data_length": 20001}\n', "too_large"),
        (b'{"type": "audio-chunk", "payload_length": 99999999999}\n', "too_large"),
        (b'{"type": "ping", "payload_length": 9}\nabc', "truncated"),
        (START, "truncated"),
    ],
    ids=lambda value: str(value)[:50],
)
async def test_a_bad_event_gets_an_error_and_no_transcript(beside, pcm, data, code):
    async with beside(WyomingConnection, {"message_bytes": 20_000}) as server:
        async with await trio.open_tcp_stream("127.0.0.1", server.port) as raw:
            await raw.send_all(data)
            await raw.send_eof()
            received = b"".join([data async for data in raw])
        line, error = received.split(b"\n")
        assert (json.loads(line)["type"], json.loads(error)["code"]) == ("error", code)
        assert await heard(server, [AudioStop()]) == [""]
        assert server.describe("status")["streams"] == 0
