r"""Categories, the three laws that combine them, and the ordering of levels.

    prefixation  A/B . A   -> B        suffixation  A . A\B -> B        compounding  A . B -> B

As in MORPA, a functor names its argument first, whichever side it stands on. A constituent also
remembers how it was made, which is all that level ordering needs to know. So the laws are a
function from two constituents to at most one, and can be tabulated for the chart.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

PREFIXATION, SUFFIXATION, COMPOUNDING = 1, 2, 4
INFLECTION, LINK = "inflection", "link"


class Category(NamedTuple):
    r"""`N`, `N/V` or `V\N`. Inflections and linking elements have a `role`, and no level."""

    name: str
    role: str = ""

    @property
    def is_prefix(self) -> bool:
        return "/" in self.name

    @property
    def is_suffix(self) -> bool:
        return "\\" in self.name

    @property
    def is_class(self) -> bool:
        return not (self.is_prefix or self.is_suffix)

    @property
    def takes(self) -> str:
        return self.name.replace("\\", "/").partition("/")[0]

    @property
    def gives(self) -> str:
        return self.name.replace("\\", "/").rpartition("/")[2]


class Constituent(NamedTuple):
    category: Category
    processes: int = 0  # those applied on its own level; none for an underived word
    closed_by: str = ""  # the role of its last suffix

    @property
    def is_word(self) -> bool:
        return self.category.is_class and self.closed_by != LINK


@dataclass(frozen=True)
class WordSyntax:
    """A language's settings.

    `open_classes` are those that an unknown stem may have. `minor` classes are words but never
    word parts. `levels` numbers the classes in the order in which they are derived: nothing made
    on a later level feeds an earlier one, and on each level each process applies once, unless the
    class is `recursive`. A class without a level is free.
    """

    open_classes: tuple[str, ...]
    minor: tuple[str, ...] = ()
    levels: Mapping[str, int] = field(default_factory=dict)
    recursive: tuple[str, ...] = ()

    def combine(self, left: Constituent, right: Constituent) -> Constituent | None:
        """What two neighbours reduce to, if anything."""
        first, second = left.category, right.category
        if first.name in self.minor or second.name in self.minor:
            return None
        if first.is_class and second.is_suffix and second.takes == first.name:
            return self._suffix(left, second)
        if not second.is_class or right.closed_by:
            return None
        if first.is_prefix and first.takes == second.name:
            if first.role:
                return right._replace(category=Category(first.gives))
            return self._derive(first.gives, PREFIXATION, right)
        if first.is_class and left.closed_by != INFLECTION:
            return self._derive(second.name, COMPOUNDING, left, right)
        return None

    def _suffix(self, base: Constituent, suffix: Category) -> Constituent | None:
        if base.closed_by == INFLECTION and suffix.role != INFLECTION:
            return None
        if not suffix.role:
            return self._derive(suffix.gives, SUFFIXATION, base)
        if base.closed_by == LINK:
            return None
        processes = base.processes if suffix.role == LINK else 0
        return Constituent(Category(suffix.gives), processes, suffix.role)

    def _derive(self, name: str, process: int, *parts: Constituent) -> Constituent | None:
        if name not in self.levels:
            return Constituent(Category(name))
        level, applied = self.levels[name], 0
        for part in parts:
            made_on = self.levels.get(part.category.name, -1) if part.processes else -1
            if made_on > level:
                return None
            if made_on == level:
                applied |= part.processes
        if name in self.recursive:
            return Constituent(Category(name), COMPOUNDING)  # which process no longer matters
        return None if applied & process else Constituent(Category(name), applied | process)
