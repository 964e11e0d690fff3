"""Replacement: the next population."""
