"""Audio: files and pipes, the front ends that turn it into scores, and streams over both."""

from recognizer.audio.files import read_audio
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.loading import load_front_end
from recognizer.audio.pcm import PcmFormat
from recognizer.audio.stream import AudioStream

__all__ = ["AudioStream", "FrontEnd", "PcmFormat", "load_front_end", "read_audio"]
