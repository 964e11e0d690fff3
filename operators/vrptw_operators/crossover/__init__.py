"""Crossovers: the children of a pair."""
