import shutil
import subprocess
import sys
from contextlib import asynccontextmanager, contextmanager, suppress
from functools import partial

import msgpack
import numpy as np
import pytest
import trio

from recognizer import Recognizer
from recognizer.service.protocols.address import Tcp
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.limits import Limits
from recognizer.service.server.server import Door, Server


@pytest.fixture(scope="session")
def catalog():
    catalog = Catalog(["en"], ["hama"])
    catalog.warm_up()
    return catalog


@pytest.fixture(scope="session")
def recognizer():
    return Recognizer(profile="hama")


@pytest.fixture(scope="session")
def matrix(samples):
    return np.load(samples / "speech.npy")


@pytest.fixture(scope="session")
def spoken(recognizer, matrix):
    """The sample's words, decoded in process."""
    return [word.as_dict() for word in recognizer.decode(matrix).words]


@pytest.fixture
def serving(catalog):
    """A server in the test's own event loop, on a free loopback port."""

    @asynccontextmanager
    async def serve(address=None, token=None, tls=None, doors=(), **limits):
        server = Server(catalog, Limits(**limits), token=token, tls=tls, doors=doors)
        with trio.fail_after(120):
            async with server.running([address or Tcp(port=0)]) as (server.address,):
                yield server

    return serve


@pytest.fixture(scope="session")
def pcm(samples):
    """The sample's audio: 16 kHz, 16 bits."""
    pytest.importorskip("hama", reason="needs the audio extra")
    return pytest.importorskip("soundfile").read(samples / "speech.flac", dtype="<i2")[0].tobytes()


@pytest.fixture
def beside(serving):
    """A server with one other protocol, on `server.port`."""

    @asynccontextmanager
    async def serve(connect, limits=None, **options):
        door = Door("other", Tcp(port=0), connect and partial(connect, **options))
        async with serving(doors=[door], **limits or {}) as server:
            server.port = server.bound["other"][0].port
            yield server

    return serve


class RawClient:
    """Speaks the protocol by hand, with none of the package's code."""

    def __init__(self, wire):
        self.wire, self._buffer = wire, b""

    @staticmethod
    def pack(message):
        body = message if isinstance(message, bytes) else msgpack.packb(message)
        return len(body).to_bytes(4, "big") + body

    async def send(self, *messages):
        await self.wire.send_all(b"".join(map(self.pack, messages)))

    async def receive(self):
        while len(self._buffer) < (end := 4 + int.from_bytes(self._buffer[:4], "big")):
            if not (data := await self.wire.receive_some()):
                return None
            self._buffer += data
        body, self._buffer = self._buffer[4:end], self._buffer[end:]
        return msgpack.unpackb(body)

    async def ask(self, message):
        await self.send(message)
        return await self.receive()

    async def rest(self):
        """All replies until the server closes its side."""
        replies = []
        while reply := await self.receive():
            replies.append(reply)
        await self.wire.aclose()
        return replies


@pytest.fixture
async def dial():
    wires = []

    async def dial(server):
        wires.append(await trio.open_tcp_stream("127.0.0.1", server.address.port))
        return RawClient(wires[-1])

    yield dial
    for wire in wires:
        wire.socket.close()


@contextmanager
def _server_process(*options):
    command = [sys.executable, "-m", "recognizer.cli", "serve", *map(str, options)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            line = next(line for line in process.stderr if "listening on" in line)
            process.address = line.split()[-1]
            yield process
        finally:
            with suppress(ProcessLookupError):
                process.terminate()


@pytest.fixture(scope="session")
def server_process():
    return _server_process


@pytest.fixture(scope="session")
def address():
    """Of one `lexchart serve` that the tests share."""
    with _server_process("--port", 0, "--max-message", 20_000) as process:
        yield process.address


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    """A self-signed certificate for loopback, and its key."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    folder = tmp_path_factory.mktemp("tls")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 "
        "-subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1 "
        "-addext keyUsage=digitalSignature,keyCertSign -keyout key.pem -out cert.pem"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "cert.pem", folder / "key.pem"
