"""MATCHECK: the entries embedded in a word race to a threshold, and spannings arrive in turn.

After Baayen and Schreuder, "Towards a psycholinguistic computational model for morphological
parsing". `race` is the compiled model; `course` runs it on a word of a model and keeps the record.
"""
