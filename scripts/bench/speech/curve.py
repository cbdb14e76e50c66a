"""Error rate against speed over a range of beams, for all three decoders: docs/speed.svg."""

from functools import partial
from statistics import median
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from recognizer.settings import PRESETS
from scripts.bench.speech.bench import Bench, Peer
from scripts.bench.speech.timing import one_core, timed
from scripts.common import PROJECT, print_table

# Pairs of a beam and the most hypotheses kept.
_OURS = ((4, 4), (5.5, 8), (11, 100), *((p.beam, p.max_active) for p in PRESETS.values()))
_KALDI = ((8, 10), (10, 20), (12, 50), (14, 200), (16, 1000))
_FLASHLIGHT = ((15, 10), (20, 20), (25, 50), (30, 150))
_COLOURS = ("#0072b2", "#d55e00", "#009e73")


class Point(NamedTuple):
    beam: float
    max_active: int
    speed: float
    errors: float


def curve(bench: Bench) -> None:
    """Word error rate in % on the three sets together. The peers' speed is of search alone."""
    with one_core():
        curves = {
            f"lexchart, {bench.profile} profile": [
                _ours(bench, *pruning) for pruning in sorted(_OURS)
            ]
        }
        for peer, prunings in ((bench.kaldi, _KALDI), (bench.flashlight, _FLASHLIGHT)):
            curves[peer.name] = [_theirs(bench, peer, *pruning) for pruning in prunings]
            peer.prune()
    print_table(
        ["decoder", "beam", "hypotheses", "times real time", "errors"],
        (
            [
                name,
                f"{point.beam:g}",
                point.max_active,
                f"{point.speed:,.0f}",
                f"{point.errors:.2f}",
            ]
            for name, points in curves.items()
            for point in points
        ),
    )
    _draw(curves)


def _ours(bench: Bench, beam: float, max_active: int) -> Point:
    decode = partial(bench.texts, bench.recognizer(beam=beam, max_active=max_active))
    errors = bench.error_rate(decode())
    return Point(
        beam, max_active, bench.seconds / median(timed(decode)() for _ in range(3)), errors
    )


def _theirs(bench: Bench, peer: Peer, beam: float, max_active: int) -> Point:
    peer.prune(beam, max_active)
    errors = bench.error_rate(bench.peer_texts(peer))
    return Point(beam, max_active, bench.seconds / timed(bench.peer_search(peer))(), errors)


def _draw(curves: dict[str, list[Point]]) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for (name, points), colour, marker in zip(curves.items(), _COLOURS, "os^", strict=True):
        speeds, errors = [point.speed for point in points], [point.errors for point in points]
        axes.plot(speeds, errors, marker=marker, color=colour, label=name)
    presets = {pruning[:2]: name for name, pruning in PRESETS.items()}
    for point in next(iter(curves.values())):
        if preset := presets.get(point[:2]):
            place = point.speed, point.errors
            axes.annotate(preset, place, (0, -15), textcoords="offset points", ha="center")
    axes.set(xscale="log", xlabel="times real time, on one core", ylabel="word error rate, %")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, loc="lower left")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "lexchart"}):
        figure.savefig(PROJECT / "docs" / "speed.svg", metadata={"Date": None, "Creator": None})
