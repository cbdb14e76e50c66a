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
from recognizer.audio.magic import read_magic
from recognizer.audio.pcm import PcmDecoder, PcmFormat, Resampler, Samples, to_mono
from recognizer.audio.wav import has_wrong_size, read_wav_header

AUDIO_SUFFIXES = (".wav", ".flac", ".ogg", ".opus", ".mp3", ".aiff", ".aif", ".au", ".sph")
RAW_SUFFIXES = (".raw", ".pcm")

_BLOCK = 1 << 14
_SUSPICIOUS_BYTES = 1 << 14  # a file this large that holds no sound has a wrong header


def read_audio(
    path: FilePath, sample_rate: int = 16_000, raw: PcmFormat | None = None
) -> Iterator[Samples]:
    """Yield mono blocks at `sample_rate`; "-" is standard input.

    A header always decides the layout. Without one, `raw` does; on a pipe and for .raw and
    .pcm files it defaults to 16 kHz mono s16le.
    """
    with naming(path), nullcontext(sys.stdin.buffer) if path == "-" else _open(path) as file:
        head, has_header = read_magic(file)
        on_disk = path != "-" and file.seekable()
        headerless = raw or not on_disk or Path(path).suffix.lower() in RAW_SUFFIXES
        if headerless and not has_header:
            yield from _pcm_blocks(file, raw or PcmFormat(), sample_rate, head=head)
        elif head.startswith(b"RIFF") and (not on_disk or has_wrong_size(file, path)):
            layout, size = read_wav_header(file)
            yield from _pcm_blocks(file, layout, sample_rate, size=None if on_disk else size)
        elif on_disk:
            yield from _container_blocks(file, sample_rate)
        else:
            with tempfile.TemporaryFile() as copy:  # The other containers need to seek.
                copy.write(head)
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
        # Else soundfile seeks after each block, and an MP3 then loses the frames that follow.
        sound.seekable = lambda: False
        try:
            while len(block := sound.read(_BLOCK, dtype="float32")):
                position += len(block)
                yield resampler.feed(to_mono(block))
        except soundfile.LibsndfileError as error:
            raise LexchartError(
                f"the audio is cut short or damaged ({error.error_string.rstrip('.')})",
                place=f"after {position / layout.rate:.1f} s",
            ) from error
        if not position and os.fstat(file.fileno()).st_size > _SUSPICIOUS_BYTES:
            raise LexchartError("its header says that it holds no sound; convert or record it anew")
        yield resampler.drain()
