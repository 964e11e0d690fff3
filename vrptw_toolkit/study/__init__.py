"""Studies: grids of runs, their saved results, and the tables made of them."""
