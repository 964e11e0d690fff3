"""The problem, its plans and the checker. Nothing here is compiled."""
