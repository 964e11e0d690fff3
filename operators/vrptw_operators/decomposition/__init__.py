"""Ways to cut a plan into parts of whole routes."""
