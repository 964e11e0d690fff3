"""Compiled route state, move evaluation, descent and random numbers."""
