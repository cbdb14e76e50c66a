"""An utterance or a line explained: the whole along time, then each word against its rivals."""

import math
from collections.abc import Sequence

from lexicon.model import Model
from recognizer.analysis import Analyzer
from recognizer.engine.vocabulary import MAX_BOOST
from recognizer.explain.challenge import Challenge, says
from recognizer.explain.contests import Contest, find_contests, winning_path
from recognizer.explain.page import Page
from recognizer.explain.replay import Searched, Subject
from recognizer.explain.scorers import Scorers
from recognizer.explain.svg import escape, signed
from recognizer.explain.timeline import Timeline
from recognizer.explain.word import add_structure
from recognizer.ranking.plan import Plan
from recognizer.words import Word, WordEdge

MOST_WORDS = 150
_RIVALS = 5
_DOUBTFUL = 0.7
_NO_WORD = "(no word)"
_KEY = (
    '<p class="note">Words are <span class="stored">stored</span>, <span class="built">built from '
    'morphs</span> or <span class="spelled">spelled</span>; doubtful ones are underlined. Choose '
    "one to see why it won. Scores are natural logarithms: a lead of 2.3 is ten to one. In the "
    "pictures, darker input is likelier, and a dot marks when a word became final.</p>"
)


def explain_utterance(
    subject: Subject,
    searched: Searched,
    challenges: Sequence[Challenge],
    model: Model,
    analyzer: Analyzer,
    ranking: Plan | None = None,
) -> Page:
    (lattice, unit, *_), (edges, missed) = subject, searched
    page = Page(f"lexchart: why these words for “{lattice.name}”")
    path = winning_path(edges)
    if not path:
        page.paragraph("No words were found in the input.")
        return page
    words = [edge.word for edge in path]
    shown = min(len(words), MOST_WORDS)
    scorers = Scorers(ranking, words)
    # Left to right, so that a neural scorer can keep what it has read.
    found = sorted(find_contests(edges), key=lambda contest: contest.first)
    contests = [scorers.heard_in(contest) for contest in found if contest.first <= shown]
    # What the ranking overturned comes first, however far it threw the loser back.
    contests.sort(key=lambda contest: min(contest.margin, contest.match + contest.language))
    timeline = Timeline(lattice, words[:shown], unit)
    page.add(f"<nav>{' '.join(_link(i, word) for i, word in enumerate(words[:shown], 1))}</nav>")
    page.add(_KEY)
    if shown < len(words):
        page.paragraph(f"Only the first {shown} of {len(words):,} words are explained.")
    page.picture("timeline", timeline.draw(0, shown, [c for c in contests if _is_plain(c, words)]))
    if missed:
        page.paragraph(
            f"A wider search finds {_quoted(missed.text)} for {_quoted(_winners(missed, words))}."
        )
        _add_table(page, [scorers.heard_in(missed)], words)
    for challenge in challenges:
        _add_challenge(page, challenge, contests, words)

    for index, (word, edge) in enumerate(zip(words[:shown], path, strict=False)):
        name = f"word-{index + 1}"
        page.add(f'<section id="{name}"><h2 class="{word.route}">{escape(word.text)} ')
        page.add(f"<small>{escape(_facts(edge, unit))}</small></h2>")
        own = [c for c in contests if _concerns(c, index, words)][:_RIVALS]
        if own:
            page.paragraph(_verdict(own[0], words))
            _add_table(page, own, words)
            first, last = (
                min(c.first for c in own),
                min(max(index + 1, *(c.last for c in own)), shown),
            )
            page.picture(f"{name}-timeline", timeline.draw(max(first - 1, 0), last, own))
        else:
            page.paragraph("No other word stayed within the beam here. To try one, use --versus.")
        if word.text[:1].isalpha() and (analyses := analyzer.analyze(word.text)):
            page.add("<details open>" if len(analyses[0].morphs) > 1 else "<details>")
            page.add("<summary>Tree, scores and activation</summary>")
            add_structure(page, name, word.text, analyses, model)
            page.add("</details>")
        page.add("</section>")
    return page


def _link(number: int, word: Word) -> str:
    style = word.route + (" doubtful" if word.confidence < _DOUBTFUL else "")
    return f'<a class="{style}" href="#word-{number}">{escape(word.text)}</a>'


def _facts(edge: WordEdge, unit: str) -> str:
    word = edge.word
    start, end, delay = (round(t, 2) for t in (word.start, word.end, word.committed_at - word.end))
    return (
        f"{word.route} · {start:g} to {end:g} {unit} · final {max(delay, 0):g} {unit} later · "
        f"confidence {word.confidence:.0%} · match {signed(edge.match)} · "
        f"language {signed(edge.language)}"
    )


def _concerns(contest: Contest, index: int, words: Sequence[Word]) -> bool:
    """Whether it would replace this word, or add others after it. It may span it and keep it."""
    if any(rival.text == words[index].text for rival in contest.rivals):
        return False
    if contest.first == contest.last:
        return index == max(contest.first - 1, 0)
    return contest.first <= index < contest.last


def _is_plain(contest: Contest, words: Sequence[Word]) -> bool:
    """Whether no word is on both of its sides."""
    winners = {word.text for word in words[contest.first : contest.last]}
    return winners.isdisjoint(rival.text for rival in contest.rivals)


def _quoted(text: str) -> str:
    return f"“{text}”" if text else _NO_WORD


def _winners(contest: Contest, words: Sequence[Word]) -> str:
    return " ".join(word.text for word in words[contest.first : contest.last])


def _verdict(contest: Contest, words: Sequence[Word]) -> str:
    ours, theirs = _quoted(_winners(contest, words)), _quoted(contest.text)
    if contest.margin < -0.05:
        return (
            f"{theirs} scores {-contest.margin:.1f} better than {ours}, and yet lost: it was "
            "pruned, or its lead came after the commit. A wider --beam may keep it."
        )
    if contest.parts and contest.match + contest.language < -0.05:
        name, lead = max(contest.parts, key=lambda part: part[1])
        return (
            f"The search put {theirs} ahead by {-contest.match - contest.language:.1f}, and the "
            f"ranking chose {ours}: above all {name}, by {lead:.1f}."
        )
    if max(abs(contest.match), abs(contest.language)) <= 0.05:
        return f"{ours} and {theirs} are all but tied: neither input nor language tells them apart."
    (weaker, minor), (stronger, major) = sorted(
        [(contest.match, "the input fits"), (contest.language, "the language model expects")]
    )
    ahead = f"{contest.match + contest.language:.1f}{' in the search' * bool(contest.parts)}"
    verdict = f"{ours} beat {theirs} by {ahead}: {major} it better, by {stronger:.1f}"
    if weaker < -0.05:
        return f"{verdict}, although {minor} {theirs} better, by {-weaker:.1f}."
    if weaker > 0.05:
        return f"{verdict}, and {minor} it better too, by {weaker:.1f}."
    return f"{verdict}, while {minor} both alike."


def _add_table(page: Page, contests: Sequence[Contest], words: Sequence[Word]) -> None:
    """A scorer has a column if it had a part in any of the contests."""
    names = list(dict.fromkeys(name for contest in contests for name, _ in contest.parts))
    page.table(
        ["won", "lost", *(f"lead in {name}" for name in ("match", "language", *names, "all"))],
        (
            [
                *(_winners(c, words) or _NO_WORD, c.text or _NO_WORD, c.match, c.language),
                *(dict(c.parts).get(name, 0.0) for name in names),
                c.margin,
            ]
            for c in contests
        ),
    )


def _add_challenge(
    page: Page, challenge: Challenge, contests: Sequence[Contest], words: Sequence[Word]
) -> None:
    page.add(f"<section><h2>Why not “{escape(challenge.phrase)}”?</h2>")
    known = (contest for contest in contests if says(contest.text, challenge.phrase))
    if challenge.boost and (contest := next(known, challenge.contest)):
        page.paragraph(_verdict(contest, words))
        _add_table(page, [contest], words)
    phrase, boost = _quoted(challenge.phrase), math.ceil(10 * min(challenge.boost, MAX_BOOST)) / 10
    if math.isinf(challenge.boost):
        page.paragraph(f"{phrase} fits nowhere in the input, even with a boost of {boost:g}.")
    elif challenge.boost:
        page.paragraph(f"{phrase} would win instead, if it had a boost of {boost:g}.")
    else:
        page.paragraph(f"{phrase} is among the words that won.")
    page.add("</section>")
