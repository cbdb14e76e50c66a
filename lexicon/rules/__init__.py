"""Rewrite rules and two-level rules, compiled to transducers."""
