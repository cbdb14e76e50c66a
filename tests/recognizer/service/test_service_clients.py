"""Words over the socket equal words in process, for every client and chunking."""

import asyncio
import re
import shutil
import ssl
import subprocess
from pathlib import Path

import numpy as np
import pytest
import trio

from lattice.transcription import phone_line
from recognizer import Settings
from recognizer.audio import AudioStream, load_front_end, read_audio
from recognizer.service import AsyncStream, ServiceError, connect, connect_async
from recognizer.service.protocols.address import Tcp, parse_address
from recognizer.service.server.listening import tls_context

TEXT = "ImsureitsZoë'sbook,andthecaféisclosed.Thequickbrownfoxjumpsoverthelazydog"
PHONES = "DH AH K AE T S AE T AA N DH AH M AE T AH N D S L EH P T"
CTC = {"input": "ctc", "profile": "hama"}


def blocking_client(address, options, chunks, **security):
    with connect(address, **security) as client:
        client.open(**options)
        return [word for chunk in chunks for word in client.feed(*chunk)] + client.finish()


async def async_client(address, options, chunks, **security):
    async with connect_async(address, **security) as client:
        await client.open(**options)
        words = [word for chunk in chunks for word in await client.feed(*chunk)]
        return words + await client.finish()


def on_trio(function, *arguments, **options):
    return trio.run(lambda: function(*arguments, **options))


def on_asyncio(function, *arguments, **options):
    return asyncio.run(function(*arguments, **options))


CLIENTS = {
    "blocking": blocking_client,
    "trio": lambda *arguments, **options: on_trio(async_client, *arguments, **options),
    "asyncio": lambda *arguments, **options: on_asyncio(async_client, *arguments, **options),
}
every_client = pytest.mark.parametrize("client", CLIENTS.values(), ids=CLIENTS)
every_chunking = pytest.mark.parametrize("size", [1, 7, 10**6])


def cut(whole, size):
    return [(whole[start : start + size],) for start in range(0, len(whole), size)]


def in_process(stream, *whole):
    return [word.as_dict() for word in stream.feed(*whole) + stream.finish()]


@every_client
@every_chunking
def test_frames(address, client, size, matrix, spoken):
    assert len(spoken) > 5
    assert client(address, CTC, cut(matrix, size)) == spoken


@every_client
@every_chunking
@pytest.mark.parametrize("text", [TEXT, TEXT.encode()], ids=["str", "bytes"])
def test_text(address, catalog, client, size, text):
    expected = in_process(catalog.segmenter("en").open(), TEXT)
    assert client(address, {"input": "text"}, cut(text, size)) == expected


@every_client
@every_chunking
def test_edges(address, catalog, client, size):
    lattice = phone_line(" ".join([PHONES] * 10))
    stream = catalog.recognizer("en", None).open_edges(lattice.alphabet)
    options = {"input": "edges", "symbols": lattice.alphabet}
    assert client(address, options, cut(lattice.edges, size)) == in_process(stream, lattice.edges)


@pytest.fixture(scope="module")
def sound(samples, recognizer):
    pytest.importorskip("hama", reason="needs the audio extra")
    pcm = (np.concatenate(list(read_audio(samples / "speech.flac"))) * 32768).astype("<i2")
    return pcm.tobytes(), in_process(AudioStream(recognizer, load_front_end(), live=True), pcm)


@pytest.mark.parametrize(
    ("client", "size"), [("blocking", 333), ("trio", 3_200), ("asyncio", 10**6)]
)
def test_pcm(address, sound, client, size):
    pcm, expected = sound
    assert CLIENTS[client](address, {"input": "pcm"}, cut(pcm, size)) == expected


@pytest.mark.parametrize("run", [on_trio, on_asyncio])
def test_streams_in_process(run, recognizer, matrix, spoken):
    async def decode():
        stream = AsyncStream(recognizer.open_ctc(settings=Settings(keep_lattice=True)))
        await stream.block("zebra")
        words = await stream.feed(matrix[:100])
        assert await stream.partial()
        words += await stream.feed(matrix[100:])
        return words + await stream.finish(), await stream.nbest(1)

    words, (best,) = run(decode)
    assert [word.text for word in words] == [word["text"] for word in spoken] == best.text.split()


def test_a_cancelled_call_loses_no_words(recognizer, matrix):
    long = np.tile(matrix, (50, 1))

    async def decode():
        stream = AsyncStream(recognizer.open_ctc())
        feeding = asyncio.create_task(stream.feed(long))
        await asyncio.sleep(0)
        feeding.cancel()
        return await stream.finish()

    assert [word.text for word in asyncio.run(decode())] == recognizer.decode(long).text.split()


async def test_an_interrupted_call_is_not_mistaken_for_the_next(address):
    async with connect_async(address) as client:
        await client.open("text")
        with trio.move_on_after(0.005):
            await client.feed(TEXT * 10_000)
        with pytest.raises(ServiceError, match="interrupted"):
            await client.finish()


@every_client
@pytest.mark.parametrize("unix", [False, True], ids=["tcp", "unix"])
async def test_tls_and_token(serving, certificate, tmp_path_factory, client, unix, matrix, spoken):
    place = tmp_path_factory.mktemp("unix") / "socket" if unix else None
    trusting = ssl.create_default_context(cafile=certificate[0])
    async with serving(place, token="sesame", tls=tls_context(*certificate)) as server:

        async def attempt(**security):
            arguments = server.address, CTC, cut(matrix, 50)
            return await trio.to_thread.run_sync(lambda: client(*arguments, **security))

        for security, message in [
            ({"tls": trusting, "token": "wrong"}, "token"),
            ({"tls": True, "token": "sesame"}, "TLS .* failed .*self.signed"),
            ({"token": "sesame"}, "lost|TLS"),
        ]:
            with pytest.raises(ServiceError, match=message):
                await attempt(**security)
        assert await attempt(tls=trusting, token="sesame") == spoken


@every_client
def test_no_server(client, tmp_path):
    with pytest.raises(ServiceError, match="cannot connect"):
        client(tmp_path / "nobody", CTC, [])


@pytest.mark.parametrize(
    ("text", "parsed"),
    [
        (80, Tcp("127.0.0.1", 80)),
        ("localhost", Tcp("localhost")),
        ("[::1]:80", Tcp("::1", 80)),
        ("unix:here", Path("here")),
        ("/run/lexchart", Path("/run/lexchart")),
    ],
)
def test_addresses(text, parsed):
    assert parse_address(text) == parsed


@pytest.mark.skipif(not shutil.which("node"), reason="node is not installed")
def test_the_node_client_in_the_manual(address, catalog, samples, tmp_path):
    page = (samples.parent / "protocol.md").read_text(encoding="utf-8")
    (tmp_path / "client.js").write_text(re.search(r"```js\n(.*?)```", page, re.DOTALL)[1])
    text = TEXT * 100
    command = ["node", tmp_path / "client.js", address.rpartition(":")[2]]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", timeout=60)
    expected = in_process(catalog.segmenter("en").open(), text)
    assert done.stdout.split() == [word["text"] for word in expected], done.stderr
