"""String removal and greedy reinsertion (SISR; Christiaens and Vanden Berghe 2020)."""
