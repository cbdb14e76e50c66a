import pytest

from recognizer.text import Segmenter


@pytest.fixture(scope="session")
def english():
    """Shared between tests, so none may add words to it."""
    return Segmenter()


@pytest.fixture(scope="session")
def repairer():
    return Segmenter(repair=True)


@pytest.fixture(scope="session")
def tolerant():
    return Segmenter(typos=True)
