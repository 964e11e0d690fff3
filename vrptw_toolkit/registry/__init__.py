"""Plugins: their roles, their parameters, finding them and calling them."""
