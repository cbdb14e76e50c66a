"""Run every example of the README and the manual, page by page, in an empty folder.

A ```text block right after an example is what it prints. `<!-- not run -->` on the line before a
block marks one that needs something a test cannot have.
"""

import contextlib
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PROJECT = Path(__file__).parent.parent
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
EXAMPLE = re.compile(
    r"(?P<skipped><!-- not run -->\n+)?^```(?P<language>\w*)\n(?P<code>.*?)^```\n"
    r"(?:\n?```text\n(?P<printed>.*?)^```\n)?",
    re.MULTILINE | re.DOTALL,
)


def examples(page):
    found = EXAMPLE.finditer(page.read_text(encoding="utf-8"))
    return [m for m in found if m["language"] in ("python", "sh") and not m["skipped"]]


def run_python(code, namespace):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, namespace)
    return printed.getvalue()


def run_shell(code):
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", code],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    assert done.returncode == 0, f"{code}\n{done.stderr}"
    return done.stdout


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_the_examples_run_and_print_what_the_page_says(page, samples, tmp_path, monkeypatch):
    shutil.copytree(samples, tmp_path / "docs" / "samples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    namespace = {"__name__": "__main__"}
    for example in examples(page):
        code = example["code"]
        printed = run_shell(code) if example["language"] == "sh" else run_python(code, namespace)
        if example["printed"] is not None:
            assert printed.strip() == example["printed"].strip(), code


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+://)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
