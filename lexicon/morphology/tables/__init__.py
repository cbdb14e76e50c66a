"""A morphology from tables of morphs and joins, with rules that spell and pronounce the joins.

`source` reads the tables, `build` packs them and `inventory` opens them; `joiner` applies the
rules. `sublexicons` and `parsing` are the built route. `paradigms` inflects a stem, `guessing`
finds how an unlisted one does, `lemmas` goes from words to lemmas and `requests` back again.
"""
