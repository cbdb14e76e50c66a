"""A morphology from tables of morphs and joins, with rules that spell and pronounce the joins."""
