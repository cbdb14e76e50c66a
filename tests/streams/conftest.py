import numpy as np
import pytest

from recognizer import Recognizer


@pytest.fixture(scope="package")
def hama():
    return Recognizer(profile="hama")


@pytest.fixture(scope="package")
def typed():
    return Recognizer()


@pytest.fixture(scope="package")
def speech(samples):
    return np.load(samples / "speech.npy")
