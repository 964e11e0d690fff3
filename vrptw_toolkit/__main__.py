"""`python -m vrptw_toolkit` is the `vrptw` command."""

from vrptw_toolkit.cli import main

main()
