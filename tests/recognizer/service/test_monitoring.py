"""Health, metrics and the log."""

import logging
import re
import subprocess
import sys
from http.client import HTTPConnection

import pytest
import trio
from prometheus_client.parser import text_string_to_metric_families

from recognizer.service import ServiceError, connect, connect_async


def fetch(port, path, method="GET"):
    connection = HTTPConnection("127.0.0.1", port, timeout=30)
    try:
        connection.request(method, path)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


async def get(server, *request):
    return await trio.to_thread.run_sync(fetch, server.port, *request)


async def test_metrics_count_what_was_served(beside, matrix, spoken):
    async with beside(None) as server, connect_async(server.address) as client:
        await client.open("ctc", profile="hama")
        await client.feed(matrix)
        with pytest.raises(ServiceError):
            await client.nbest(1)
        await client.flush()
        _, page = await get(server, "/metrics")
    samples = [each for family in text_string_to_metric_families(page) for each in family.samples]
    values = {(each.name, *each.labels.values()): each.value for each in samples}
    assert {
        ("lexchart_open_connections",): 1,
        ("lexchart_open_streams",): 1,
        ("lexchart_connections_total", "native"): 1,
        ("lexchart_streams_total", "ctc"): 1,
        ("lexchart_errors_total", "bad_input"): 1,
        ("lexchart_words_total",): len(spoken),
        ("lexchart_request_seconds_count",): 5,
        ("lexchart_request_seconds_bucket", "+Inf"): 5,
    }.items() <= values.items()
    assert values["lexchart_request_seconds_sum",] > 0


async def test_a_full_server_is_healthy_and_a_stopping_one_is_not(beside, dial):
    async with beside(None, {"connections": 1, "grace_seconds": 60}) as server:
        raw = await dial(server)
        await raw.ask({"type": "open", "input": "text"})
        assert await get(server, "/health?x=1") == (200, "ok\n")
        assert await get(server, "/health", "HEAD") == (200, "")
        await raw.send({"type": "text", "text": "it is a cat " * 300_000})  # and it never reads
        await raw.receive()
        server.stop()
        stopping = await get(server, "/health")
    assert stopping[0] == 503


@pytest.mark.parametrize(
    ("data", "status"),
    [
        (b"GET /secrets HTTP/1.1\r\nHost: x\r\n\r\n", 404),
        (b"POST /health HTTP/1.1\r\nHost: x\r\nContent-Length: 99999999999\r\n\r\n", 405),
        (b"GET /health HTTP/1.0\r\n\r\n", 200),
        (b"\x00\xff\r\n\r\n", 400),
        (b"GET /hea", 400),
        (b"GET /health HTTP/1.1\r\nHost: " + b"x" * 200_000, 431),
    ],
    ids=lambda value: str(value)[:20],
)
async def test_a_bad_request_gets_its_status(beside, data, status):
    async with beside(None) as server:
        async with await trio.open_tcp_stream("127.0.0.1", server.port) as raw:
            await raw.send_all(data)
            await raw.send_eof()
            assert (await raw.receive_some()).startswith(b"HTTP/1.1 %d " % status)
        assert (await get(server, "/health"))[0] == 200


async def test_the_log_has_levels_and_nothing_that_clients_send(
    serving, dial, catalog, caplog, monkeypatch
):
    caplog.set_level(logging.DEBUG, "lexchart")
    monkeypatch.setattr(catalog, "analyzer", lambda model: {}[model])
    conversations = [
        [{"type": "hello", "token": "private guess"}],
        [{"type": "private", "token": "private token"}],
        [{"type": "analyze", "word": "a", "model": "private", "token": "private token"}],
        [
            {"type": "open", "input": "text", "token": "private token"},
            {"type": "add", "word": "private words"},
            {"type": "text", "text": "privatewords"},
            {"type": "finish"},
            {"type": "open", "input": "text", "model": "private"},
        ],
    ]
    async with serving(token="private token") as server:
        for messages in conversations:
            raw = await dial(server)
            await raw.send(*messages)
            await raw.rest()
    assert "private" not in caplog.text
    lines = "\n".join(f"{record.levelname} {record.message}" for record in caplog.records)
    for expected in (
        "INFO native connection 1 opened from 127.0.0.1",
        "WARNING native connection 1 refused: unauthorized",
        "INFO native connection 1 closed",
        "ERROR native connection 3 failed: KeyError\n  File",
        "WARNING native connection 4 refused: bad_input",
    ):
        assert expected in lines


def test_the_command_opens_each_port_and_outlives_a_log_that_nobody_reads(pcm):
    ports = [
        option for name in ("port", "vosk", "wyoming", "http") for option in (f"--{name}", "0")
    ]
    command = [sys.executable, "-m", "recognizer.cli", "serve", *ports]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            found = (re.search(r"(\w*) ?listening on 127.0.0.1:(\d+)", x) for x in process.stderr)
            bound = dict(next(filter(None, found)).groups() for _ in range(4))
            assert list(bound) == ["", "vosk", "wyoming", "http"]
            for _ in range(600):  # Their lines are more than a pipe holds.
                with connect(bound[""], timeout=30):
                    pass
            assert fetch(int(bound["http"]), "/health") == (200, "ok\n")
            assert "INFO native connection 1 opened" in next(process.stderr)
        finally:
            process.terminate()
        assert process.wait(30) == 0
