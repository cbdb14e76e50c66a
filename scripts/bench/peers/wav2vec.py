"""A strong letter model's output for the speech sets. It needs torch and transformers."""

from pathlib import Path

import numpy as np

from scripts.common import DATA

_MODEL = "facebook/wav2vec2-base-960h"
_NOISE_DECIBELS = -5


def write_matrices(folder: str, is_noisy: bool, path: Path) -> None:
    """An archive of log-probabilities by utterance, with the tokens under `tokens`."""
    import soundfile
    import torch
    from transformers import AutoModelForCTC, AutoProcessor

    processor, model = (
        AutoProcessor.from_pretrained(_MODEL),
        AutoModelForCTC.from_pretrained(_MODEL),
    )
    columns, chance = processor.tokenizer.get_vocab(), np.random.default_rng(0)
    found = {"tokens": np.array(sorted(columns, key=columns.get))}
    for audio in sorted((DATA / "speech" / folder).glob("*.flac")):
        samples, rate = soundfile.read(audio, dtype="float32")
        if is_noisy:
            samples += chance.normal(0, samples.std() * 10 ** (_NOISE_DECIBELS / 20), len(samples))
        with torch.inference_mode():
            logits = model(**processor(samples, sampling_rate=rate, return_tensors="pt")).logits
        found[audio.stem] = logits[0].log_softmax(-1).numpy().astype(np.float16)
    with path.open("wb") as file:
        np.savez(file, allow_pickle=False, **found)
