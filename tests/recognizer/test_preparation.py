"""A prepared cache serves a user who can write nowhere, as in a container."""

import os
import shutil
import stat
import subprocess
import sys

import psutil
import pytest

from recognizer import prepare
from recognizer.cli.head_start import head_start

# The user may read Python wherever it is installed, and can write nothing that is root's.
NOBODY = "setpriv --reuid=65534 --regid=65534 --clear-groups --inh-caps=+dac_read_search"
NO_COMPILING = """
import sys
from numba.core import event
from recognizer.cli import main

with event.install_recorder("numba:compile") as compiling:
    try:
        main()
    finally:
        assert not compiling.buffer, compiling.buffer[0][1].data
"""


@pytest.fixture(scope="module")
def prepared():
    return prepare("en", audio=True)


@pytest.fixture(scope="module")
def as_nobody(prepared, samples):
    drop = [*NOBODY.split(), "--ambient-caps=+dac_read_search"]
    if not shutil.which("setpriv") or subprocess.run([*drop, "true"]).returncode:
        pytest.skip("only root, with setpriv, can run a command as another user")
    environment = os.environ | {"HOME": "/nonexistent", "LEXCHART_CACHE": str(prepared)}

    def run(command, given):
        python = [sys.executable, "-c", NO_COMPILING, *command.split()]
        return subprocess.run(
            [*drop, *python],
            input=given,
            cwd=samples,
            env=environment,
            capture_output=True,
            text=True,
        )

    return run


@pytest.mark.parametrize(
    ("command", "given", "printed"),
    [
        ("--version", "", "lexchart"),
        ("decode --profile hama speech.npy", "", "amiable himself"),
        ("decode --profile hama --boost-words - speech.npy", "Xiaomi\n", "amiable himself"),
        ("decode --phones", "K R AE B L AH S\n", "crabless"),
        ("decode -", "0 1 we\n1 2 want\n2\n", "we want"),
        ("transcribe speech.flac", "", "amiable himself"),
        ("segment --repair", "thecatsat on the mat\n", "the cat sat on the mat"),
        ("analyze", "geese\n", "goose"),
        ("pronounce", "zorb\n", "Z AO R B"),
    ],
)
def test_commands_need_nothing_more(as_nobody, command, given, printed):
    done = as_nobody(command, given)
    assert (done.returncode, done.stderr) == (0, "")
    assert printed in done.stdout


def test_anyone_may_read_what_was_prepared(prepared):
    kernel = next(prepared.glob("*.kernel"))
    kernel.chmod(0o600)
    prepare([])
    assert kernel.stat().st_mode & stat.S_IROTH and prepared.stat().st_mode & stat.S_IXOTH


def test_preparing_fails_where_nothing_can_be_kept(lexchart, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("LEXCHART_CACHE", str(tmp_path / "file" / "cache"))
    done = lexchart("prepare")
    assert done.returncode == 1 and "cannot be written" in done.stderr.splitlines()[-1]


def test_a_part_that_cannot_be_kept_serves_from_memory(tmp_path):
    (tmp_path / "file").touch()
    script = """
import numpy as np
from lexicon.model.cache import cached
from lexicon.model.parts import Part
part = cached("toy", "part", "0", lambda: Part({"sizes": (1, 2)}, {"values": np.arange(3)}))
print(part.meta, part.arrays["values"], part.arrays["values"].flags.carray)
"""
    environment = os.environ | {"LEXCHART_CACHE": str(tmp_path / "file" / "cache")}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert done.stdout.strip() == b"{'sizes': [1, 2]} [0 1 2] True"


@pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs a second core")
@pytest.mark.parametrize("is_first", [False, True])
def test_only_a_first_use_has_a_helper_and_it_ends_with_the_command(
    prepared, tmp_path, monkeypatch, is_first
):
    monkeypatch.setenv("LEXCHART_CACHE", str(tmp_path if is_first else prepared))
    before = set(psutil.Process().children())
    with head_start("decode"):
        helpers = set(psutil.Process().children()) - before
    assert len(helpers) == is_first and not any(helper.is_running() for helper in helpers)
