"""CTC as it is defined: frame by frame, with every alignment summed and nothing pruned."""

from collections import Counter


def token_sequences(probabilities, blank):
    """The probability of each sequence of tokens."""
    paths = Counter({((), blank): 1.0})
    for frame in probabilities:
        earlier, paths = paths, Counter()
        for (tokens, last), mass in earlier.items():
            for token, chance in enumerate(frame):
                if chance:
                    is_new = token not in (blank, last)
                    paths[(*tokens, token) if is_new else tokens, token] += mass * chance
    sequences = Counter()
    for (tokens, _), mass in paths.items():
        sequences[tokens] += mass
    return sequences
