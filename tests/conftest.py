import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from scripts.common import DATA

pytest_plugins = ["tests.file_fixtures"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    if not DATA.is_dir():
        pytest.skip("the evaluation data, ../shared/data, is not beside the checkout")
    return DATA


@pytest.fixture(scope="session")
def lexchart():
    """Run the command as a user would, in a process of its own."""

    def run(*arguments, input=None, cwd=None):
        command = [sys.executable, "-m", "recognizer.cli", *map(str, arguments)]
        return subprocess.run(command, input=input, cwd=cwd, capture_output=True, encoding="utf-8")

    return run


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent.parent / "docs" / "samples"
