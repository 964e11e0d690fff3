"""Mutation: changing an educated child."""
