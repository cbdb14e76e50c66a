"""Audio files and pipes, read block by block, so that their length does not matter."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import nullcontext
from io import BufferedReader
from pathlib import Path
from typing import BinaryIO, cast

from lattice.bytefile import FilePath, naming
from lattice.errors import LexchartError
from recognizer.audio.extra import audio_package
from recognizer.audio.pcm import PcmDecoder, PcmFormat, Resampler, Samples, to_mono
from recognizer.audio.wav import read_wav_header

AUDIO_SUFFIXES = (".wav", ".flac", ".ogg", ".opus", ".mp3", ".aiff", ".aif", ".au", ".sph")
RAW_SUFFIXES = (".raw", ".pcm")

_BLOCK = 1 << 14
_CONTAINERS = (b"RIFF", b"RF64", b"fLaC", b"OggS", b"FORM", b".snd", b"NIST", b"ID3\3", b"ID3\4")


def read_audio(
    path: FilePath, sample_rate: int = 16_000, raw: PcmFormat | None = None
) -> Iterator[Samples]:
    """Yield mono blocks at `sample_rate`; "-" is standard input.

    A header always decides the layout. Without one, `raw` does; on a pipe and for .raw and
    .pcm files it defaults to 16 kHz mono s16le.
    """
    with naming(path), nullcontext(sys.stdin.buffer) if path == "-" else _open(path) as file:
        magic = file.read(4)
        on_disk = path != "-" and file.seekable()
        headerless = raw or not on_disk or Path(path).suffix.lower() in RAW_SUFFIXES
        if headerless and magic not in _CONTAINERS:
            yield from _pcm_blocks(file, raw or PcmFormat(), sample_rate, head=magic)
        elif on_disk:
            yield from _container_blocks(file, sample_rate)
        elif magic == b"RIFF":
            layout, size = read_wav_header(file)
            yield from _pcm_blocks(file, layout, sample_rate, size=size)
        else:
            with tempfile.TemporaryFile() as copy:  # The other containers need to seek.
                copy.write(magic)
                shutil.copyfileobj(file, copy)
                copy.flush()
                yield from _container_blocks(copy, sample_rate)


def is_pipe(path: FilePath) -> bool:
    """Whether the audio may be arriving as it is spoken."""
    return not sys.stdin.seekable() if path == "-" else Path(path).is_fifo()


def _open(path: FilePath) -> BinaryIO:
    return Path(path).open("rb")


def _pcm_blocks(
    file: BinaryIO, layout: PcmFormat, sample_rate: int, head: bytes = b"", size: int | None = None
) -> Iterator[Samples]:
    decoder = PcmDecoder(layout, sample_rate)
    yield decoder.feed(head)
    left = sys.maxsize if size is None else size
    # read1 returns what has arrived, where read would wait for a full block.
    while data := cast(BufferedReader, file).read1(min(_BLOCK, left)):
        left -= len(data)
        yield decoder.feed(data)
    yield decoder.drain()


def _container_blocks(file: BinaryIO, sample_rate: int) -> Iterator[Samples]:
    soundfile = audio_package("soundfile")
    os.lseek(file.fileno(), 0, os.SEEK_SET)  # libsndfile reads the descriptor, not our buffer.
    try:
        sound = soundfile.SoundFile(os.dup(file.fileno()))
    except soundfile.LibsndfileError as error:
        raise LexchartError(
            f"not readable as WAV, FLAC or other audio ({error.error_string.rstrip('.')}); "
            "for PCM without a header, give --rate"
        ) from error
    with sound:
        layout = PcmFormat(sound.samplerate, sound.channels)
        resampler = Resampler(layout.rate, sample_rate)
        position = 0
        try:
            while len(block := sound.read(_BLOCK, dtype="float32")):
                position += len(block)
                yield resampler.feed(to_mono(block))
        except soundfile.LibsndfileError as error:
            raise LexchartError(
                f"the audio is cut short or damaged ({error.error_string.rstrip('.')})",
                place=f"after {position / layout.rate:.1f} s",
            ) from error
        yield resampler.drain()
