"""What a run shows: progress, the summary and output files."""
