"""Run every example of the README and the manual, page by page, in an empty folder.

What an example prints stands in a ```text block right after it. `<!-- not run -->` on the line
before a block marks one that needs something a test cannot have.
"""

import contextlib
import importlib
import inspect
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.released.test_surface import PACKAGES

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
        assert printed.strip() == (example["printed"] or "").strip(), code


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!\w+://)([^)#\s]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for target, anchor in links:
        path = page.parent / target if target else page
        assert path.exists() and (not anchor or anchor in anchors(path)), (target, anchor)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def public_names():
    modules = map(importlib.import_module, PACKAGES)
    return {name: getattr(module, name) for module in modules for name in module.__all__}


def written_signature(call):
    signature = inspect.signature(call)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return str(inspect.Signature(bare)).replace("'", '"')


def test_the_api_page_has_every_name_and_true_signatures():
    text, names = (PROJECT / "docs" / "api.md").read_text(encoding="utf-8"), public_names()
    assert set(names) - set(re.findall(r"`(\w+)", text)) == set()
    for table in text.split("\n\n"):
        heading = re.match(r"\| `(\w+)` \|", table)
        for owner, name, written in re.findall(r"`(?:(\w+)\.)?(\w+)(\([^`]*\))`", table):
            call = names[name] if name in names else getattr(names[owner or heading[1]], name)
            assert written == written_signature(call), name
