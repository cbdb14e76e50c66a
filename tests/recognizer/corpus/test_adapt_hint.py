import numpy as np
import pytest

from tests.recognizer.corpus.conftest import TOKENS


@pytest.mark.parametrize(("files", "mentions"), [(3, 0), (45, 1)])
def test_many_files_with_no_profile_mention_adapt_once(cli, small, files, mentions):
    columns = [TOKENS.index(token) for token in ("K", "AE", "T", "<blank>")]
    for number in range(files):
        np.save(f"u{number}.npy", np.eye(len(TOKENS), dtype=np.float32)[columns])
    done = cli("decode", ".", *small)
    assert done.status == 0 and done.err.count("lexchart adapt") == mentions
    assert cli("adapt", ".", *small, "-o", "own.profile").status == 0
    assert cli("decode", ".", *small, "--profile", "own.profile").err == ""
