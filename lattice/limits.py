"""How large an input may be. Each limit lies far above real use and is checked before memory is
set aside, so that a damaged file is refused quickly."""

from lattice.errors import LexchartError

MAX_LINE_CHARACTERS = 1 << 22
MAX_FILE_BYTES = 1 << 31  # of a file that is read whole, after unpacking
MAX_EXPANSION = 200  # unpacked bytes for each packed byte ...
FREE_EXPANSION_BYTES = 1 << 25  # ... once this many have been unpacked
MAX_EDGES = 5_000_000  # of a lattice that is read whole; a stream has no such limit
MAX_VERTEX = (1 << 42) - 1
MAX_SECONDS = 1e12
MAX_TOKENS = 1 << 20
MAX_LABEL_CHARACTERS = 250
MAX_MESSAGE_BYTES = 1 << 26


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LexchartError(
            f"is larger than the limit of {MAX_FILE_BYTES >> 30} GiB; split it into smaller files"
        )


def check_expansion(packed: int, unpacked: int) -> None:
    if unpacked > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * packed):
        raise LexchartError(
            f"unpacks to more than the limit of {MAX_EXPANSION} times its size; "
            "if it is sound, unpack it first"
        )


def check_edge_count(count: int) -> None:
    if count > MAX_EDGES:
        raise LexchartError(
            f"the lattice is larger than the limit of {MAX_EDGES:,} edges; "
            "prune it, or stream its edges"
        )


def check_vertex(number: int) -> None:
    if not 0 <= number <= MAX_VERTEX:
        raise LexchartError(f"a vertex number is negative or above the limit of {MAX_VERTEX:,}")
