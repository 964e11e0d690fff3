"""Operators that move a request as a whole. A request goes by its pickup's number."""

REMOVALS = 14.0  # stops in a step of the walk, whose partners go with them
