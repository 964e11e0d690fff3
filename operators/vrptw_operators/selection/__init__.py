"""Selection: pairs of parents."""
