"""What has been released is kept working. `surface.txt` records it, and only ever grows.

After adding to the surface on purpose, record it: ``python -m tests.released.test_surface``.
"""

import importlib
import inspect
from pathlib import Path

import typer.main

from recognizer.cli import COMMANDS, application

RECORD = Path(__file__).with_name("surface.txt")
PACKAGES = ("lattice", "lexicon", "recognizer", "recognizer.audio", "recognizer.service")
# Callers get these from lexchart, and never make them.
GIVEN = ("Stream", "Transcript", "Word", "Client", "Model", "Analysis", "Alternative", "WordEdge")
# Members that the project's own modules share, and that the manual does not name.
INTERNAL = {
    "has",
    "part",
    "view",
    "with_part",
    "within",
    "as_message",
    "search_line",
    "rerank",
    "nodes",
    "spoken",
}


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name != "self" and not parameter.name.startswith("_"):
            where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"#{place}"
            need = "required" if parameter.default is parameter.empty else "optional"
            yield f"{name}({parameter.name}) {where} {need}"


def members(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.split(".")[0] in PACKAGES]
    for member in sorted(
        {member for base in own for member in (*vars(base), *vars(base).get("__annotations__", ()))}
    ):
        full = f"{name}.{member}"
        if not member.startswith("_") and member not in INTERNAL:
            yield full
            if inspect.isroutine(value := getattr(kind, member, None)) and callable(value):
                yield from parameters(full, value)


def python_surface():
    for package in map(importlib.import_module, PACKAGES):
        for short in package.__all__:
            name, value = f"{package.__name__}.{short}", getattr(package, short)
            yield name
            if inspect.isclass(value):
                yield from members(name, value)
            if not short.endswith((*GIVEN, "FrontEnd", "Error")):
                yield from parameters(name, value)


def command_surface():
    for name in COMMANDS:
        yield f"lexchart {name}"
        for parameter in typer.main.get_command(application(name)).commands[name].params:
            yield from (f"lexchart {name} {flag}" for flag in parameter.opts if flag[0] == "-")


def surface():
    return [*python_surface(), *command_surface()]


def test_the_public_surface_is_the_recorded_one():
    now, recorded = set(surface()), set(RECORD.read_text().splitlines())
    assert sorted(recorded - now) == [], "released, and now gone or changed"
    assert sorted(now - recorded) == [], "new, and not recorded"


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in surface()))
