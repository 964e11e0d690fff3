"""Algorithms: one generation of an island."""
