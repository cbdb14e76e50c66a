"""Write `words.tsv`: the readings that running text has, where the other tables would mislead."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from lexicon.morphology.morph import NAME, AttestedWord
from lexicon.morphology.tables.morphology import TableMorphology

HEADER = "form lemma class features count parts"
_RAREST = 1 / 50  # of a word's sightings; rarer readings are mostly slips of the taggers
_NAME_ODDS, _COMMON_SHARE = 8, 0.75


def attested_rows(
    sightings: Iterable[AttestedWord], tables: TableMorphology
) -> Iterator[Sequence[str]]:
    """`tables` must be without attested words. A name's form has a capital, and no other has."""
    counts: Counter[AttestedWord] = Counter()
    for word in sightings:
        counts[word._replace(sightings=0)] += int(word.sightings)
    by_form: dict[str, list[AttestedWord]] = defaultdict(list)
    for word, count in counts.most_common():
        by_form[word.form].append(word._replace(sightings=count))
    for form, words in sorted(by_form.items()):
        if words[0].category == NAME and not _is_name(words[0], by_form, tables):
            continue
        for word in _informative(words, tables):
            lemma = "" if word.lemma == form else word.lemma
            features, parts = "+".join(word.features), " ".join(word.parts)
            yield form, lemma, word.category, features, f"{word.sightings:g}", parts


def _is_name(
    word: AttestedWord, by_form: Mapping[str, list[AttestedWord]], tables: TableMorphology
) -> bool:
    """Taggers call every word of a title a name: the *University* of York, *President* Bush."""
    lower = word.form.lower()
    common = sum(other.sightings for other in by_form.get(lower, ()))
    share = sum(m.share for m in tables.find(lower) if m.is_stem and m.category != NAME)
    return len(lower) > 1 and word.sightings > _NAME_ODDS * (common + (share > _COMMON_SHARE))


def _informative(words: list[AttestedWord], tables: TableMorphology) -> list[AttestedWord]:
    """The readings that are no slips; none if the tables' first choice is the only one."""
    readings = tables.look_up(words[0].form)
    listed = [reading[:3] for reading in readings]
    total = sum(word.sightings for word in words)
    kept = [
        word
        for word in words
        if word[1:4] in listed or word.parts or word.sightings >= max(2, _RAREST * total)
    ]
    is_known = [word[1:4] for word in kept] == listed[:1]
    return [] if is_known and (total < 3 or len(listed) == 1) else kept
