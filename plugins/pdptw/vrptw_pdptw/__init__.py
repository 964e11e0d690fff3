"""Pickup and delivery with time windows: the variant, its formats and its operators."""
