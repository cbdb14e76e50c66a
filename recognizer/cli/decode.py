"""`lexchart decode`: words from CTC matrices, lattices or lines of phones."""

from typing import Annotated

from lattice.errors import LexchartError
from lattice.tokens import read_tokens
from recognizer.cli.corpus_options import RunOptions, SearchOptions
from recognizer.cli.groups import option_groups
from recognizer.cli.reading_options import ReadingOptions, reading
from recognizer.corpus.decode_tasks import FileDecoding, PhoneDecoding
from recognizer.corpus.sources import MATRIX_SUFFIXES


@option_groups
def command(
    run: RunOptions,
    search: SearchOptions,
    holds: ReadingOptions,
    phones: Annotated[bool, reading("Lines of ARPAbet or IPA.", "--phones")] = False,
) -> None:
    """Turn CTC matrices, lattices or lines of phones into words.

    Files are told apart by their content. Results come in the order of the inputs; a bad file is
    reported, the rest go on, and the exit status is 1.
    """
    setup = search.setup(run)
    if phones:
        if holds != ReadingOptions():
            raise LexchartError(
                "--phones takes no options for matrices or lattices, such as --tokens"
            )
        run.start(PhoneDecoding(setup, run.encoding), (".txt",))
        return
    task = FileDecoding(
        setup,
        tokens=read_tokens(holds.tokens, run.encoding, labels=holds.labels)
        if holds.tokens
        else None,
        kind=holds.kind,
        blank=holds.blank,
        frame_seconds=holds.frame_seconds,
        labels=holds.labels,
        acoustic_scale=holds.acoustic_scale,
        encoding=run.encoding,
    )
    run.start(task, MATRIX_SUFFIXES, besides=holds.tokens)
