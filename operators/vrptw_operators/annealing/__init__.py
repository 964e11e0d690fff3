"""One annealing run over the walk: its cooling, its saved state and its rescue."""
