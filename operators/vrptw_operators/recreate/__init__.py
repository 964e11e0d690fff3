"""Recreates: how a step puts them back."""
