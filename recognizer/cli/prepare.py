"""`lexchart prepare`: compile and build now, so that no later start has to."""

from typing import Annotated

import typer

from recognizer.preparation import prepare


def command(
    languages: Annotated[
        list[str] | None, typer.Argument(help="Languages such as en or de, or model files.")
    ] = None,
    model: Annotated[
        list[str] | None,
        typer.Option("--model", "--language", help="The same, as other commands take it."),
    ] = None,
    audio: Annotated[
        bool, typer.Option("--audio", help="Also run the audio front end once.")
    ] = False,
) -> None:
    """Compile the kernels and build the models, all into the cache. With no language, English.

    The cache is the folder that LEXCHART_CACHE names, or else the user's own. Once prepared it
    serves any user, and need not be writable. Prints its path.
    """
    named = [*(languages or ()), *(model or ())]
    print(prepare(named or ["en"], audio=audio))
