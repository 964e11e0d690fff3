"""Ruins: which customers a step takes out."""
