"""Recipes: loading, layering, validation and the built-in files."""
