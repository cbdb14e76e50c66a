"""The weights with which searches rank unlisted words. scripts/learn/ranking.py fits them."""

import json
from pathlib import Path

from lexicon.model import Model
from lexicon.model.parts import Part

NEEDS = ()

WEIGHTS = Path(__file__).parent / "learned" / "ranking.json"


def build(model: Model) -> Part:
    return Part(json.loads(WEIGHTS.read_text("utf-8")), {})
