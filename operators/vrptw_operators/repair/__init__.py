"""Repair: making a child feasible."""
