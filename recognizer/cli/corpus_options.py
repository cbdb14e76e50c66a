"""The options that `decode` and `transcribe` share: what to search with, and what to run over."""

import io
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from lattice.errors import LexchartError
from lexicon.model import load_model
from lexicon.model.builtin import is_builtin
from lexicon.networks.network import ROUTES
from recognizer.cli.grammar_options import GrammarOption, ThresholdOption, read_grammar
from recognizer.cli.options import (
    EncodingOption,
    ModelOption,
    ProfileOption,
    RescoreOption,
    RescoreWeightOption,
)
from recognizer.corpus.job import Job, Task
from recognizer.corpus.outputs import FileOutput, FolderOutput, Output, check_output, check_room
from recognizer.corpus.run import run
from recognizer.corpus.setup import Setup
from recognizer.corpus.sources import Source, find_sources
from recognizer.corpus.word_files import WordFiles
from recognizer.output import FORMATS, writer
from recognizer.profile import SHIPPED
from recognizer.ranking.loading import absolute_name, file_of, load_scorer
from recognizer.settings import RANKING_PARTS, Settings

_MOST_JOBS = 1024
_USUAL_NBEST = 10


def _running(meaning: str, *flags: str, **limits: Any) -> Any:
    return typer.Option(*flags, help=meaning, rich_help_panel="Input and output", **limits)


def _searching(meaning: str, **limits: Any) -> Any:
    return typer.Option(help=meaning, rich_help_panel="Search", **limits)


@dataclass(frozen=True)
class RunOptions:
    files: Annotated[
        list[str] | None, typer.Argument(help="Files or folders; standard input if none.")
    ] = None
    manifest: Annotated[Path | None, _running("A file that lists the inputs.")] = None
    format: Annotated[str, _running(f"{', '.join(FORMATS)}.")] = "text"
    nbest: Annotated[
        int | None, _running("Give this many readings, as nbest or json.", min=1, max=1000)
    ] = None
    output: Annotated[
        Path | None, _running("Write to this file; an interrupted run resumes.", "--output", "-o")
    ] = None
    output_dir: Annotated[
        Path | None, _running("Write a file for each utterance here; an interrupted run resumes.")
    ] = None
    jobs: Annotated[
        int, _running("Processes; 0 for one on each core.", "--jobs", "-j", min=0, max=_MOST_JOBS)
    ] = 1
    scheduler: Annotated[str | None, _running("Run on the Dask cluster at this address.")] = None
    encoding: EncodingOption = None

    def __post_init__(self) -> None:
        if self.format not in FORMATS:
            raise LexchartError(f"--format takes {', '.join(FORMATS)}; not {self.format!r}")
        if self.nbest and self.format not in ("nbest", "json"):
            raise LexchartError("--nbest goes with --format nbest or --format json")
        if self.output and self.output_dir:
            raise LexchartError("give --output or --output-dir, not both")

    @property
    def needs_lattice(self) -> bool:
        return bool(self.nbest) or writer(self.format, io.StringIO()).needs_lattice

    def protect(self, *inputs: str | Path | None) -> None:
        """Refuse to write the results over a file that an option names."""
        if self.output and self.output.is_file():
            check_output(self.output, inputs)

    def start(self, task: Task, suffixes: tuple[str, ...], besides: Path | None = None) -> None:
        """Run the task over the inputs. In folders, those have `suffixes` and are not `besides`."""
        self.protect(besides, self.manifest)
        own = [path for path in (besides, self.manifest, self.output, self.output_dir) if path]
        sources = find_sources(self.files or (), self.manifest, suffixes, self.encoding, own)
        job = Job(task, self.format, self.nbest or (_USUAL_NBEST if self.format == "nbest" else 0))
        jobs = self.jobs or os.cpu_count() or 1
        if run(job, sources, self._output(sources), jobs, self.scheduler):
            raise typer.Exit(1)

    def _output(self, sources: list[Source]) -> Output:
        if self.output_dir:
            return FolderOutput(self.output_dir, self.format, sources)
        check_room(self.format, len(sources))
        if self.output and self.output != Path("-"):
            return FileOutput(self.output, self.format, sources)
        return Output(self.format)


@dataclass(frozen=True)
class SearchOptions:
    model: ModelOption = "en"
    profile: ProfileOption = None
    preset: Annotated[
        Literal["fast", "default", "accurate"], _searching("How widely to search.")
    ] = "default"
    beam: Annotated[float | None, _searching("Drop hypotheses this many nats behind the best.")] = (
        None
    )
    max_active: Annotated[int | None, _searching("The most hypotheses kept at a vertex.")] = None
    max_delay: Annotated[
        float | None, _searching("Commit a word within this many seconds; inf for no limit.")
    ] = Settings.max_delay
    lm_weight: Annotated[float | None, _searching("The weight of the language model.")] = None
    lattice_lm_weight: Annotated[
        float | None,
        _searching("The weight of a word lattice's own language scores: 0 replaces, 1 keeps."),
    ] = None
    word_cost: Annotated[float | None, _searching("A cost for each word.")] = None
    without: Annotated[
        list[str] | None,
        _searching(
            "Switch off a route (built, spelled) or ranking (pcfg, activation, boundaries)."
        ),
    ] = None
    rescore: RescoreOption = None
    rescore_weight: RescoreWeightOption = None
    plain: Annotated[
        bool,
        typer.Option(
            "--plain",
            help="Give letters and pieces out as the model spells words: no capitals, no marks.",
            rich_help_panel="Search",
        ),
    ] = False
    add_words: Annotated[Path | None, _searching("Rows of word, pronunciation and class.")] = None
    boost_words: Annotated[Path | None, _searching("Rows of word or phrase, and amount.")] = None
    block_words: Annotated[Path | None, _searching("Words never to give out.")] = None
    grammar: GrammarOption = None
    threshold: ThresholdOption = None

    def setup(self, run: RunOptions) -> Setup:
        model = self.model if is_builtin(self.model) else _absolute(self.model)
        profile = self.profile
        if profile and not (SHIPPED / f"{Path(profile).name}.profile").exists():
            profile = _absolute(profile)
        files = [Path(name) for name in (model, profile) if name and Path(name).is_absolute()]
        settings = self._settings(run)
        if self.rescore is not None:
            load_scorer(settings.rescore)  # A bad one is reported here, once.
            files += filter(None, [file_of(self.rescore)])
        run.protect(*files, self.add_words, self.boost_words, self.block_words, self.grammar)
        words = WordFiles.read(self.add_words, self.boost_words, self.block_words, run.encoding)
        if any(words):  # Bad rows are reported here, once, and not by each worker.
            words = words.check(load_model(model))
        return Setup(
            model,
            profile,
            settings,
            words,
            versions=tuple(path.stat().st_mtime_ns for path in files if path.exists()),
            grammar=read_grammar(self.grammar, self.threshold, run.encoding),
        )

    def _settings(self, run: RunOptions) -> Settings:
        # The default beam leaves too few rivals for a list of readings.
        lists_readings = self.preset == "default" and (run.nbest or run.format == "nbest")
        preset = Settings.preset("accurate" if lists_readings else self.preset)
        parts = sorted({part.strip() for value in self.without or () for part in value.split(",")})
        for part in set(parts) - {*ROUTES, *RANKING_PARTS}:
            raise LexchartError(
                f"--without takes {', '.join((*ROUTES, *RANKING_PARTS))}; not {part!r}"
            )
        return replace(
            preset,
            beam=preset.beam if self.beam is None else self.beam,
            max_active=preset.max_active if self.max_active is None else self.max_active,
            max_delay=self.max_delay,
            lm_weight=self.lm_weight,
            lattice_lm_weight=self.lattice_lm_weight,
            word_cost=self.word_cost,
            routes=tuple(route for route in ROUTES if route not in parts),
            without=tuple(part for part in parts if part in RANKING_PARTS),
            rescore=self.rescore and absolute_name(self.rescore),
            rescore_weight=self.rescore_weight,
            plain=self.plain,
            keep_lattice=run.needs_lattice,
        )


def _absolute(name: str) -> str:
    """A file's path as a worker in another folder needs it."""
    return str(Path(name).absolute()) if Path(name).exists() else name
