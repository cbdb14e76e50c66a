"""The built-in languages: a folder each, holding its tables and a recipe for each part."""
