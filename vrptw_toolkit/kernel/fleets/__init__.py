"""What the search needs where each route belongs to a vehicle. A plain run compiles none of it."""
