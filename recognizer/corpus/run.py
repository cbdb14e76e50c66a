"""Run a job over many files: results in input order, bad files reported, finished ones skipped."""

import sys
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing

from lattice.errors import LexchartError
from recognizer.corpus.job import Event, Job
from recognizer.corpus.journal import Journal
from recognizer.corpus.outputs import Output
from recognizer.corpus.progress import Bar
from recognizer.corpus.sources import STDIN, Source

Results = Generator[Iterable[Event], None, None]


def run(
    job: Job, sources: Sequence[Source], output: Output, jobs: int = 1, scheduler: str | None = None
) -> int:
    """Write every file's results, and return how many files had an error."""
    if not output.journal:
        return _deliver(_compute(job, sources, jobs, scheduler), len(sources), output)
    journal, failures = Journal(output.journal, job), None
    try:
        failures = _deliver(_resume(journal, job, sources, jobs, scheduler), len(sources), output)
    except KeyboardInterrupt:
        _say("interrupted; the same command goes on from here")
        raise
    finally:
        journal.close(finished=failures == 0)
    return failures


def _compute(job: Job, sources: Sequence[Source], jobs: int, scheduler: str | None) -> Results:
    has_stdin = any(source.path == STDIN for source in sources)
    if scheduler:
        from recognizer.corpus.pools import on_cluster

        if has_stdin:
            raise LexchartError("a cluster cannot read standard input; name files")
        yield from on_cluster(job, sources, scheduler)
    elif min(jobs, len(sources)) > 1 and not has_stdin:
        from recognizer.corpus.pools import in_processes

        yield from in_processes(job, sources, min(jobs, len(sources)))
    else:
        yield from job.run(sources)


def _resume(
    journal: Journal, job: Job, sources: Sequence[Source], jobs: int, scheduler: str | None
) -> Results:
    keys = [journal.key(source) for source in sources]
    left = [source for source, key in zip(sources, keys, strict=True) if not journal.has(key)]
    if done := len(sources) - len(left):
        _say(f"resuming: {done:,} of {len(sources):,} files are already done")
    with closing(_compute(job, left, jobs, scheduler)) as fresh:
        for key in keys:
            if key is None:
                yield next(fresh)
            else:
                yield journal.replay(key) if journal.has(key) else journal.record(key, next(fresh))


def _deliver(results: Results, total: int, output: Output) -> int:
    bar = Bar(total)
    shares_terminal = not output.journal and sys.stdout.isatty()
    failures, warnings = 0, set[str]()
    try:
        for done, events in enumerate(results, 1):
            failed = False
            for kind, text in events:
                if shares_terminal or kind in ("warning", "error"):
                    bar.hide()
                if kind == "text":
                    output.write(text)
                elif kind == "utterance":
                    output.begin(text)
                elif kind == "error":
                    failed = True
                    _say(text)
                elif text not in warnings:  # once a run, not for each utterance
                    warnings.add(text)
                    _say(text)
            failures += failed
            bar.show(done)
        if not failures:
            output.finish()
    finally:
        bar.hide()
        results.close()
        output.close()
    if failures and total > 1:
        _say(f"{failures:,} of {total:,} files had errors")
    return failures


def _say(message: str) -> None:
    print(f"lexchart: {message}", file=sys.stderr)
