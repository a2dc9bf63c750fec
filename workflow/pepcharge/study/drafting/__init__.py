"""Drafting a run sheet from the files that a user has."""
