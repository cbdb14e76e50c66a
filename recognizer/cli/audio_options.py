"""The options that describe audio without a header, for `transcribe` and `send`."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any

import typer

from recognizer.audio.pcm import SAMPLE_FORMATS, PcmFormat


def _raw(meaning: str, default: object) -> Any:
    return typer.Option(help=meaning, show_default=str(default), rich_help_panel="Raw PCM")


@dataclass(frozen=True)
class RawOptions:
    rate: Annotated[int | None, _raw("Samples a second.", PcmFormat.rate)] = None
    channels: Annotated[int | None, _raw("They are mixed down.", PcmFormat.channels)] = None
    sample_format: Annotated[
        str | None, _raw(f"{', '.join(SAMPLE_FORMATS)}.", PcmFormat.sample_format)
    ] = None

    def layout(self) -> PcmFormat | None:
        given = {name: value for name, value in asdict(self).items() if value is not None}
        return PcmFormat(**given) if given else None
