"""The few calls of llama.cpp that scoring needs. Its Python class can hold only one text."""

import ctypes
import logging
import os
import weakref
from collections.abc import Iterator, Sequence
from pathlib import Path

import llama_cpp as llama
import numpy as np
from numpy.typing import NDArray

from lattice.errors import LexchartError
from recognizer.ranking.prefixes import MOST_CELLS, SEQUENCES, Step

_BATCH = 128  # tokens at once; each has a row of logits in the context's buffer


class Weights:
    """A GGUF file, mapped into memory. Threads may share one."""

    def __init__(self, path: Path) -> None:
        _start()
        self.path = path
        self.model = llama.llama_model_load_from_file(
            os.fsencode(path), llama.llama_model_default_params()
        )
        if not self.model:
            raise LexchartError("llama.cpp cannot load it; is the file whole, and a model?", path)
        weakref.finalize(self, llama.llama_model_free, self.model).atexit = False
        unfit = llama.llama_model_has_encoder, llama.llama_model_is_recurrent
        if any(test(self.model) for test in (*unfit, llama.llama_model_is_hybrid)):
            raise LexchartError("only a plain decoder-only transformer can share prefixes", path)
        self._vocabulary = llama.llama_model_get_vocab(self.model)
        self.size: int = llama.llama_vocab_n_tokens(self._vocabulary)
        self.last: int = llama.llama_vocab_eos(self._vocabulary)
        first = llama.llama_vocab_bos(self._vocabulary)
        self.first: int = first if first >= 0 else self.last
        if self.first < 0:
            raise LexchartError("the model has no token with which to begin a text", path)

    def tokens(self, text: str) -> list[int]:
        """What looks like a special token is read as plain text."""
        data = text.encode(errors="replace")
        room = (llama.llama_token * (4 * len(data) + 8))()
        count = llama.llama_tokenize(
            self._vocabulary, data, len(data), room, len(room), False, False
        )
        return list(room[:count])


class Context:
    """The cached state of some sequences of tokens. See `recognizer.ranking.prefixes.Cache`."""

    def __init__(self, weights: Weights, threads: int) -> None:
        parameters = llama.llama_context_default_params()
        parameters.n_ctx, parameters.n_seq_max = MOST_CELLS, SEQUENCES
        parameters.n_batch = parameters.n_ubatch = _BATCH
        parameters.n_threads = parameters.n_threads_batch = threads
        parameters.kv_unified = parameters.swa_full = True
        self._weights = weights
        self._context = llama.llama_init_from_model(weights.model, parameters)
        if not self._context:
            raise LexchartError("llama.cpp cannot run it; is there memory enough?", weights.path)
        self._memory = llama.llama_get_memory(self._context)
        self._batch = llama.llama_batch_init(_BATCH, 0, SEQUENCES)
        weakref.finalize(self, llama.llama_free, self._context).atexit = False
        weakref.finalize(self, llama.llama_batch_free, self._batch).atexit = False

    def clear(self) -> None:
        llama.llama_memory_clear(self._memory, False)

    def copy(self, source: int, target: int, length: int) -> None:
        llama.llama_memory_seq_cp(self._memory, source, target, 0, length)

    def drop(self, sequence: int) -> None:
        llama.llama_memory_seq_rm(self._memory, sequence, -1, -1)

    def read(self, steps: Sequence[Step]) -> Iterator[NDArray[np.float32]]:
        for first in range(0, len(steps), _BATCH):
            some = steps[first : first + _BATCH]
            self._fill(some)
            if status := llama.llama_decode(self._context, self._batch):
                raise LexchartError(f"llama.cpp failed with status {status}", self._weights.path)
            for index, step in enumerate(some):
                if step.predicts:
                    logits = llama.llama_get_logits_ith(self._context, index)
                    address = ctypes.cast(logits, ctypes.POINTER(ctypes.c_float))
                    yield np.ctypeslib.as_array(address, (self._weights.size,))

    def _fill(self, steps: Sequence[Step]) -> None:
        batch = self._batch
        batch.n_tokens = len(steps)
        for index, step in enumerate(steps):
            batch.token[index], batch.pos[index] = step.token, step.position
            batch.logits[index], batch.n_seq_id[index] = step.predicts, len(step.sequences)
            for place, sequence in enumerate(step.sequences):
                batch.seq_id[index][place] = sequence


def _start() -> None:
    # The library prints whatever its logger's own level lets through, and at first that is all.
    if not (logger := logging.getLogger("llama-cpp-python")).level:
        logger.setLevel(logging.CRITICAL)
    llama.llama_backend_init()
