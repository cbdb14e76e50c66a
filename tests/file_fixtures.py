import math
import random
import shutil
import subprocess
import warnings

import pytest

from lattice import EdgeChunks, LexchartError, read_inputs
from lattice.edges import EMPTY


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file whose name says nothing of its format."""

    def save(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Every input in some content, with streams read to their end."""

    def read_all(content, **options):
        return [
            found._replace(chunks=list(found.chunks)) if isinstance(found, EdgeChunks) else found
            for found in read_inputs(saved(content), **options)
        ]

    return read_all


@pytest.fixture(scope="session")
def paths():
    """Every path of a lattice by brute force: its symbols, and its best score."""

    def enumerate_paths(lattice, vertex=0):
        if vertex == lattice.end:
            return {"": 0.0}
        found = {}
        for edge in lattice.edges[lattice.edges["start"] == vertex]:
            symbol = "" if edge["symbol"] == EMPTY else lattice.alphabet.symbols[edge["symbol"]]
            for rest, score in enumerate_paths(lattice, edge["end"]).items():
                text = f"{symbol} {rest}".strip()
                found[text] = max(found.get(text, -math.inf), score + float(edge["score"]))
        return found

    return enumerate_paths


@pytest.fixture(scope="session")
def tool():
    def find(name):
        return shutil.which(name) or pytest.skip(f"{name} is not installed")

    return find


@pytest.fixture
def browse(tool, tmp_path):
    """The document that a headless browser makes of a local page. It can reach no network."""

    def open_page(page):
        options = ["--headless", "--no-sandbox", "--disable-gpu", "--dump-dom"]
        options += ["--virtual-time-budget=5000", "--host-resolver-rules=MAP * ~NOTFOUND"]
        command = [tool("chromium"), *options, f"--user-data-dir={tmp_path}/browser", page.as_uri()]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    return open_page


SPLINTERS = [
    *(bytes([byte]) for byte in b"\0\xff\n\t ,;=\"'\\[]{}-.0"),
    *(
        b"nan",
        b"inf",
        b"1e999",
        b"null",
        b"true",
        b"9" * 25,
        b"9" * 5000,
        b"[" * 3000,
        "²".encode(),
    ),
]


@pytest.fixture(scope="session")
def survives_mutation():
    """Parse seeded mutants, and count the refusals. Any other exception fails the test."""

    def mutate(content, parse, rounds=80):
        rng, refused = random.Random(content), 0
        for _ in range(rounds):
            data = bytearray(content)
            for _ in range(rng.randint(1, 3)):
                at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
                patch = rng.choice(
                    [b"", rng.randbytes(1), rng.choice(SPLINTERS), data[other:][:20]]
                )
                data[at : at + rng.choice([0, 1, 1, 3, 30])] = patch
            try:
                with warnings.catch_warnings(action="error"):
                    parse(bytes(data))
            except LexchartError:
                refused += 1
        return refused

    return mutate
