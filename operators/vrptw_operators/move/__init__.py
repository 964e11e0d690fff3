"""Moves: compiled neighbourhoods."""
