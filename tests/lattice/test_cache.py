"""The cache of kernels, on a small copy of the package with a toy kernel in it."""

import os
import shutil
import subprocess
import sys
import time

import pytest

from lattice.fingerprint import ROOT

KERNEL = """
from lattice.compiled import kernel
from lattice.toy_step import step
import toy_data

@kernel
def count(n: int) -> int:
    return step(n)
"""
STEP = "from lattice.compiled import inner\n@inner\ndef step(n):\n    return n + {}\n"
RUN = """
from numba.core import event
from lattice.toy import count
with event.install_recorder("numba:compile") as compiling:
    print(count(1), count(1.5), "compiled" if compiling.buffer else "loaded")
"""


class Installation:
    def __init__(self, folder, cache):
        self.folder, self.cache = folder, cache
        shutil.copytree(ROOT / "lattice", folder / "lattice")
        (folder / "lattice" / "__init__.py").write_text("")
        (folder / "lattice" / "toy.py").write_text(KERNEL)
        (folder / "toy_data" / "data").mkdir(parents=True)
        (folder / "toy_data" / "__init__.py").write_text("")
        self.steps_by(1)

    def steps_by(self, amount):
        (self.folder / "lattice" / "toy_step.py").write_text(STEP.format(amount))

    def run(self, before=""):
        environment = os.environ | {"LEXCHART_CACHE": str(self.cache), "PYTHONPATH": ""}
        command = [sys.executable, "-B", "-c", before + RUN]
        done = subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), done.stderr

    def kernels(self):
        return sorted(self.cache.glob("*.kernel"))


@pytest.fixture
def toy(tmp_path):
    return Installation(tmp_path / "one", tmp_path / "cache")


def test_a_kernel_is_compiled_again_when_a_callee_or_a_package_changes(toy):
    assert toy.run() == ("2 2.5 compiled", "")
    assert toy.run() == ("2 2.5 loaded", "")
    toy.steps_by(5)
    assert toy.run()[0] == "6 6.5 compiled"
    (toy.folder / "toy_data" / "data" / "words").write_text("more")
    assert toy.run()[0] == "6 6.5 compiled"
    (toy.folder / "toy_data-2.0.dist-info").mkdir()
    assert toy.run()[0] == "6 6.5 compiled"
    assert len(toy.kernels()) == 2


def test_a_cut_or_damaged_kernel_heals(toy):
    toy.run()
    cut, damaged = toy.kernels()
    cut.write_bytes(cut.read_bytes()[:1000])
    damaged.write_bytes(damaged.read_bytes().replace(b"ELF", b"ELK"))
    assert toy.run() == ("2 2.5 compiled", "")
    assert toy.run() == ("2 2.5 loaded", "")


def test_installations_share_what_is_equal_and_evict_nothing_else(toy, tmp_path):
    other = Installation(tmp_path / "other", toy.cache)
    toy.run()
    assert other.run()[0] == "2 2.5 loaded"
    other.steps_by(2)
    assert other.run()[0] == "3 3.5 compiled"
    assert toy.run()[0] == "2 2.5 loaded"


def test_only_our_own_old_files_are_cleared_out(toy):
    toy.cache.mkdir()
    ours, theirs = "en-ngram.0123456789ab.0badcafe.lexchart", ["my.en.v2.lexchart", "notes.txt"]
    for name in (ours, *theirs):
        (toy.cache / name).touch()
        os.utime(toy.cache / name, (time.time() - 100 * 86_400,) * 2)
    toy.run()
    assert not (toy.cache / ours).exists()
    assert all((toy.cache / name).exists() for name in theirs)


def test_with_nowhere_to_write_it_runs_and_says_why_once(toy):
    toy.cache.write_text("a file is in the way")
    printed, told = toy.run()
    assert printed == "2 2.5 compiled"
    assert told.count("\n") == 1 and str(toy.cache) in told and "LEXCHART_CACHE" in told


def test_a_full_disk_leaves_no_half_written_file(toy):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n"
    printed, told = toy.run(full)
    assert printed == "2 2.5 compiled" and told.count("cannot be written") == 1
    assert [path for path in toy.cache.iterdir() if path.suffix != ".lock"] == []
