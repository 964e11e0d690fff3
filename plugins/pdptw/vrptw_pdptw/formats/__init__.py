"""Files of pickup-and-delivery requests."""
