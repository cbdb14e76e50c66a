"""From PCM bytes of any layout, cut anywhere, to mono samples at the front end's rate."""

import io
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lattice.errors import LexchartError
from recognizer.audio.extra import audio_package

Samples = NDArray[np.float32]

MIN_RATE, MAX_RATE = 1_000, 768_000
MAX_CHANNELS = 1_024
_LOUDEST = 100.0  # a mix may overshoot 1, but this is integers saved as floats
# Named as in ffmpeg; each with libsndfile's name and its width in bytes.
SAMPLE_FORMATS = {
    "s16le": ("PCM_16", 2),
    "s24le": ("PCM_24", 3),
    "s32le": ("PCM_32", 4),
    "f32le": ("FLOAT", 4),
    "f64le": ("DOUBLE", 8),
    "u8": ("PCM_U8", 1),
    "mulaw": ("ULAW", 1),
    "alaw": ("ALAW", 1),
}


@dataclass(frozen=True)
class PcmFormat:
    """What headerless audio does not say about itself. Channels are interleaved."""

    rate: int = 16_000
    channels: int = 1
    sample_format: str = "s16le"

    def __post_init__(self) -> None:
        if not MIN_RATE <= self.rate <= MAX_RATE:
            raise LexchartError(
                f"the sample rate is {self.rate}; give it in Hz, from {MIN_RATE} to {MAX_RATE}"
            )
        if not 1 <= self.channels <= MAX_CHANNELS:
            raise LexchartError(f"{self.channels} channels; there can be 1 to {MAX_CHANNELS}")
        if self.sample_format not in SAMPLE_FORMATS:
            raise LexchartError(f"the sample format must be one of {', '.join(SAMPLE_FORMATS)}")

    @property
    def stride(self) -> int:
        """The bytes that one sample of every channel takes."""
        return self.channels * SAMPLE_FORMATS[self.sample_format][1]


def to_mono(samples: Samples) -> Samples:
    """Mix samples x channels down to one channel."""
    if not np.isfinite(samples).all():
        raise LexchartError("a sample is NaN or infinite; is the sample format the right one?")
    if (peak := np.abs(samples).max(initial=0)) > _LOUDEST:
        raise LexchartError(
            f"a sample is {peak:.0f}, but floats lie between -1 and 1; scale the audio, "
            "or check its sample format"
        )
    return samples if samples.ndim == 1 else np.asarray(samples.mean(axis=1), np.float32)


class Resampler:
    """Changes the rate of a stream. How the stream is cut does not change the result."""

    def __init__(self, rate: int, target_rate: int) -> None:
        self._soxr = None
        if rate != target_rate:
            self._soxr = audio_package("soxr").ResampleStream(rate, target_rate, 1)

    def feed(self, samples: Samples) -> Samples:
        return samples if self._soxr is None else self._soxr.resample_chunk(samples)

    def drain(self) -> Samples:
        """The samples that the filter still holds. The stream may go on afterwards."""
        rest = np.empty(0, np.float32)
        if self._soxr is not None:
            rest = self._soxr.resample_chunk(rest, last=True)
            self._soxr.clear()
        return rest


class PcmDecoder:
    """Bytes in, samples out. A chunk may end inside a sample."""

    def __init__(self, layout: PcmFormat, target_rate: int) -> None:
        self._layout = layout
        self._soundfile = audio_package("soundfile")
        self._resampler = Resampler(layout.rate, target_rate)
        self._rest = b""

    def feed(self, data: bytes) -> Samples:
        data = self._rest + data
        whole = len(data) - len(data) % self._layout.stride
        samples = self._decode(data[:whole]) if whole else np.empty(0, np.float32)
        self._rest = data[whole:]
        return self._resampler.feed(samples)

    def drain(self) -> Samples:
        return self._resampler.drain()

    def _decode(self, data: bytes) -> Samples:
        samples, _ = self._soundfile.read(
            io.BytesIO(data),
            dtype="float32",
            format="RAW",
            subtype=SAMPLE_FORMATS[self._layout.sample_format][0],
            endian="LITTLE",
            samplerate=self._layout.rate,
            channels=self._layout.channels,
        )
        return to_mono(samples)
