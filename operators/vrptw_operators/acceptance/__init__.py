"""Acceptances: how much worse a step may make the plan."""
