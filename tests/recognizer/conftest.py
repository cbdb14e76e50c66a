import numpy as np
import pytest

from recognizer import Recognizer


@pytest.fixture(scope="session")
def hama():
    return Recognizer(profile="hama")


@pytest.fixture(scope="session")
def typed():
    return Recognizer()


@pytest.fixture(scope="session")
def speech(samples):
    return np.load(samples / "speech.npy")
