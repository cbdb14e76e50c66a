"""Run lexchart from a clone, with nothing installed but Python.

    python3 scripts/run.py demo         decode the sample of recorded speech
    python3 scripts/run.py test         run the tests; further arguments go to pytest
    python3 scripts/run.py lint         ruff, mypy and the import rules
    python3 scripts/run.py bench        install the peers and measure everything
    python3 scripts/run.py COMMAND ...  any lexchart command

The first call makes a virtual environment in .venv, and each task installs what it needs there.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
ENVIRONMENT = PROJECT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)

LEXCHART = ["-m", "recognizer.cli"]
SAMPLE = str(PROJECT / "docs" / "samples" / "speech.npy")
LINTERS = [
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-m", "mypy"],
    ["-c", "from importlinter.cli import lint_imports_command as run; run()"],
]
# For each task: the extras that it needs, and the Python commands that it runs in the project.
TASKS = {
    "demo": ("", [[*LEXCHART, "decode", "--profile", "hama", SAMPLE]]),
    "test": ("test", [["-m", "pytest"]]),
    "lint": ("test,lint", LINTERS),
    "bench": ("audio,bench,cluster", [["-m", "scripts.bench"]]),
}
COMMAND_EXTRAS = {"transcribe": "audio"}


def install(extras: str) -> None:
    """Install the project, unless this pyproject.toml has been installed with these extras."""
    recipe = (PROJECT / "pyproject.toml").read_bytes() + extras.encode()
    done = ENVIRONMENT / f"installed-{hashlib.sha256(recipe).hexdigest()[:12]}"
    if done.exists():
        return
    print(f"Setting up {ENVIRONMENT}...", file=sys.stderr)
    is_new = not any(ENVIRONMENT.glob("installed-*"))
    if is_new and subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], stdout=2).returncode:
        sys.exit("Python could not make a virtual environment; on Debian, install python3-venv")
    target = f"{PROJECT}[{extras}]" if extras else str(PROJECT)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, "--editable", target], stdout=2).returncode:
        sys.exit("pip could not install lexchart; its messages are above")
    done.touch()


def main(task: str = "", *arguments: str) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("lexchart needs Python {}.{} or later".format(*OLDEST_PYTHON))
    if not task:
        sys.exit(__doc__)
    extras, commands = TASKS.get(task, (COMMAND_EXTRAS.get(task, ""), [[*LEXCHART, task]]))
    install(extras)
    folder = PROJECT if task in TASKS else None
    return max(abs(subprocess.call([PYTHON, *c, *arguments], cwd=folder)) for c in commands)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
