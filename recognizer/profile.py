"""A profile: what has been learned about one front end, and its file."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.edges import BOUNDARY, Alphabet
from lattice.errors import LexchartError
from lattice.tokens import Tokens
from lexicon.model.parts import Part, checking, in_range, read_parts, require, write_parts
from lexicon.networks.network import BOUNDARY_SYMBOL
from recognizer.ranking.morphology import Fitted
from recognizer.search.chart import EVIDENCE
from recognizer.search.costs import TokenCosts, default_costs
from recognizer.settings import Weights

SHIPPED = Path(__file__).parent / "profiles"
_SINCE_FORMAT_2 = ("unknown_cost", "start_lag")
"""Weights that came with `corrections`. At 0, as format 1 is read, they change nothing."""

AllCosts = tuple[list[TokenCosts], list[float]]
"""The costs of each token, and of each symbol's being missing."""


class Variant(NamedTuple):
    """A way in which the front end says a word."""

    word: str
    symbols: tuple[str, ...]
    cost: float


@dataclass(frozen=True, eq=False)
class Profile:
    alphabet: Alphabet
    blank: int | None  # the blank's column, if the front end is a CTC model
    symbols: tuple[str, ...]  # of the model that it was learned with
    match: Array  # by token and symbol
    skip: Array  # by token
    missing: Array  # by symbol
    variants: tuple[Variant, ...]
    weights: Weights
    corrections: Mapping[str, float] | None = None
    """For letters and pieces, in place of the tables: what is added to each character's costs."""
    ranking: Fitted | None = None
    """In place of the model's: the weights of the morphology's evidence."""

    @property
    def tokens(self) -> Tokens | None:
        return None if self.blank is None else Tokens(self.alphabet, self.blank)

    def costs(
        self, alphabet: Alphabet, symbols: tuple[str, ...], defaults: AllCosts | None = None
    ) -> AllCosts:
        """Learned costs, found by name, with defaults for tokens and symbols that are new.

        `defaults` are the costs that would hold with no profile, to which corrections apply.
        """
        if self.corrections is not None:
            tokens, missing = defaults or default_costs(alphabet, symbols)
            biases = (
                self.corrections.get(" " if t == BOUNDARY else t, 0) for t in alphabet.symbols
            )
            return list(map(_dearer, tokens, biases)), missing
        rows = {token: row for row, token in enumerate(self.alphabet.symbols)}
        columns = {symbol: column for column, symbol in enumerate(self.symbols)}
        known = {n: columns[symbol] for n, symbol in enumerate(symbols) if symbol in columns}
        if len(known) == len(symbols) and rows.keys() >= set(alphabet.symbols):
            tokens = [TokenCosts({}, 0.0)] * len(alphabet.symbols)
            missing = [0.0] * len(symbols)
        else:
            tokens, missing = default_costs(alphabet, symbols)
        for number, token in enumerate(alphabet.symbols):
            if token in rows:
                row = self.match[rows[token]].tolist()
                merged = {**tokens[number].matches, **{n: row[c] for n, c in known.items()}}
                matches = {symbol: cost for symbol, cost in merged.items() if cost < np.inf}
                tokens[number] = TokenCosts(matches, float(self.skip[rows[token]]))
        for number, column in known.items():
            missing[number] = float(self.missing[column])
        if BOUNDARY not in alphabet.symbols:
            missing[BOUNDARY_SYMBOL] = 0.0
        return tokens, missing

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file that `--profile` and `Recognizer` take."""
        weights = self.weights._asdict()
        has_new_tables = self.corrections is not None or self.ranking is not None
        is_format_1 = not (has_new_tables or any(map(weights.get, _SINCE_FORMAT_2)))
        for name in _SINCE_FORMAT_2 if is_format_1 else ():
            del weights[name]
        meta: dict[str, object] = {
            "tokens": self.alphabet.symbols,
            "kind": self.alphabet.kind,
            "blank": self.blank,
            "symbols": self.symbols,
            "variants": [list(variant) for variant in self.variants],
            "weights": weights,
        }
        if self.corrections is not None:
            meta["corrections"] = dict(self.corrections)
        if self.ranking is not None:
            meta["ranking"] = self.ranking.as_table()
        arrays = {name: getattr(self, name).astype("<f4") for name in ("match", "skip", "missing")}
        write_parts(path, {"profile": Part(meta, arrays)}, version=1 if is_format_1 else 2)


def load_profile(name: str | os.PathLike[str]) -> Profile:
    """Open a profile that comes with lexchart, such as ``"hama"``, or a profile's file."""
    shipped = sorted(path.stem for path in SHIPPED.glob("*.profile"))
    if isinstance(name, str) and name in shipped:
        return _shipped(name)
    if not Path(name).exists():
        raise LexchartError(f"no such profile; give {', '.join(shipped)} or a path", name)
    return _read(name)


@cache
def _shipped(name: str) -> Profile:
    return _read(SHIPPED / f"{name}.profile")


def _read(path: str | os.PathLike[str]) -> Profile:
    parts = read_parts(path)
    if "profile" not in parts:
        raise LexchartError("this is a model, not a profile; give it with --model", path)
    meta, arrays = parts["profile"].meta, parts["profile"].arrays
    with checking(path, "its profile"):
        weights = Weights(**meta["weights"] | {"confidence": tuple(meta["weights"]["confidence"])})
        profile = Profile(
            Alphabet(tuple(meta["tokens"]), meta["kind"]),
            meta["blank"],
            tuple(meta["symbols"]),
            arrays["match"],
            arrays["skip"],
            arrays["missing"],
            tuple(Variant(word, tuple(symbols), cost) for word, symbols, cost in meta["variants"]),
            weights,
            meta.get("corrections"),
            Fitted.from_table(meta.get("ranking", {})),
        )
        shape = len(profile.alphabet.symbols), len(profile.symbols)
        require(profile.match.shape == profile.skip.shape + profile.missing.shape == shape, "costs")
        require((profile.match > -np.inf).all(), "a match")
        require(np.isfinite(profile.skip).all() and in_range(profile.missing, 0, np.inf), "costs")
        require(len(weights.confidence) == EVIDENCE, "its weights")
        require(np.isfinite([*weights[:-1], *weights.confidence]).all(), "its weights")
        require(weights.lm_weight >= 0 and 0 <= weights.blend < 1, "its weights")
        require(profile.blank is None or 0 <= profile.blank < shape[0], "its blank")
        require(np.isfinite(list((profile.corrections or {}).values())).all(), "a correction")
    return profile


def _dearer(costs: TokenCosts, bias: float) -> TokenCosts:
    matches = {symbol: cost + bias for symbol, cost in costs.matches.items()}
    return TokenCosts(matches, costs.skip + bias)
