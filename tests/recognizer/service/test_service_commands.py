"""`lexchart serve` and `lexchart send`, and how a server starts and stops."""

import asyncio
import json
import signal
import socket

import pytest
import trio
from typer.testing import CliRunner

from lattice.errors import LexchartError
from recognizer.cli import application, serve
from recognizer.service import ServiceError, connect, connect_async
from recognizer.service.server.catalog import Catalog


@pytest.fixture
def started_on(monkeypatch):
    """Run `lexchart serve` up to the point where it would open a socket, and no further."""
    reached = []
    monkeypatch.delenv("LEXCHART_TOKEN", raising=False)
    monkeypatch.setattr(serve.trio, "run", lambda _, server, addresses: reached.extend(addresses))
    monkeypatch.setattr(serve.gc, "freeze", lambda: None)
    monkeypatch.setattr(serve.sys, "setswitchinterval", lambda _: None)
    monkeypatch.setattr(Catalog, "warm_up", lambda _: None)
    monkeypatch.setattr(Catalog, "warm_up_audio", lambda *_: None)

    def start(*options):
        CliRunner().invoke(application("serve"), ["serve", *options], catch_exceptions=False)
        return [str(address) for address in reached]

    return start


def test_loopback_by_default(started_on):
    assert started_on() == ["127.0.0.1:7733"]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1", "example.invalid", "0"])
@pytest.mark.parametrize("options", [[], ["--token", ""]])
def test_any_other_address_is_refused_without_a_token(started_on, host, options):
    with pytest.raises(LexchartError, match="LEXCHART_TOKEN"):
        started_on("--host", host, *options)


@pytest.mark.parametrize("options", [["--token", "sesame"], ["--no-token"]])
def test_a_token_or_the_flag_lifts_the_refusal(started_on, options):
    assert started_on("--host", "192.0.2.1", "--port", "1", *options) == ["192.0.2.1:1"]


@pytest.mark.parametrize("protocol", ["--vosk", "--wyoming"])
def test_a_protocol_without_a_token_needs_the_flag(started_on, protocol):
    options = "--host", "192.0.2.1", "--token", "sesame", protocol, "0"
    with pytest.raises(LexchartError, match=f"{protocol} has no token, so pass --no-token"):
        started_on(*options)
    assert started_on(*options, "--no-token") == ["192.0.2.1:7733"]


def test_an_option_of_a_protocol_that_is_off_is_refused(started_on):
    with pytest.raises(LexchartError, match="--grammar needs --wyoming"):
        started_on("--grammar", __file__)


def test_a_bad_certificate_is_named(started_on):
    with pytest.raises(LexchartError, match="PEM"):
        started_on("--tls-cert", __file__)


async def test_an_address_in_use_is_left_alone(serving, tmp_path_factory):
    path = tmp_path_factory.mktemp("unix") / "socket"
    with socket.socket(socket.AF_UNIX) as killed:
        killed.bind(str(path))
    for place in (None, path):
        async with serving(place) as server:
            with pytest.raises(LexchartError, match="in use"):
                async with serving(server.address):
                    pass
            async with connect_async(server.address) as client:
                assert (await client.status()).streams == 0
    assert not path.exists()


def test_sigterm_delivers_the_words(server_process, tmp_path_factory, matrix, recognizer):
    matrix = matrix[:100]
    spoken = [word.as_dict() for word in recognizer.decode(matrix).words]
    path = tmp_path_factory.mktemp("unix") / "socket"

    async def speak_across_the_signal(process, blocking):
        async with connect_async(process.address) as client:
            await client.open("ctc", profile="hama")
            blocking.open("ctc", profile="hama")
            words, others = await client.feed(matrix), blocking.feed(matrix)
            assert words != spoken
            process.send_signal(signal.SIGTERM)
            assert process.wait(60) == 0
            with pytest.raises(ServiceError, match="shutting down") as raised:
                await client.feed(matrix)
            assert words + raised.value.words == others + blocking.finish() == spoken

    with server_process("--unix", path) as process, connect(path) as blocking:
        asyncio.run(speak_across_the_signal(process, blocking))
    assert not path.exists()


async def test_stopping_answers_what_was_already_sent(serving, dial):
    async def stop_when_ready(task_status):
        async with serving() as server:
            task_status.started(server)
            await trio.sleep_forever()

    async with trio.open_nursery() as nursery:
        server = await nursery.start(stop_when_ready)
        busy, idle = await dial(server), await dial(server)
        await idle.ask({"type": "hello"})
        await busy.ask({"type": "open", "input": "text"})
        await busy.send(*[{"type": "text", "text": "helloworld"}] * 20)
        server.stop()
        replies = await busy.rest()
        assert [reply["code"] for reply in await idle.rest()] == ["shutdown"]
    words = [w["text"] for reply in replies if reply["type"] == "words" for w in reply["words"]]
    assert words == ["hello", "world"] * 20
    assert replies[-1] == {"type": "done", "reason": "shutdown"}


async def test_a_client_that_does_not_read_cannot_hold_up_the_end(serving, dial):
    async with serving(grace_seconds=0.5) as server:
        raw = await dial(server)
        await raw.ask({"type": "open", "input": "text"})
        await raw.send({"type": "text", "text": "it is a cat " * 200_000})
        server.stop()
        await trio.sleep_forever()
    assert server.describe("status")["streams"] == 0


def test_send_files_of_each_kind(lexchart, address, samples, spoken, tmp_path):
    pytest.importorskip("hama", reason="needs the audio extra")
    (tmp_path / "phones.slf").write_text(
        "N=4 L=3\nI=0\nI=1\nI=2\nI=3\nJ=0 S=0 E=1 W=DH\nJ=1 S=1 E=2 W=IH\nJ=2 S=2 E=3 W=S\n"
    )
    files = samples / "speech.npy", samples / "speech.flac"
    done = lexchart("send", "--server", address, "--profile", "hama", *files)
    assert done.stdout.splitlines() == [" ".join(word["text"] for word in spoken)] * 2, done.stderr
    (tmp_path / "empty.npy").touch()
    files = tmp_path / "phones.slf", tmp_path / "empty.npy"
    done = lexchart("send", "--server", address, "--format", "json", *files)
    assert [json.loads(line)["text"] for line in done.stdout.splitlines()] == ["this", ""]


def test_send_prints_text_as_segment_does(lexchart, address):
    text = "helloworld,  it'sZoë.\n\nthesecondline\n"
    sent = lexchart("send", "--server", address, input=text)
    assert sent.stdout == lexchart("segment", input=text).stdout != text


def test_send_reports_the_servers_refusal(lexchart, address):
    done = lexchart("send", "--server", address, "--model", "nl", input="hallo")
    assert done.returncode == 1
    assert "no model is called 'nl'; this server has en" in done.stderr
