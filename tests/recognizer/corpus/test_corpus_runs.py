import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from recognizer.corpus.job import Job
from recognizer.corpus.setup import Setup


@pytest.fixture
def decode(cli, small):
    return lambda *arguments: cli("decode", *small, "--format", "tsv", *arguments)


@pytest.fixture
def decoded(monkeypatch):
    """The files that this process decodes; "stop.npz" acts as Ctrl-C, once."""
    paths, events = [], Job.events

    def watched(job, source):
        paths.append(Path(source.path).name)
        if paths[-1] == "stop.npz" and paths.count("stop.npz") == 1:
            raise KeyboardInterrupt
        return events(job, source)

    monkeypatch.setattr(Job, "events", watched)
    return paths


@pytest.mark.parametrize("jobs", [1, 3])
def test_results_keep_their_order_and_a_bad_file_stops_nothing(decode, corpus, jobs):
    Path("corpus/07.npy").write_bytes(Path("corpus/07.npy").read_bytes()[:200])
    status, out, err = decode("corpus", "missing.npy", "corpus/00.npy", "--jobs", jobs)
    assert (status, out) == (1, "".join(corpus[:7] + corpus[8:] + corpus[:1]))
    first, second, summary = (line for line in err.splitlines() if "lexchart adapt" not in line)
    assert "07.npy: is cut short" in first and "missing.npy: no such file" in second
    assert summary == "lexchart: 2 of 42 files had errors"


def test_a_folder_is_searched_for_inputs_only(decode, corpus, small, say):
    Path("corpus/more").mkdir()
    np.save("corpus/more/last.npy", say("fish"))
    Path("corpus/more/loop").symlink_to("..")
    Path("corpus/._00.npy").write_text("a resource fork")
    Path("corpus/transcripts.tsv").write_text("".join(corpus))
    Path("corpus/vocab.json").write_text(json.dumps(Path(small[3]).read_text().split()))
    assert decode("corpus", "--tokens", "corpus/vocab.json") == (
        0,
        "".join(corpus) + "last\tfish\n",
        "",
    )


def test_every_kind_of_manifest_row(decode, corpus):
    Path("corpus/05.npy").rename("corpus/with space.npy")
    rows = ["# a note", "02.npy", "corpus/02.npy", "with space.npy", "tab\t02.npy", "kaldi 02.npy"]
    rows.append('{"audio_filepath": "02.npy", "id": "nemo", "text": "unused"}')
    Path("corpus/list").write_text("\r\n".join(rows), encoding="utf-16")
    status, out, _ = decode("--manifest", "corpus/list")
    names = [row.split("\t")[0] for row in out.splitlines()]
    assert (status, names) == (0, ["02", "02", "with space", "tab", "kaldi", "nemo"])


@pytest.mark.parametrize("row", ["name touch ran |", '{"text": "no path"}', '{"path": '])
def test_a_bad_manifest_row_is_named(decode, row):
    Path("list").write_text(f"a.npy\n{row}\n")
    assert decode("--manifest", "list").err.startswith("lexchart: list: line 2: ")


def test_an_output_folder_loses_nothing_and_holds_everything(cli, small, say):
    np.savez("all.npz", **{"../out": say("fish"), "a": say("the cat"), "A": say("the dog")})
    assert cli("decode", *small, "all.npz", "--output-dir", "words").status == 0
    found = {path.name: path.read_text() for path in Path("words").iterdir()}
    assert found == {"_._out.txt": "fish\n", "a.txt": "the cat\n", "A-2.txt": "the dog\n"}


def test_an_interrupted_run_resumes(decode, corpus, decoded, say):
    np.savez("stop.npz", say("fish"))
    arguments = "corpus", "stop.npz", "corpus/00.npy", "-o", "out.tsv"
    assert decode(*arguments).status != 0
    assert Path("out.tsv").read_text() == "".join(corpus)
    np.save("corpus/03.npy", say("fish fish"))
    corpus[3] = "03\tfish fish\n"
    with Path("out.tsv.progress").open("ab") as journal:
        journal.write(b"half a li")
    status, _, err = decode(*arguments)
    assert (status, decoded[41:]) == (0, ["03.npy", "stop.npz"])
    assert "resuming: 40 of 42" in err
    assert Path("out.tsv").read_text() == "".join([*corpus, "stop\tfish\n", corpus[0]])
    assert not Path("out.tsv.progress").exists()


def test_only_failed_files_are_tried_again_unless_the_settings_change(decode, corpus, decoded):
    arguments = "corpus", "missing.npy", "--output-dir", "words"
    for settings, count in (([], 41), ([], 1), (["--beam", 9], 41)):
        decoded.clear()
        assert decode(*arguments, *settings).status == 1
        assert len(decoded) == count
        assert Path("words/39.tsv").read_text() == corpus[39]


def test_a_mistake_leaves_an_earlier_output_alone(decode, corpus):
    Path("out.tsv").write_text("earlier")
    assert decode("corpus", "-o", "out.tsv", "--model", "missing").status == 1
    assert [path.read_text() for path in Path().glob("out.*")] == ["earlier"]


def test_a_worker_that_dies_is_reported(decode, corpus, monkeypatch):
    if sys.platform != "linux":
        pytest.skip("only forked workers inherit the patch")
    monkeypatch.setattr(Job, "events", lambda job, source: os._exit(1))
    assert "a worker process died" in decode("corpus", "--jobs", 2).err


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_a_killed_run_leaves_no_workers_and_resumes(decode, corpus, small, say):
    os.mkfifo("slow.npy")
    arguments = "corpus", "slow.npy", "-o", "out.tsv", "--jobs", "2"
    command = [
        sys.executable,
        "-m",
        "recognizer.cli",
        "decode",
        *small,
        "--format",
        "tsv",
        *arguments,
    ]
    with subprocess.Popen(command) as run, Path("slow.npy").open("r+b", buffering=0):
        while not (Path("out.tsv").exists() and Path("out.tsv").read_text().count("\n") > 9):
            assert run.poll() is None
            time.sleep(0.02)
        workers = psutil.Process(run.pid).children()
        run.kill()
        _, alive = psutil.wait_procs(workers, timeout=3)
    assert workers and all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)
    Path("slow.npy").unlink()
    np.save("slow.npy", say("fish"))
    assert "resuming" in decode(*arguments).err
    assert Path("out.tsv").read_text() == "".join(corpus) + "slow\tfish\n"


def test_a_terminal_gets_a_progress_bar(decode, corpus, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    _, out, err = decode("corpus")
    assert out == "".join(corpus)
    assert "/40" in err


def test_a_cluster_gives_the_same_output_and_loads_the_model_once(decode, corpus, monkeypatch):
    distributed = pytest.importorskip("distributed")
    loads, load = [], Setup.recognizer
    monkeypatch.setattr(Setup, "recognizer", lambda setup: loads.append(setup) or load(setup))
    with distributed.LocalCluster(
        n_workers=2, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        cluster_options = "--scheduler", cluster.scheduler_address, "--word-cost", 0.01
        status, out, err = decode("corpus", "missing.npy", *cluster_options)
    assert (status, out, len(loads)) == (1, "".join(corpus), 1)
    assert "missing.npy: no such file" in err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_a_full_disk_names_the_output_and_not_the_input(lexchart, samples):
    done = lexchart("decode", "--profile", "hama", samples / "speech.npy", "-o", "/dev/full")
    assert (done.returncode, done.stderr) == (1, "lexchart: /dev/full: No space left on device\n")
