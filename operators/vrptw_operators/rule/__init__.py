"""Rules: constraints and prices that every operator obeys."""
