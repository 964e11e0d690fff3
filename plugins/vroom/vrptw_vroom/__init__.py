"""VROOM's JSON: its problems are read, and its answers are read and written."""
