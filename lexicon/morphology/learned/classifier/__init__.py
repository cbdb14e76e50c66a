"""Memory-based learning: morph boundaries as a classification of letters in their context.

After van den Bosch, Daelemans and Weijters, "An Inductive-Learning Approach to Morphological
Analysis". `tree` stores the instances, `lookup` searches them, `classifier` puts the two behind
words and class names, and `tasks` has the paper's three sets of classes.
"""
