"""Look words up in a transducer, depth first, in compiled code.

An arc is matched against the characters of the input, so the input is never cut into symbols.
Each arc has a mask of the characters that can be read next if it is taken, also by way of arcs
that read nothing. That spares the walk nearly all the dead ends among tags and endings.
"""

from collections.abc import Sequence

import numpy as np

from lattice.compiled import Array, Struct, array, inner, integer, kernel
from lattice.errors import LexchartError
from lexicon.rules.flags import BLOCKED, next_setting, number_flags
from lexicon.rules.relation import ANY, MARK, SAME
from lexicon.rules.transducer import MAX_RESULTS, Transducer

MAX_STEPS = 50_000_000

_SYMBOL = np.dtype(
    [(name, np.int32) for name in ("start", "stop", "wild", "operation", "feature", "value")]
)
_STEP = np.dtype(
    [("mask", np.uint64), *((name, np.int32) for name in ("read", "write", "target", "flag"))]
)
_FRAME = np.dtype(
    [(name, np.int64) for name in ("state", "position", "step", "old_setting", "digest")]
)
_NO_FLAG = -1
_COPIES, _MATCHES = 1, 2
_DONE, _NEEDS_FRAMES, _NEEDS_OUTPUT, _TOO_AMBIGUOUS = range(4)
_next_setting = inner(next_setting)


class _Machine(Struct):
    steps = array(_STEP)
    first_steps = array(np.int64)
    finals = array(np.bool_)
    symbols = array(_SYMBOL)
    characters = array(np.int32)  # of all symbols, end to end
    known = array(np.int32)  # the characters that no wild card matches


class _Batch(Struct):
    text = array(np.int32)  # each word is followed by a zero
    ends = array(np.int64)
    counts = array(np.int64)
    frames = array(_FRAME)
    settings = array(np.int64)
    output = array(np.int32)
    tracing = integer()  # put out each path's arcs and positions, in place of its characters
    digest = integer()  # of the settings, after the last step
    word = integer()
    size = integer()


class Walker:
    """Reads one side of a transducer and writes the other. Threads may share it."""

    def __init__(self, transducer: Transducer, read: str, write: str) -> None:
        symbols, characters = _symbol_table(transducer.symbols)
        arcs = transducer.arcs
        steps = np.zeros(len(arcs), _STEP)
        steps["read"], steps["write"], steps["target"] = arcs[read], arcs[write], arcs["target"]
        steps["flag"] = symbols["operation"][arcs[read]] != _NO_FLAG
        steps["mask"] = _masks(transducer, symbols[arcs[read]], characters)
        self._features = int(symbols["feature"].max()) + 1
        self._machine = _Machine(
            steps=steps,
            first_steps=transducer.first_arcs.astype(np.int64),
            finals=transducer.finals,
            symbols=symbols,
            characters=characters,
            known=_code_points("".join(name for name in transducer.symbols if len(name) == 1)),
        )

    def look_up(self, words: Sequence[str]) -> list[list[str]]:
        """The distinct results for each word."""
        output, counts = self._run(words, tracing=False)
        results = output.tobytes().decode("utf-32-le", "surrogatepass").split("\0")
        ends = np.cumsum(counts).tolist()
        found = [results[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        for word in np.flatnonzero(counts > 1).tolist():
            found[word] = [*{}.fromkeys(found[word])]
        return found

    def paths(self, word: str) -> list[list[tuple[int, int]]]:
        """For each path that reads the word: its arcs, each with the position that it reads at."""
        paths: list[list[tuple[int, int]]] = [[]]
        for arc, position in self._run([word], tracing=True)[0].reshape(-1, 2).tolist():
            if arc < 0:
                paths.append([])
            else:
                paths[-1].append((arc, position))
        return paths[:-1]

    def _run(self, words: Sequence[str], tracing: bool) -> tuple[Array, Array]:
        text = _code_points("\0".join(words) + "\0")
        batch = _Batch(
            text=text,
            ends=np.cumsum(np.fromiter(map(len, words), np.int64, len(words)) + 1) - 1,
            counts=np.zeros(len(words), np.int64),
            frames=np.empty(256, _FRAME),
            settings=np.zeros(self._features, np.int64),
            output=np.empty(4 * len(text) + 1024, np.int32),
            tracing=tracing,
        )
        while (status := _walk_all(self._machine, batch)) != _DONE:
            if status == _TOO_AMBIGUOUS:
                raise LexchartError(
                    f"the grammar has too many paths for {words[batch.word][:60]!r}; the limits are "
                    f"{MAX_RESULTS:,} results and {MAX_STEPS:,} steps"
                )
            if status == _NEEDS_FRAMES:
                batch.frames = np.empty(4 * len(batch.frames), _FRAME)
            else:
                batch.output = np.resize(batch.output, 2 * len(batch.output))
            batch.settings[:] = 0
        return batch.output[: batch.size], batch.counts


def spelling(symbol: str) -> str:
    """The characters that a symbol stands for. Flags are the caller's business."""
    return "" if symbol.startswith(MARK) else "?" if symbol in (ANY, SAME) else symbol


def _code_points(text: str) -> Array:
    return np.frombuffer(bytearray(text, "utf-32-le", "surrogatepass"), np.int32)


def _symbol_table(names: list[str]) -> tuple[Array, Array]:
    flags = number_flags(names)
    texts = ["" if name in flags else spelling(name) for name in names]
    symbols = np.zeros(len(names), _SYMBOL)
    lengths = np.fromiter(map(len, texts), np.int64)
    symbols["stop"] = np.cumsum(lengths)
    symbols["start"] = symbols["stop"] - lengths
    symbols["wild"][[names.index(SAME), names.index(ANY)]] = _COPIES, _MATCHES
    symbols["operation"] = _NO_FLAG
    for number, name in enumerate(names):
        if name in flags:
            symbols[["operation", "feature", "value"]][number] = flags[name]
    return symbols, _code_points("".join(texts) + "\0")


def _masks(transducer: Transducer, read: Array, characters: Array) -> Array:
    """Bit c % 64 stands for the character c, and the end of the word is the character 0."""
    source, target = transducer.arcs["source"], transducer.arcs["target"]
    silent = read["start"] == read["stop"]
    masks: Array = np.uint64(1) << (characters[read["start"]] & 63).astype(np.uint64)
    masks[read["wild"] != 0] = ~np.uint64(0)
    ahead = transducer.finals.astype(np.uint64)
    np.bitwise_or.at(ahead, source[~silent], masks[~silent])
    source, target = source[silent], target[silent]
    while (changing := ahead[target] & ~ahead[source] != 0).any():
        np.bitwise_or.at(ahead, source[changing], ahead[target[changing]])
    masks[silent] = ahead[target]
    return masks


@kernel
def _walk_all(machine: _Machine, batch: _Batch) -> int:
    """Stops at a word that it cannot finish, and starts on that word again at the next call."""
    while batch.word < len(batch.ends):
        size = batch.size
        status = _walk(machine, batch)
        if status != _DONE:
            batch.size, batch.counts[batch.word] = size, 0
            return status
        batch.word += 1
    return _DONE


@inner
def _walk(machine: _Machine, batch: _Batch) -> int:
    """A frame holds a state on the path, and the step that was last taken from it."""
    frames, end = batch.frames, batch.ends[batch.word]
    state, depth, digest = 0, 0, 0
    position = batch.ends[batch.word - 1] + 1 if batch.word else 0
    for _ in range(MAX_STEPS):
        if depth == len(frames):
            return _NEEDS_FRAMES
        frame = frames[depth]
        frame["state"], frame["position"], frame["digest"] = state, position, digest
        frame["step"] = machine.first_steps[state] - 1
        if position == end and machine.finals[state]:
            if not _emit(machine, batch, depth):
                return _NEEDS_OUTPUT
            batch.counts[batch.word] += 1
            if batch.counts[batch.word] > MAX_RESULTS:
                break
        while True:
            position = _take_step(machine, batch, depth, end)
            if position >= 0:
                break
            if depth == 0:
                return _DONE
            depth -= 1
            step = machine.steps[frames[depth]["step"]]
            if step["flag"]:
                batch.settings[machine.symbols[step["read"]]["feature"]] = frames[depth][
                    "old_setting"
                ]
        state, digest = machine.steps[frames[depth]["step"]]["target"], batch.digest
        depth += 1
    return _TOO_AMBIGUOUS


@inner
def _take_step(machine: _Machine, batch: _Batch, depth: int, end: int) -> int:
    """Take the next possible step from a frame. Returns the position after it, or -1."""
    frame = batch.frames[depth]
    position: int = frame["position"]
    bit = np.uint64(1) << np.uint64(batch.text[position] & 63)
    for number in range(frame["step"] + 1, machine.first_steps[frame["state"] + 1]):
        step = machine.steps[number]
        if not step["mask"] & bit:
            continue
        symbol = machine.symbols[step["read"]]
        frame["step"], batch.digest = number, frame["digest"]
        if symbol["stop"] > symbol["start"]:
            if _matches(machine, batch, step["read"], position, end):
                return position + int(symbol["stop"] - symbol["start"])
        elif not step["flag"]:
            if not _loops(batch, depth, step["target"]):
                return position
        else:
            feature = symbol["feature"]
            old = batch.settings[feature]
            new = _next_setting(symbol["operation"], symbol["value"], old)
            batch.digest += (new - old) * _scatter(feature)
            if new != BLOCKED and not _loops(batch, depth, step["target"]):
                batch.settings[feature], frame["old_setting"] = new, old
                return position
    return -1


@inner
def _matches(machine: _Machine, batch: _Batch, read: int, position: int, end: int) -> bool:
    symbol = machine.symbols[read]
    if position + symbol["stop"] - symbol["start"] > end:
        return False
    if symbol["wild"]:
        for character in machine.known:  # noqa: SIM110 (numba has no generators here)
            if character == batch.text[position]:
                return False
        return True
    for offset in range(symbol["stop"] - symbol["start"]):
        if machine.characters[symbol["start"] + offset] != batch.text[position + offset]:
            return False
    return True


@inner
def _scatter(feature: int) -> int:
    return ((feature + 1) * 0x2545F4914F6CDD1D) ^ (feature * feature << 17)


@inner
def _loops(batch: _Batch, depth: int, state: int) -> bool:
    """Whether the path has been in this state already, with nothing read or set since."""
    position = batch.frames[depth]["position"]
    while depth >= 0 and batch.frames[depth]["position"] == position:
        if batch.frames[depth]["state"] == state and batch.frames[depth]["digest"] == batch.digest:
            return True
        depth -= 1
    return False


@inner
def _emit(machine: _Machine, batch: _Batch, depth: int) -> bool:
    """Put out the path, and then a zero or, if tracing, -1 twice. False if there is no room."""
    output, size = batch.output, batch.size
    for frame in batch.frames[:depth]:
        symbol = machine.symbols[machine.steps[frame["step"]]["write"]]
        if size + symbol["stop"] - symbol["start"] + 2 > len(output):
            return False
        if batch.tracing:
            output[size], output[size + 1] = frame["step"], frame["position"]
            size += 2
        elif symbol["wild"] == _COPIES:
            output[size] = batch.text[frame["position"]]
            size += 1
        else:
            for index in range(symbol["start"], symbol["stop"]):
                output[size] = machine.characters[index]
                size += 1
    if size + 2 > len(output):
        return False
    output[size] = output[size + 1] = -batch.tracing
    batch.size = size + 1 + batch.tracing
    return True
