"""Initializers: the first population."""
